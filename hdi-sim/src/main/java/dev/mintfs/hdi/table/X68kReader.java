package dev.mintfs.hdi.table;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.sector.Sectors;
import dev.mintfs.xfs.CodePages;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * Reads the table of Sharp's X68000: a header and 15 big-endian entries of 16 bytes, each with a
 * name, a byte of flags, a start and a length. A SCSI disk counts in KiB and has it at 2 KiB. A
 * SASI disk counts in 256 bytes and has it at 1 KiB.
 */
final class X68kReader {
  private static final int ENTRY = 16;
  private static final int TABLE = 256;

  private X68kReader() {}

  /** Returns false, and adds nothing, if there is no such table. */
  static boolean read(TableScan scan, boolean scsi) throws IOException {
    Disk disk = scan.disk();
    int size = disk.sectorSize();
    int place = scsi ? 2048 : 1024;
    long unit = scsi ? 1024 : 256;
    ByteBuffer table = Sectors.peek(disk, place, TABLE).order(ByteOrder.BIG_ENDIAN);
    if (!Sectors.holds(table, 0, "X68K")) {
      return false;
    }
    scan.reserve(0, place / size + 1);
    StringBuilder unaligned = new StringBuilder();
    for (int at = ENTRY; at < TABLE; at += ENTRY) {
      long start = (table.getInt(at + 8) & 0xFFFFFF) * unit;
      long length = (table.getInt(at + 12) & 0xFFFFFF) * unit;
      if (start == 0 || length == 0) {
        continue;
      }
      if (start % size != 0) {
        unaligned.append(unaligned.isEmpty() ? "" : ", ").append(start);
      } else {
        String name = CodePages.forName("932").decode(table.slice(at, 8)).toString().trim();
        scan.add(0, start / size, length / size, "X68K", table.get(at + 8) == 0, name);
      }
    }
    if (!unaligned.isEmpty()) {
      scan.incomplete(
          "this X68000 disk has partitions that start within a sector; open them at offset "
              + unaligned);
    }
    return true;
  }
}
