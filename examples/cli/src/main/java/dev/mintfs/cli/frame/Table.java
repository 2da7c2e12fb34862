package dev.mintfs.cli.frame;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Rows of text in aligned columns. */
public final class Table {
  private final String alignment;
  private final int[] widths;
  private final List<String[]> rows = new ArrayList<>();

  /** Starts a table with a column for each letter: {@code l} aligns left, {@code r} right. */
  public Table(String alignment) {
    this.alignment = alignment;
    this.widths = new int[alignment.length()];
  }

  /** Adds a row, which may have fewer cells than the table has columns. */
  public Table row(Object... cells) {
    String[] row = new String[cells.length];
    for (int i = 0; i < cells.length; i++) {
      row[i] = Output.visible(cells[i].toString());
      widths[i] = Math.max(widths[i], row[i].length());
    }
    rows.add(row);
    return this;
  }

  /** Prints the rows, with two spaces between columns. */
  public void print(Output out) throws IOException {
    for (String[] row : rows) {
      StringBuilder line = new StringBuilder();
      int owed = 0;
      for (int i = 0; i < row.length; i++) {
        int padding = widths[i] - row[i].length();
        int before = alignment.charAt(i) == 'r' ? padding : 0;
        owed += before;
        if (!row[i].isEmpty()) {
          line.append(" ".repeat(owed)).append(row[i]);
          owed = 0;
        }
        owed += padding - before + 2;
      }
      out.line(line.toString());
    }
  }
}
