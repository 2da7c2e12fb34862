package dev.mintfs.hdi.table;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.sector.Sectors;
import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * One of the two copies of a GUID partition table, with both checksums right.
 *
 * @param entries the whole sectors that hold the entries
 */
record GptCopy(GptHeader header, ByteBuffer entries) {
  /** Reads and checks the entries of a header. The exception says what is wrong with them. */
  static GptCopy read(Disk disk, GptHeader header) throws IOException {
    GptCopy copy = new GptCopy(header, Sectors.read(disk, header.entriesAt(), header.span(disk)));
    if (GptHeader.crc(copy.used()) != header.entriesCrc()) {
      throw new IOException("its entries have a wrong checksum");
    }
    return copy;
  }

  GptEntry entry(int slot) {
    return GptEntry.read(entries, slot * header.entrySize());
  }

  /** Returns whether two copies say the same about the disk. */
  boolean agreesWith(GptCopy twin) {
    return header.twin(twin.header.self(), twin.header.entriesAt()).equals(twin.header)
        && used().equals(twin.used());
  }

  /** The header goes last, so that it never vouches for entries that are not there yet. */
  void write(Disk disk) throws IOException {
    ByteBuffer sector = Sectors.blank(disk, 1);
    header.write(sector);
    disk.write(header.entriesAt(), entries.duplicate());
    disk.write(header.self(), sector);
  }

  private ByteBuffer used() {
    return entries.slice(0, header.entries() * header.entrySize());
  }
}
