package dev.mintfs.fat.space;

import dev.mintfs.fat.layout.FatWidth;
import dev.mintfs.fat.layout.Layout;
import dev.mintfs.fat.layout.LittleEndian;
import dev.mintfs.fat.layout.VolumeIo;
import java.io.IOException;
import java.util.Arrays;

/**
 * A window on the allocation table for the length of one job. Neighbouring entries cost one call of
 * the cache together, and changes are handed over, to every copy, when the window moves on.
 */
public final class TableCursor {
  private static final int SCAN_WINDOW = 64 << 10;
  private static final int WALK_WINDOW = 8 << 10;
  private static final int SHORT_WINDOW = 32;
  private static final byte[] ZEROS = new byte[4096];

  private final VolumeIo io;
  private final FatWidth width;
  private final long tableStart;
  private final byte[] window;

  /** The range of the table's bytes that the window holds. */
  private int start;

  private int end;

  /** The rank of the changes in the window, or -1 without any. */
  private int rank = -1;

  /** Opens the active table for reading and changing. */
  public TableCursor(VolumeIo io) {
    this(io, io.unitSize);
  }

  private TableCursor(VolumeIo io, int windowSize) {
    this.io = io;
    width = io.layout.width;
    tableStart = io.layout.tableStart(io.table);
    window = new byte[windowSize];
  }

  /** Opens a table for reading long stretches. */
  public static TableCursor forScanning(VolumeIo io) {
    return new TableCursor(io, SCAN_WINDOW);
  }

  /** Opens a table for following many chains. */
  public static TableCursor forWalking(VolumeIo io) {
    return new TableCursor(io, WALK_WINDOW);
  }

  /** Opens a table for following one chain of about so many clusters. */
  static TableCursor forChain(VolumeIo io, int clusters) {
    return new TableCursor(io, clusters <= SHORT_WINDOW / 4 ? SHORT_WINDOW : io.unitSize);
  }

  /** Forgets the window and its changes, so that the cursor can serve another job. */
  TableCursor reset() {
    end = start;
    rank = -1;
    return this;
  }

  public int get(int cluster) throws IOException {
    if (width == FatWidth.FAT32) {
      return LittleEndian.i32(window, seek(cluster << 2)) & width.end;
    }
    if (width == FatWidth.FAT16) {
      return io.layout.entry(window, seek(cluster << 1), cluster);
    }
    int offset = width.firstByte(cluster);
    int low = window[seek(offset)] & 0xFF;
    int pair = low | (window[seek(offset + 1)] & 0xFF) << 8;
    return (pair >> ((cluster & 1) * 4)) & width.end;
  }

  /** Changes an entry. The last change needs a {@link #flush}. */
  public void set(int cluster, int value, int rank) throws IOException {
    if (rank != this.rank) {
      flush();
    }
    if (width == FatWidth.FAT32) {
      // The top four bits are not part of the entry, and stay.
      int at = seek(cluster << 2);
      LittleEndian.put32(window, at, (window[at + 3] & 0xF0) << 24 | value);
    } else if (width == FatWidth.FAT16) {
      int stored = io.layout.bigEndian ? Character.reverseBytes((char) value) : value;
      LittleEndian.put16(window, seek(cluster << 1), stored);
    } else {
      int offset = width.firstByte(cluster);
      int shift = (cluster & 1) * 4;
      setBits(offset, value << shift, width.end << shift);
      this.rank = rank;
      setBits(offset + 1, value << shift >> 8, width.end << shift >> 8);
    }
    this.rank = rank;
  }

  /** Changes one entry and hands it over. */
  public void put(int cluster, int value, int rank) throws IOException {
    set(cluster, value, rank);
    flush();
  }

  void flush() throws IOException {
    if (rank < 0) {
      return;
    }
    Layout layout = io.layout;
    for (int copy = 0; copy < layout.tables; copy++) {
      if (layout.onlyTable < 0 || layout.onlyTable == copy) {
        io.write(layout.tableStart(copy) + start, window, rank);
      }
    }
    rank = -1;
  }

  /** Returns the first cluster from {@code from} that is in use, or {@code to}. */
  public int skipFree(int from, int to) throws IOException {
    int cluster = from;
    while (cluster < to && get(cluster) == FatWidth.FREE) {
      cluster++;
      int at = width.firstByte(cluster) - start;
      int length = Math.min(end - start - at, ZEROS.length);
      if (width != FatWidth.FAT12 && length > 0) {
        int other = Arrays.mismatch(window, at, at + length, ZEROS, 0, length);
        cluster += (other < 0 ? length : other) * 8 / width.bits;
      }
    }
    return Math.min(cluster, to);
  }

  public int countFree(int from, int to) throws IOException {
    int free = 0;
    for (int cluster = from; cluster < to; ) {
      int used = skipFree(cluster, to);
      free += used - cluster;
      cluster = used + 1;
    }
    return free;
  }

  private void setBits(int offset, int bits, int mask) throws IOException {
    int at = seek(offset);
    window[at] = (byte) ((window[at] & ~mask) | (bits & mask));
  }

  /** Moves the window over a byte of the table, and returns where in the window that is. */
  private int seek(int offset) throws IOException {
    if (offset < start || offset >= end) {
      flush();
      start = offset & -window.length;
      end = start;
      int length = (int) Math.min(window.length, io.layout.tableSize - start);
      io.read(tableStart + start, window, length);
      end = start + length;
    }
    return offset - start;
  }
}
