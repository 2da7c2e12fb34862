package dev.mintfs.hdi;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Locale;

/** Reads a GUID partition table, from its backup if the first copy is damaged. */
final class GptReader {
  /** Keeps every position in bytes within a long. */
  private static final long SECTOR_LIMIT = Long.MAX_VALUE / Sectors.MAX_SIZE;

  private GptReader() {}

  static void read(TableScan scan) {
    long backup = scan.disk().sectors() - 1;
    String fault;
    try {
      GptHeader primary = GptHeader.read(scan.disk(), 1);
      backup = primary.other();
      readEntries(scan, primary);
      return;
    } catch (IOException e) {
      fault = "the GPT at sector 1 is unusable (" + e.getMessage() + ")";
    }
    try {
      readEntries(scan, GptHeader.read(scan.disk(), backup));
      scan.damaged(fault + ", so its backup was read");
    } catch (IOException e) {
      scan.damaged(fault + ", and so is its backup at " + backup + " (" + e.getMessage() + ")");
    }
  }

  private static void readEntries(TableScan scan, GptHeader header) throws IOException {
    int length = header.entries() * header.entrySize();
    int sectorSize = scan.disk().sectorSize();
    ByteBuffer entries =
        Sectors.read(scan.disk(), header.entriesAt(), (length + sectorSize - 1) / sectorSize);
    if (GptHeader.crc(entries.slice(0, length)) != header.entriesCrc()) {
      throw new IOException("its entries have a wrong checksum");
    }
    for (int slot = 0; slot < header.entries(); slot++) {
      GptEntry entry = GptEntry.read(entries, slot * header.entrySize());
      if (!entry.exists()) {
        continue;
      }
      if (entry.first() < 2 || entry.last() < entry.first() || entry.last() >= SECTOR_LIMIT) {
        scan.damaged("GPT entry " + (slot + 1) + " has an impossible range");
        continue;
      }
      scan.add(
          entry.first(),
          entry.last() - entry.first() + 1,
          entry.type().toString().toUpperCase(Locale.ROOT),
          (entry.attributes() & GptEntry.BIOS_BOOTABLE) != 0,
          entry.name());
    }
  }
}
