package dev.mintfs.hdi.table;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Reads an Atari root sector, which has no magic number, and its XGM chains or ICD entries. */
final class AhdiReader {
  static final int ICD_AT = 0x156;
  private static final int ICD_ENTRIES = 8;

  private AhdiReader() {}

  static boolean isTable(ByteBuffer root, long diskSectors) {
    for (int slot = 0; slot < AhdiEntry.PRIMARIES; slot++) {
      AhdiEntry entry = AhdiEntry.primary(root, slot);
      if (entry.exists()
          && (entry.hasKnownId()
              ? entry.start() < Math.max(diskSectors, declaredSectors(root))
              : entry.start() + entry.sectors() <= diskSectors)) {
        return true;
      }
    }
    return false;
  }

  static void read(TableScan scan, ByteBuffer root) {
    long end = Math.max(scan.disk().sectors(), declaredSectors(root));
    boolean chained = false;
    // Linux numbers the slots, and each further link of a chain moves the later ones up.
    int shift = 0;
    for (int slot = 0; slot < AhdiEntry.PRIMARIES; slot++) {
      AhdiEntry entry = AhdiEntry.primary(root, slot);
      if (!entry.exists()) {
        continue;
      }
      if (entry.isLink()) {
        chained = true;
        shift += Math.max(0, readChain(scan, entry.start(), slot + 1 + shift) - 1);
      } else if (entry.hasKnownId() || entry.start() + entry.sectors() <= end) {
        add(scan, slot + 1 + shift, 0, entry);
      }
    }
    // Without ICD entries their place holds boot code.
    if (!chained && AhdiEntry.read(root, ICD_AT).hasKnownId()) {
      for (int slot = 0; slot < ICD_ENTRIES; slot++) {
        AhdiEntry entry = AhdiEntry.read(root, ICD_AT + slot * AhdiEntry.SIZE);
        if (entry.exists() && entry.hasKnownId() && !entry.isLink()) {
          add(scan, AhdiEntry.PRIMARIES + slot + 1, 0, entry);
        }
      }
    }
  }

  /**
   * A partition counts from the sector that names it, and a link from the chain's first.
   *
   * @return the number of partitions in the chain
   */
  private static int readChain(TableScan scan, long first, int firstNumber) {
    int count = 0;
    long at = first;
    for (ByteBuffer sector; (sector = scan.follow(AhdiEntry.LINK, at)) != null; ) {
      int slot = 0;
      while (slot < AhdiEntry.PRIMARIES - 1 && !AhdiEntry.primary(sector, slot).exists()) {
        slot++;
      }
      AhdiEntry entry = AhdiEntry.primary(sector, slot);
      if (entry.exists() && !entry.isLink()) {
        add(scan, firstNumber + count++, at, entry);
        if (++slot == AhdiEntry.PRIMARIES) {
          break;
        }
        entry = AhdiEntry.primary(sector, slot);
      } else if (!entry.exists() && at != first) {
        scan.damaged("the XGM chain leads to sector " + at + ", which names no partition");
      }
      if (!entry.exists() || !entry.isLink()) {
        break;
      }
      at = first + entry.start();
    }
    return count;
  }

  private static void add(TableScan scan, int linuxNumber, long base, AhdiEntry entry) {
    scan.add(
        linuxNumber, base + entry.start(), entry.sectors(), entry.id(), entry.isBootable(), "");
  }

  private static long declaredSectors(ByteBuffer root) {
    return Integer.toUnsignedLong(
        root.duplicate().order(ByteOrder.BIG_ENDIAN).getInt(AhdiEntry.DISK_SIZE_AT));
  }
}
