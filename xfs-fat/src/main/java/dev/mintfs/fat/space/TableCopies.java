package dev.mintfs.fat.space;

import dev.mintfs.fat.layout.Layout;
import dev.mintfs.fat.layout.VolumeIo;
import dev.mintfs.fat.layout.WriteOrder;
import java.io.IOException;
import java.util.Arrays;

/** Compares the copies of the allocation table. */
public final class TableCopies {
  private static final int CHUNK = 64 << 10;

  private static final int FIRST_CHUNK = 16 << 10;

  /** A glance takes in all of a table up to this size, and of a longer one the part in use. */
  public static final int SHORT_TABLE = 512 << 10;

  private static final int LONGEST_GLANCE = 2 << 20;

  /** So many ends of chains in a row are more likely a sector full of 0xFF. */
  private static final int FILLED_ENTRIES = 120;

  private TableCopies() {}

  /** Returns whether tables that should be equal differ, at a glance or anywhere. */
  public static boolean differ(VolumeIo io, boolean glance) throws IOException {
    for (int copy = 1; io.layout.onlyTable < 0 && copy < io.layout.tables; copy++) {
      if (compare(io, copy, glance, false)) {
        return true;
      }
    }
    return false;
  }

  /** Returns how many more links and ends, less nonsense, one copy has than another. */
  public static long leadInSense(VolumeIo io, int one, int other) throws IOException {
    return sense(io.withTable(one)) - sense(io.withTable(other));
  }

  private static long sense(VolumeIo io) throws IOException {
    Layout layout = io.layout;
    TableCursor table = TableCursor.forScanning(io);
    long sense = 0;
    long ends = 0;
    for (int cluster = table.skipFree(Layout.FIRST_CLUSTER, layout.endCluster());
        cluster < layout.endCluster();
        cluster = table.skipFree(cluster + 1, layout.endCluster())) {
      int next = table.get(cluster);
      ends = layout.width.isEnd(next) ? ends + 1 : 0;
      if (ends == FILLED_ENTRIES) {
        sense -= 2 * ends;
      } else if (next == cluster + 1 || (ends > 0 && ends < FILLED_ENTRIES)) {
        sense++;
      } else if (ends == 0 && !layout.isCluster(next) && !layout.isBad(next)) {
        sense--;
      }
    }
    return sense;
  }

  private static boolean isFree(byte[] table, int from, int to) {
    return table[from] == 0 && Arrays.equals(table, from, to - 1, table, from + 1, to);
  }

  /** Returns whether a copy's entries differ from those that are read, and can make them equal. */
  public static boolean compare(VolumeIo io, int copy, boolean glance, boolean mend)
      throws IOException {
    Layout layout = io.layout;
    long size =
        Math.min(
            glance ? LONGEST_GLANCE : Long.MAX_VALUE, layout.width.tableBytes(layout.clusters));
    byte[] right = new byte[(int) Math.min(CHUNK, size)];
    byte[] other = new byte[right.length];
    boolean differs = false;
    int length;
    for (long at = 0; at < size && (mend || !differs); at += length) {
      length = (int) Math.min(at == 0 ? FIRST_CHUNK : CHUNK, size - at);
      io.read(layout.tableStart(io.table) + at, right, length);
      io.read(layout.tableStart(copy) + at, other, length);
      if (Arrays.equals(right, 0, length, other, 0, length)) {
        if (glance && size > SHORT_TABLE && isFree(right, length / 2, length)) {
          break;
        }
        continue;
      }
      for (int from = 0; from < length; from += io.unitSize) {
        int to = Math.min(length, from + io.unitSize);
        if (!Arrays.equals(right, from, to, other, from, to)) {
          differs = true;
          if (mend) {
            io.write(layout.tableStart(copy) + at + from, right, from, to - from, WriteOrder.CHAIN);
          }
        }
      }
    }
    return differs;
  }
}
