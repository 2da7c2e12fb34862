package dev.mintfs.fat;

import dev.mintfs.xfs.Options;
import java.io.IOException;
import java.util.Arrays;

/**
 * Compares the copies of the allocation table. If they differ, the one that suits the tree wins.
 */
final class TableCopies {
  private static final int CHUNK = 64 << 10;

  private TableCopies() {}

  /** Returns the volume as its best table has it. */
  static Drive check(Drive drive, Options options, Findings findings) throws IOException {
    Layout layout = drive.layout;
    if (layout.onlyTable >= 0) {
      return drive;
    }
    Drive best = drive;
    long leastWeight = -1;
    for (int copy = 1; copy < layout.tables; copy++) {
      if (compare(drive, copy, false)) {
        leastWeight = leastWeight < 0 ? weigh(drive, options) : leastWeight;
        long weight = leastWeight == 0 ? 0 : weigh(drive.withTable(copy), options);
        if (weight < leastWeight) {
          best = drive.withTable(copy);
          leastWeight = weight;
        }
      }
    }
    String source = "FAT " + (best.table + 1);
    for (int copy = 0; leastWeight >= 0 && copy < layout.tables; copy++) {
      if (copy != best.table && compare(best, copy, findings.repairing)) {
        String place = "FAT " + (copy + 1);
        findings.mend(FaultKind.FAT_COPIES, place, "differs from " + source, "copied " + source);
      }
    }
    return best;
  }

  /**
   * Returns the volume with the table that a mount is to use. TOS reads the second copy and never
   * notices a ruined first, so there the second serves if more of the files are whole by it.
   */
  static Drive forMounting(Drive drive, Options options) throws IOException {
    Layout layout = drive.layout;
    if (!layout.tos
        || layout.tables != 2
        || !drive.reaches(layout.dataStart)
        || !compare(drive, 1, false)) {
      return drive;
    }
    long losses = weigh(drive, options) / Findings.DATA_WEIGHT;
    Drive second = drive.withTable(1);
    return losses > 0 && weigh(second, options) / Findings.DATA_WEIGHT < losses ? second : drive;
  }

  private static long weigh(Drive drive, Options options) throws IOException {
    Findings findings = new Findings(null);
    Checker.checkContents(drive, options, findings);
    return findings.weight();
  }

  /** Returns whether a copy's entries differ from those that are read, and can make them equal. */
  private static boolean compare(Drive drive, int copy, boolean mend) throws IOException {
    Layout layout = drive.layout;
    long size = layout.width.tableBytes(layout.clusters);
    byte[] right = new byte[CHUNK];
    byte[] other = new byte[CHUNK];
    boolean differs = false;
    for (long at = 0; at < size && (mend || !differs); at += CHUNK) {
      int length = (int) Math.min(CHUNK, size - at);
      drive.read(layout.tableStart(drive.table) + at, right, length);
      drive.read(layout.tableStart(copy) + at, other, length);
      for (int from = 0; from < length; from += drive.unitSize) {
        int to = Math.min(length, from + drive.unitSize);
        if (!Arrays.equals(right, from, to, other, from, to)) {
          differs = true;
          if (mend) {
            drive.write(
                layout.tableStart(copy) + at + from, right, from, to - from, WriteOrder.CHAIN);
          }
        }
      }
    }
    return differs;
  }
}
