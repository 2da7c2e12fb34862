package dev.mintfs.cli.frame;

import java.util.List;

/** An option of a command. Instances are immutable and compared by identity. */
public final class Option {
  /** Taken by every command. */
  public static final Option HELP = flag("help", "Show this help.").letter('h');

  /** Taken by every command. */
  public static final Option DEBUG = flag("debug", "Show a stack trace with an error.");

  static final char NO_LETTER = 0;

  private final String name;
  private final char letter;
  private final String label;
  private final String help;
  private final List<String> choices;

  private Option(String name, char letter, String label, String help, List<String> choices) {
    this.choices = choices;
    this.name = name;
    this.letter = letter;
    this.label = label;
    this.help = help;
  }

  /** Declares {@code --name}. */
  public static Option flag(String name, String help) {
    return new Option(name, NO_LETTER, "", help, List.of());
  }

  /** Declares {@code --name LABEL}. */
  public static Option value(String name, String label, String help) {
    return new Option(name, NO_LETTER, label, help, List.of());
  }

  /** Returns a copy that can also be written as a dash and this letter. */
  public Option letter(char letter) {
    return new Option(name, letter, label, help, choices);
  }

  /** Returns a copy whose value the shell's completion offers from these. */
  public Option suggesting(String... values) {
    return new Option(name, letter, label, help, List.of(values));
  }

  List<String> choices() {
    return choices;
  }

  char letter() {
    return letter;
  }

  String name() {
    return name;
  }

  String label() {
    return label;
  }

  String help() {
    return help;
  }

  boolean takesValue() {
    return !label.isEmpty();
  }

  /** Returns the long spelling, with its dashes. */
  @Override
  public String toString() {
    return "--" + name;
  }
}
