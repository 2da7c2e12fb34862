package dev.mintfs.cli.frame;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads a command line in the manner of GNU tools: options anywhere, {@code -lR}, {@code -p2},
 * {@code --name=value}, and {@code --} before operands that look like options.
 *
 * <p>A flag and an option with a value may share a letter, as {@code -p} does in {@code mkdir}. It
 * is the latter if a number of up to three digits follows that no operand is missing.
 */
final class Parser {
  private static final int MAX_SHARED_DIGITS = 3;

  private final Syntax syntax;
  private final List<Option> known;
  private final List<String> words;
  private final boolean preferFlags;
  private final List<String> operands = new ArrayList<>();
  private final Map<Option, List<String>> options = new HashMap<>();
  private int next;

  private Parser(Syntax syntax, List<String> words, boolean preferFlags) {
    this.syntax = syntax;
    this.known = syntax.allOptions();
    this.words = words;
    this.preferFlags = preferFlags;
  }

  static Arguments parse(Syntax syntax, List<String> words) {
    Arguments arguments = new Parser(syntax, words, false).read();
    if (arguments.operands().size() < syntax.minOperands()) {
      arguments = new Parser(syntax, words, true).read();
    }
    int count = arguments.operands().size();
    if (arguments.has(Option.HELP)) {
      return arguments;
    }
    if (count < syntax.minOperands()) {
      throw new UsageException(
          "too few arguments: expected " + String.join(" ", syntax.operands()));
    }
    if (count > syntax.maxOperands()) {
      throw new UsageException(
          "unexpected argument '" + arguments.operand(syntax.maxOperands()) + "'");
    }
    return arguments;
  }

  private Arguments read() {
    while (next < words.size()) {
      String word = words.get(next++);
      if (word.equals("--")) {
        operands.addAll(words.subList(next, words.size()));
        break;
      } else if (word.startsWith("--")) {
        readName(word);
      } else if (word.length() > 1
          && word.charAt(0) == '-'
          && syntax.operandLetters().indexOf(word.charAt(1)) < 0) {
        readLetters(word);
      } else {
        operands.add(word);
      }
    }
    return new Arguments(operands, options);
  }

  private void readName(String word) {
    int equals = word.indexOf('=');
    String name = word.substring(2, equals < 0 ? word.length() : equals);
    for (Option option : known) {
      if (option.name().equals(name)) {
        if (equals >= 0 && !option.takesValue()) {
          throw new UsageException(option + " takes no value");
        }
        add(option, equals < 0 ? null : word.substring(equals + 1));
        return;
      }
    }
    List<String> spellings = known.stream().map(Option::toString).toList();
    throw new UsageException(
        "unknown option --" + name + Suggestions.forWord("--" + name, spellings));
  }

  private void readLetters(String word) {
    for (int i = 1; i < word.length(); i++) {
      String rest = word.substring(i + 1);
      Option option = withLetter(word.charAt(i), rest);
      if (option.takesValue()) {
        add(option, rest.isEmpty() ? null : rest);
        return;
      }
      add(option, null);
    }
  }

  private Option withLetter(char letter, String rest) {
    String value = rest.isEmpty() && next < words.size() ? words.get(next) : rest;
    boolean wantsValue = !preferFlags && isSmallNumber(value);
    Option found = null;
    for (Option option : known) {
      if (option.letter() == letter && (found == null || option.takesValue() == wantsValue)) {
        found = option;
      }
    }
    if (found == null) {
      throw new UsageException("unknown option -" + letter);
    }
    return found;
  }

  private static boolean isSmallNumber(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) < '0' || text.charAt(i) > '9') {
        return false;
      }
    }
    return !text.isEmpty() && text.length() <= MAX_SHARED_DIGITS;
  }

  private void add(Option option, @Nullable String attached) {
    List<String> values = options.get(option);
    if (values == null) {
      values = new ArrayList<>();
      options.put(option, values);
    }
    if (attached != null) {
      values.add(attached);
    } else if (option.takesValue()) {
      if (next == words.size()) {
        throw new UsageException(option + " needs a value: " + option.label());
      }
      values.add(words.get(next++));
    }
  }
}
