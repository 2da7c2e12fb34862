package dev.mintfs.hdi.floppy;

import dev.mintfs.hdi.host.ByteStore;
import dev.mintfs.hdi.host.ReadOnlyStore;
import dev.mintfs.hdi.sector.Sectors;
import dev.mintfs.hdi.signature.VolumeSigns;
import dev.mintfs.xhdi.XhdiError;
import dev.mintfs.xhdi.XhdiException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/**
 * The Atari floppy in a .dim file of FastCopy Pro. After a header of 32 bytes come all sectors, or
 * only those that a FAT12 volume uses.
 */
public final class DimFile extends ReadOnlyStore {
  private static final int HEADER = 32;
  private static final int SECTOR = Sectors.MIN_SIZE;
  private static final int USED_ONLY_AT = 3;
  private static final int LAST_SIDE_AT = 6;
  private static final int PER_TRACK_AT = 8;
  private static final int FIRST_TRACK_AT = 10;
  private static final int LAST_TRACK_AT = 12;
  private static final int MOST_PER_TRACK = 56;
  private static final int MOST_TRACKS = 87;
  private static final int BAD_CLUSTER = 0xFF7;

  /** The disk, as far as the file has it. */
  private final ByteBuffer data;

  private DimFile(ByteStore file, long size, ByteBuffer data) {
    super(file, size);
    this.data = data;
  }

  /** Returns null if the header is none, whose two letters may well be chance. */
  public static @Nullable ByteStore open(ByteStore file) throws IOException {
    ByteBuffer head = file.head(HEADER);
    int sides = head.get(LAST_SIDE_AT) + 1;
    int perTrack = head.get(PER_TRACK_AT);
    int first = head.get(FIRST_TRACK_AT);
    int tracks = head.get(LAST_TRACK_AT) + 1;
    if ((head.get(USED_ONLY_AT) & ~1) != 0
        || (sides != 1 && sides != 2)
        || perTrack < 1
        || perTrack > MOST_PER_TRACK
        || first < 0
        || first >= tracks
        || tracks > MOST_TRACKS
        || file.size() <= HEADER
        || (file.size() % SECTOR == 0 && VolumeSigns.isFat(littleEndian(file.head(SECTOR))))) {
      return null;
    }
    int size = tracks * sides * perTrack * SECTOR;
    ByteBuffer data = littleEndian(Floppy.load(file, "DIM").position(HEADER).slice());
    if (data.limit() < size && first > 0) {
      throw new IOException("the DIM image lacks the tracks before track " + first);
    }
    if (data.limit() < size && head.get(USED_ONLY_AT) == 1) {
      data = spread(data, size);
    }
    return new DimFile(file, Math.max(size, data.limit() / SECTOR * SECTOR), data);
  }

  @Override
  protected void readSome(long position, ByteBuffer buffer) throws IOException {
    if (position + buffer.remaining() > data.limit()) {
      throw new XhdiException(
          XhdiError.READ_ERROR,
          "damaged DIM file: it is cut short at sector " + data.limit() / SECTOR);
    }
    buffer.put(data.slice((int) position, buffer.remaining()));
  }

  /** Moves the used clusters to their places. That their number is right is the only check. */
  private static ByteBuffer spread(ByteBuffer stored, int size) throws IOException {
    if (stored.limit() < SECTOR
        || !VolumeSigns.isFat(stored)
        || VolumeSigns.fatSectorSize(stored) != SECTOR) {
      throw misfit();
    }
    int clusterSize = (stored.get(13) & 0xFF) * SECTOR;
    int fatAt = stored.getChar(14) * SECTOR;
    int fatSize = stored.getChar(22) * SECTOR;
    int rootSize = (stored.getChar(17) * 32 + SECTOR - 1) / SECTOR * SECTOR;
    int dataAt = fatAt + stored.get(16) * fatSize + rootSize;
    if (dataAt > stored.limit()) {
      throw misfit();
    }
    ByteBuffer disk = ByteBuffer.allocate(size).put(0, stored, 0, dataAt);
    int clusters = (Math.min(size, stored.getChar(19) * SECTOR) - dataAt) / clusterSize;
    int from = dataAt;
    for (int cluster = 2; cluster < clusters + 2 && cluster * 3 / 2 + 2 <= fatSize; cluster++) {
      int entry = (stored.getChar(fatAt + cluster * 3 / 2) >> (cluster % 2 * 4)) & 0xFFF;
      if (entry != 0 && entry != BAD_CLUSTER) {
        if (clusterSize > stored.limit() - from) {
          throw misfit();
        }
        disk.put(dataAt + (cluster - 2) * clusterSize, stored, from, clusterSize);
        from += clusterSize;
      }
    }
    if (from != stored.limit()) {
      throw misfit();
    }
    return disk;
  }

  private static IOException misfit() {
    return new IOException(
        "the DIM image holds only the used sectors, and its length does not match its FAT");
  }

  private static ByteBuffer littleEndian(ByteBuffer bytes) {
    return bytes.order(ByteOrder.LITTLE_ENDIAN);
  }
}
