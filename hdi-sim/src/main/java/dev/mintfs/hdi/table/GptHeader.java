package dev.mintfs.hdi.table;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.sector.Sectors;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.UUID;
import java.util.zip.CRC32;

/**
 * One of the two headers of a GUID partition table, in a little-endian buffer.
 *
 * @param self the sector of this header
 * @param other the sector of its twin
 * @param entriesAt the first sector of this header's copy of the entries
 */
record GptHeader(
    long self,
    long other,
    long firstUsable,
    long lastUsable,
    UUID diskId,
    long entriesAt,
    int entries,
    int entrySize,
    int entriesCrc) {
  static final String SIGNATURE = "EFI PART";

  private static final int REVISION = 0x10000;
  private static final int SIZE = 92;
  private static final int CRC_AT = 16;
  private static final int MAX_ENTRY_BYTES = 1 << 20;

  /** Reads and checks a header. The exception says what is wrong with it. */
  static GptHeader read(Disk disk, long at) throws IOException {
    ByteBuffer sector = Sectors.read(disk, at, 1);
    int size = sector.getInt(12);
    if (!Sectors.holds(sector, 0, SIGNATURE) || size < SIZE || size > sector.capacity()) {
      throw new IOException("it has no header");
    }
    int stored = sector.getInt(CRC_AT);
    if (crc(sector.putInt(CRC_AT, 0).slice(0, size)) != stored) {
      throw new IOException("its header has a wrong checksum");
    }
    GptHeader header =
        new GptHeader(
            sector.getLong(24),
            sector.getLong(32),
            sector.getLong(40),
            sector.getLong(48),
            GptEntry.getGuid(sector, 56),
            sector.getLong(72),
            sector.getInt(80),
            sector.getInt(84),
            sector.getInt(88));
    if (header.self != at
        || header.entries < 0
        || header.entrySize < GptEntry.SIZE
        || (long) header.entries * header.entrySize > MAX_ENTRY_BYTES) {
      throw new IOException("its header has impossible values");
    }
    return header;
  }

  /** Returns the header that the other copy has if it lies in these places. */
  GptHeader twin(long at, long itsEntriesAt) {
    return new GptHeader(
        at, self, firstUsable, lastUsable, diskId, itsEntriesAt, entries, entrySize, entriesCrc);
  }

  /** Returns the number of sectors that the entries take. */
  int span(Disk disk) {
    return (entries * entrySize + disk.sectorSize() - 1) / disk.sectorSize();
  }

  static int crc(ByteBuffer bytes) {
    CRC32 crc = new CRC32();
    crc.update(bytes.duplicate());
    return (int) crc.getValue();
  }

  void write(ByteBuffer sector) {
    sector.put(0, SIGNATURE.getBytes(US_ASCII)).putInt(8, REVISION).putInt(12, SIZE);
    sector.putLong(24, self).putLong(32, other).putLong(40, firstUsable).putLong(48, lastUsable);
    GptEntry.putGuid(sector, 56, diskId);
    sector.putLong(72, entriesAt).putInt(80, entries).putInt(84, entrySize).putInt(88, entriesCrc);
    sector.putInt(CRC_AT, crc(sector.slice(0, SIZE)));
  }
}
