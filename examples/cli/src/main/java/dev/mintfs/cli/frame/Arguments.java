package dev.mintfs.cli.frame;

import dev.mintfs.xfs.Sizes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A command line that fits its {@link Syntax}. A bad value is a {@link UsageException}. */
public final class Arguments {
  private final List<String> operands;
  private final Map<Option, List<String>> options;

  Arguments(List<String> operands, Map<Option, List<String>> options) {
    this.operands = operands;
    this.options = options;
  }

  /** Returns the operands, in order. */
  public List<String> operands() {
    return operands;
  }

  /** Returns one operand, counted from 0. */
  public String operand(int index) {
    return operands.get(index);
  }

  /** Returns the same options with the operands after the first. */
  public Arguments withoutFirstOperand() {
    return withOperands(operands.subList(1, operands.size()));
  }

  /** Returns the same options with other operands. */
  public Arguments withOperands(List<String> others) {
    return new Arguments(others, options);
  }

  /** Returns these arguments after the operands and options of {@code outer}. */
  public Arguments after(Arguments outer) {
    List<String> allOperands = new ArrayList<>(outer.operands);
    allOperands.addAll(operands);
    Map<Option, List<String>> allOptions = new HashMap<>(outer.options);
    for (Option option : options.keySet()) {
      List<String> values = new ArrayList<>(outer.all(option));
      values.addAll(all(option));
      allOptions.put(option, values);
    }
    return new Arguments(allOperands, allOptions);
  }

  /** Returns whether an option was given. */
  public boolean has(Option option) {
    return options.containsKey(option);
  }

  /** Returns every value given for an option, in order. */
  public List<String> all(Option option) {
    return options.getOrDefault(option, List.of());
  }

  /** Returns the last value given for an option. */
  public @Nullable String text(Option option) {
    List<String> values = all(option);
    return values.isEmpty() ? null : values.get(values.size() - 1);
  }

  /** Returns the last value of an option that must be given. */
  public String required(Option option) {
    String text = text(option);
    if (text == null) {
      throw new UsageException(option + " " + option.label() + " is missing");
    }
    return text;
  }

  /** Returns a whole number from {@code min} to {@code max}, or the fallback if none was given. */
  public long number(Option option, long min, long max, long fallback) {
    String text = text(option);
    if (text == null) {
      return fallback;
    }
    String expected =
        option + " takes a number from " + min + (max == Long.MAX_VALUE ? " up" : " to " + max);
    long number;
    try {
      number = Long.parseLong(text);
    } catch (NumberFormatException e) {
      throw new UsageException(expected + ", not '" + text + "'");
    }
    if (number < min || number > max) {
      throw new UsageException(expected + ", not " + text);
    }
    return number;
  }

  /** Returns a size such as {@code 720K} in bytes, or the fallback if none was given. */
  public long size(Option option, long fallback) {
    String text = text(option);
    try {
      return text == null ? fallback : Sizes.parse(text);
    } catch (IllegalArgumentException e) {
      throw new UsageException(option + ": " + e.getMessage());
    }
  }
}
