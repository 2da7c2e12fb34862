package dev.mintfs.hdi.table;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.sector.Sectors;
import dev.mintfs.hdi.signature.VolumeSigns;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** Reads a master boot record, its extended chains and its Minix subpartitions. */
final class MbrReader {
  private MbrReader() {}

  /** Returns the used entries of a first sector, or none if it is no master boot record. */
  static List<MbrEntry> primaries(Disk disk, ByteBuffer root) {
    if (!MbrEntry.isSigned(root)) {
      return List.of();
    }
    List<MbrEntry> entries = new ArrayList<>();
    for (int slot = 0; slot < MbrEntry.SLOTS; slot++) {
      MbrEntry entry = MbrEntry.read(root, slot);
      if (entry.exists() && !isTakenByAhdi(root, slot)) {
        if (!entry.hasValidStatus() && !isWitnessed(disk, root, entry)) {
          return List.of(); // boot code or its messages
        }
        entries.add(entry);
      }
    }
    // Some formatters give an unpartitioned volume an entry for itself.
    return entries.size() == 1 && entries.get(0).start() == 0 ? List.of() : entries;
  }

  /** Some boot managers keep a drive's number or flags in the status byte. */
  private static boolean isWitnessed(Disk disk, ByteBuffer root, MbrEntry entry) {
    if (entry.start() == 0) {
      return false;
    }
    try {
      return (entry.start() + entry.sectors() <= disk.sectors() && !VolumeSigns.isFat(root))
          || VolumeSigns.at(disk, entry.start() * disk.sectorSize());
    } catch (IOException e) {
      return false;
    }
  }

  static void read(TableScan scan, ByteBuffer root, List<MbrEntry> primaries) {
    scan.countsIn(primaries.isEmpty() ? null : MbrEntry.shapeIn(root));
    int nextLogical = MbrEntry.SLOTS + 1;
    for (int slot = 0; slot < MbrEntry.SLOTS; slot++) {
      MbrEntry entry = MbrEntry.read(root, slot);
      if (!primaries.contains(entry)) {
        continue;
      }
      if (MbrEntry.isExtended(entry.type())) {
        nextLogical = readChain(scan, entry.start(), nextLogical);
        continue;
      }
      List<MbrEntry> inner =
          entry.type() == MbrEntry.MINIX ? subpartitions(scan, entry) : List.of();
      if (inner.isEmpty()) {
        add(scan, slot + 1, 0, entry);
      } else {
        scan.reserve(entry.start(), entry.start() + 1);
      }
      for (MbrEntry partition : inner) {
        add(scan, TableScan.LATER, 0, partition);
      }
    }
    scan.numberTheRest(nextLogical);
  }

  /** The two tables share bytes, and a disk for both TOS and DOS divides the slots between them. */
  private static boolean isTakenByAhdi(ByteBuffer root, int slot) {
    int at = MbrEntry.FIRST_AT + slot * MbrEntry.SIZE;
    for (int other = 0; other < AhdiEntry.PRIMARIES; other++) {
      int otherAt = AhdiEntry.PRIMARY_AT + other * AhdiEntry.SIZE;
      if (otherAt < at + MbrEntry.SIZE && at < otherAt + AhdiEntry.SIZE) {
        AhdiEntry entry = AhdiEntry.primary(root, other);
        if (entry.exists() && entry.hasKnownId()) {
          return true;
        }
      }
    }
    return false;
  }

  /**
   * A partition counts from the sector that names it, and a link from the chain's first.
   *
   * @return the next number that Linux has left
   */
  private static int readChain(TableScan scan, long first, int firstNumber) {
    int number = firstNumber;
    long at = first;
    for (ByteBuffer sector; (sector = scan.follow("extended", at)) != null; ) {
      if (!MbrEntry.isSigned(sector)) {
        // An extended partition that was never used has no record.
        if (at != first) {
          scan.damaged("the extended chain leads to sector " + at + ", which has no signature");
        }
        break;
      }
      MbrEntry link = null;
      for (int slot = 0; slot < MbrEntry.SLOTS; slot++) {
        MbrEntry entry = MbrEntry.read(sector, slot);
        // Only two slots are needed, and old partitioners left junk in the others.
        if (!entry.exists() || (slot >= 2 && !isSane(entry, at, scan.disk()))) {
          continue;
        }
        if (MbrEntry.isExtended(entry.type())) {
          link = link == null ? entry : link;
        } else if (entry.start() == 0) {
          scan.damaged("a logical partition covers its own record at sector " + at);
        } else {
          add(scan, number++, at, entry);
        }
      }
      if (link == null) {
        break;
      }
      at = first + link.start();
    }
    return number;
  }

  private static boolean isSane(MbrEntry entry, long base, Disk disk) {
    return entry.hasValidStatus()
        && entry.start() > 0
        && base + entry.start() + entry.sectors() <= disk.sectors();
  }

  /** Minix keeps a second table, with absolute starts, in the first sector of its partition. */
  private static List<MbrEntry> subpartitions(TableScan scan, MbrEntry parent) {
    Disk disk = scan.disk();
    long position = parent.start() * disk.sectorSize();
    try {
      ByteBuffer sector = Sectors.peek(disk, position, Sectors.MIN_SIZE);
      List<MbrEntry> inner = new ArrayList<>();
      boolean formatted = false;
      for (int slot = 0; slot < MbrEntry.SLOTS && MbrEntry.isSigned(sector); slot++) {
        MbrEntry entry = MbrEntry.read(sector, slot);
        if (entry.exists()
            && entry.type() == MbrEntry.MINIX
            && entry.start() > parent.start()
            && entry.start() + entry.sectors() <= parent.start() + parent.sectors()) {
          inner.add(entry);
          formatted |= VolumeSigns.at(disk, entry.start() * disk.sectorSize());
        }
      }
      // Formatting the whole partition leaves the table in its boot block behind.
      boolean stale = !inner.isEmpty() && !formatted && VolumeSigns.at(disk, position);
      return stale ? List.of() : inner;
    } catch (IOException e) {
      scan.damaged(
          "cannot look for subpartitions at sector " + parent.start() + ": " + e.getMessage());
      return List.of();
    }
  }

  private static void add(TableScan scan, int linuxNumber, long base, MbrEntry entry) {
    scan.add(
        linuxNumber,
        base + entry.start(),
        entry.sectors(),
        MbrEntry.idOf(entry.type()),
        (entry.status() & MbrEntry.ACTIVE) != 0,
        "");
  }
}
