package dev.mintfs.cli.disk;

import dev.mintfs.cli.frame.Output;
import dev.mintfs.cli.frame.Table;
import dev.mintfs.xfs.Sizes;
import dev.mintfs.xfs.Space;
import dev.mintfs.xfs.Volume;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** A picture of a volume, a character for each equal part of it. */
final class SpaceMap implements Volume.SpaceVisitor {
  private static final int COLUMNS = 64;
  private static final int MAX_CELLS = COLUMNS * 16;
  private static final int SECTOR = 512;

  private final long cellSize;

  /** For each cell, a bit for each use that is found in it. */
  private final int[] uses = new int[MAX_CELLS];

  private long position;

  SpaceMap(long volumeSize) {
    long size = SECTOR;
    while (size * MAX_CELLS < volumeSize) {
      size *= 2;
    }
    cellSize = size;
  }

  @Override
  public void visit(Space.Use use, long bytes) {
    if (bytes <= 0) {
      return;
    }
    long last = Math.min(MAX_CELLS - 1, (position + bytes - 1) / cellSize);
    for (long cell = position / cellSize; cell <= last; cell++) {
      uses[(int) cell] |= bit(use);
    }
    position += bytes;
  }

  List<String> rows() {
    int cells = (int) Math.min(MAX_CELLS, (position + cellSize - 1) / cellSize);
    List<String> rows = new ArrayList<>();
    for (int first = 0; first < cells; first += COLUMNS) {
      StringBuilder row = new StringBuilder();
      for (int cell = first; cell < Math.min(cells, first + COLUMNS); cell++) {
        row.append(symbol(uses[cell]));
      }
      rows.add(row.toString());
    }
    return rows;
  }

  void print(Output out) throws IOException {
    if (position == 0) {
      out.line("The driver does not say how the space is used.");
      return;
    }
    Table table = new Table("rl");
    long start = 0;
    for (String row : rows()) {
      table.row(Sizes.format(start), row);
      start += COLUMNS * cellSize;
    }
    table.print(out);
    out.line(
        "S system  # used  + partly used  . free  X bad  (" + Sizes.format(cellSize) + " each)");
  }

  /** The rarer use wins, so that one bad sector still shows. */
  private static char symbol(int found) {
    if ((found & bit(Space.Use.BAD)) != 0) {
      return 'X';
    }
    if ((found & bit(Space.Use.USED)) != 0) {
      return (found & bit(Space.Use.FREE)) != 0 ? '+' : '#';
    }
    return (found & bit(Space.Use.SYSTEM)) != 0 ? 'S' : '.';
  }

  private static int bit(Space.Use use) {
    return switch (use) {
      case SYSTEM -> 1;
      case USED -> 2;
      case FREE -> 4;
      case BAD -> 8;
    };
  }
}
