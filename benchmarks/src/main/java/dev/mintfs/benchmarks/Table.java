package dev.mintfs.benchmarks;

import java.util.Locale;

/** A Markdown table. */
final class Table {
  private final StringBuilder text = new StringBuilder();

  Table(String... headings) {
    row((Object[]) headings);
    text.append("|---".repeat(headings.length)).append("|\n");
  }

  /** Adds a row. Fractions get two or three places; NaN leaves a cell empty. */
  void row(Object... cells) {
    for (Object cell : cells) {
      text.append("| ").append(cell instanceof Double number ? format(number) : cell).append(' ');
    }
    text.append("|\n");
  }

  private static String format(double number) {
    return Double.isNaN(number)
        ? ""
        : String.format(Locale.ROOT, number < 0.2 ? "%.3f" : "%.2f", number);
  }

  @Override
  public String toString() {
    return text.toString();
  }
}
