package dev.mintfs.cli.frame;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** How a command is written and what its help says. The setters return this object. */
public final class Syntax {
  private final String name;
  private final String summary;
  private final List<String> operands = new ArrayList<>();
  private final List<Option> options = new ArrayList<>();
  private final List<String> details = new ArrayList<>();
  private final List<String> examples = new ArrayList<>();
  private String operandLetters = "";

  private Syntax(String name, String summary) {
    this.name = name;
    this.summary = summary;
  }

  /** Starts with a name and one sentence for the list of commands. */
  public static Syntax of(String name, String summary) {
    return new Syntax(name, summary);
  }

  /** Adds operands: {@code PATH} is one, {@code [PATH]} optional, {@code PATH...} one or more. */
  public Syntax operands(String... labels) {
    Collections.addAll(operands, labels);
    return this;
  }

  List<String> operands() {
    return operands;
  }

  /** Adds options. */
  public Syntax options(Option... more) {
    Collections.addAll(options, more);
    return this;
  }

  /** Adds options. */
  public Syntax options(List<Option> more) {
    options.addAll(more);
    return this;
  }

  /** Returns the command's own options, followed by those of every command. */
  public List<Option> allOptions() {
    List<Option> all = new ArrayList<>(options);
    all.add(Option.DEBUG);
    all.add(Option.HELP);
    return all;
  }

  /** Puts IMAGE before the operands, and a name for it into each example. */
  public Syntax onImage() {
    operands.add(0, "IMAGE");
    for (int i = 0; i < examples.size(); i++) {
      examples.set(i, "disk.img " + examples.get(i));
    }
    return this;
  }

  /** Adds a paragraph to the help. */
  public Syntax detail(String paragraph) {
    details.add(paragraph);
    return this;
  }

  /** Adds an example: what follows the command's name. */
  public Syntax example(String arguments) {
    examples.add(arguments);
    return this;
  }

  /** Makes a dash followed by one of these letters an operand, as in {@code chmod -w}. */
  public Syntax operandLetters(String letters) {
    operandLetters = letters;
    return this;
  }

  String operandLetters() {
    return operandLetters;
  }

  String name() {
    return name;
  }

  String summary() {
    return summary;
  }

  List<String> details() {
    return details;
  }

  List<String> examples() {
    return examples;
  }

  int minOperands() {
    int count = 0;
    for (String label : operands) {
      count += label.startsWith("[") ? 0 : 1;
    }
    return count;
  }

  int maxOperands() {
    for (String label : operands) {
      if (label.contains("...")) {
        return Integer.MAX_VALUE;
      }
    }
    return operands.size();
  }
}
