package dev.mintfs.ext.journal;

import static java.util.Objects.requireNonNull;

import dev.mintfs.bio.MintException;
import dev.mintfs.bio.Unit;
import dev.mintfs.ext.layout.Crc;
import dev.mintfs.ext.layout.FeatureFlag;
import dev.mintfs.ext.layout.LoggedBlocks;
import dev.mintfs.ext.layout.Superblock;
import dev.mintfs.ext.layout.VolumeIo;
import dev.mintfs.ext.layout.WriteOrder;
import dev.mintfs.parts.Run;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The journal's place on the volume, and its first block. All its numbers are big-endian. */
public final class Journal {
  public static final int MIN_BLOCKS = 1024;

  // Every block of the journal's own starts with the magic number, its kind and a sequence number.
  static final int KIND_AT = 4;
  static final int SEQUENCE_AT = 8;
  static final int BLOCK_HEADER = 12;
  static final int DESCRIPTOR = 1;
  static final int COMMIT = 2;
  static final int REVOKE = 5;
  static final int COMMIT_SUM_AT = 0x10;
  private static final int OLD_HEADER = 3;
  private static final int HEADER = 4;

  // The flags of a descriptor's tag.
  static final int ESCAPED = 1;
  static final int SAME_UUID = 2;
  static final int LAST_TAG = 8;

  // Incompatible features.
  static final int WIDE = 0x2;
  static final int ASYNC_COMMIT = 0x4;
  static final int SUMS_V2 = 0x8;
  static final int SUMS_V3 = 0x10;
  static final int FAST_COMMITS = 0x20;
  private static final int KNOWN = 0x3F;

  private static final int SIZE = 1024;
  private static final int BLOCK_SIZE_AT = 0x0C;
  private static final int LENGTH_AT = 0x10;
  private static final int FIRST_AT = 0x14;
  private static final int EXPECTED_AT = 0x18;
  private static final int START_AT = 0x1C;
  private static final int ERROR_AT = 0x20;
  private static final int COMPATIBLE_AT = 0x24;
  private static final int INCOMPATIBLE_AT = 0x28;
  private static final int READABLE_AT = 0x2C;
  private static final int UUID_AT = 0x30;
  private static final int USERS_AT = 0x40;
  private static final int SUM_TYPE_AT = 0x50;
  private static final int FAST_BLOCKS_AT = 0x54;
  private static final int SUM_AT = 0xFC;
  private static final int CRC32C_TYPE = 4;
  private static final int DEFAULT_FAST_BLOCKS = 256;

  final VolumeIo io;

  /** The log's first block, and the one after its last. Fast commits lie from there to the end. */
  final long first;

  final long end;
  final long length;

  /** The runs of the file, by the index at which each starts. */
  private final TreeMap<Long, Run> runs = new TreeMap<>();

  private final ByteBuffer header = ByteBuffer.allocate(SIZE);

  /** Reads the header of a journal that has these blocks, all of which are on the drive. */
  public Journal(VolumeIo io, List<Run> file) throws IOException {
    this.io = io;
    long blocks = 0;
    for (Run run : file) {
      runs.put(blocks, run);
      blocks += run.length();
    }
    if (blocks > 0) {
      header.put(0, read(0), 0, SIZE);
    }
    int kind = header.getInt(KIND_AT);
    if (header.getInt(0) != LoggedBlocks.MAGIC || (kind != HEADER && kind != OLD_HEADER)) {
      throw damaged("its header is missing");
    }
    if (kind == OLD_HEADER) {
      Arrays.fill(header.array(), COMPATIBLE_AT, SIZE, (byte) 0);
    }
    if (hasSums() && header.getInt(SUM_AT) != headerSum()) {
      throw damaged("its header has a bad checksum");
    }
    if ((header.getInt(INCOMPATIBLE_AT) & ~KNOWN) != 0 || header.getInt(READABLE_AT) != 0) {
      throw damaged("it has an unknown feature");
    }
    length = unsigned(LENGTH_AT);
    first = unsigned(FIRST_AT);
    long fast = unsigned(FAST_BLOCKS_AT) == 0 ? DEFAULT_FAST_BLOCKS : unsigned(FAST_BLOCKS_AT);
    end = length - (has(FAST_COMMITS) ? fast : 0);
    if (header.getInt(BLOCK_SIZE_AT) != io.blockSize
        || length > blocks
        || first < 1
        || end - first < MIN_BLOCKS / 2
        || (!isEmpty() && (start() < first || start() >= end))) {
      throw damaged("the numbers in its header are impossible");
    }
  }

  /** Returns the first block of a new, empty journal. */
  public static ByteBuffer newHeader(VolumeIo io, long blocks) {
    return ByteBuffer.allocate(io.blockSize)
        .putInt(0, LoggedBlocks.MAGIC)
        .putInt(KIND_AT, HEADER)
        .putInt(BLOCK_SIZE_AT, io.blockSize)
        .putInt(LENGTH_AT, (int) blocks)
        .putInt(FIRST_AT, 1)
        .putInt(EXPECTED_AT, 1)
        .put(UUID_AT, io.superblock.bytes(Superblock.UUID_AT))
        .putInt(USERS_AT, 1);
  }

  /** Returns whether there is no log. */
  public boolean isEmpty() {
    return start() == 0;
  }

  /** Returns whether Linux has given the journal up after an error. */
  public boolean wasAborted() {
    return header.getInt(ERROR_AT) != 0;
  }

  static MintException damaged(String problem) {
    return MintException.damaged("journal: " + problem);
  }

  /** Returns the block at which the log starts. */
  long start() {
    return unsigned(START_AT);
  }

  /** Returns the sequence number of the log's first transaction. */
  int expected() {
    return header.getInt(EXPECTED_AT);
  }

  boolean has(int feature) {
    return (header.getInt(INCOMPATIBLE_AT) & feature) != 0;
  }

  boolean hasSums() {
    return has(SUMS_V2 | SUMS_V3);
  }

  /** Returns whether each commit has a sum of its whole transaction instead. */
  boolean hasOldSums() {
    return (header.getInt(COMPATIBLE_AT) & 1) != 0 && !hasSums();
  }

  /** Chooses the features that suit the volume, for a log that is yet to be written. */
  void chooseFeatures() {
    int features = (io.has(FeatureFlag.BITS_64) ? WIDE : 0) | (io.hasChecksums ? SUMS_V3 : 0);
    header.putInt(KIND_AT, HEADER).putInt(COMPATIBLE_AT, 0).putInt(INCOMPATIBLE_AT, features);
    header.put(SUM_TYPE_AT, (byte) (io.hasChecksums ? CRC32C_TYPE : 0));
  }

  /** Says where the log starts, or with 0 that there is none. All of that is in one sector. */
  void store(long start, int expected) throws IOException {
    header.putInt(START_AT, (int) start).putInt(EXPECTED_AT, expected);
    header.putInt(SUM_AT, hasSums() ? headerSum() : 0);
    Unit unit = io.blocks.read(placeOf(0));
    unit.data().put(header.array());
    io.blocks.mark(unit, WriteOrder.DATA);
  }

  int tagSize() {
    return has(SUMS_V3) ? 16 : 8 + (has(WIDE) ? 4 : 0) + (has(SUMS_V2) ? 2 : 0);
  }

  /** Returns where the tags or revoked numbers of a block must end. */
  int payloadEnd() {
    return io.blockSize - (hasSums() ? 4 : 0);
  }

  /** Returns the checksum of one of the journal's own blocks, which is stored at {@code field}. */
  int sumOf(ByteBuffer block, int field) {
    return startSum().without(block, 0, field, 4, io.blockSize).value();
  }

  /** Returns the checksum for the tag of a block, as that lies in the log. */
  int tagSum(int sequence, ByteBuffer block) {
    return startSum().word(Integer.reverseBytes(sequence)).bytes(block, 0, io.blockSize).value();
  }

  /** Returns the volume's block for one of the journal's. */
  long placeOf(long index) {
    Map.Entry<Long, Run> run = requireNonNull(runs.floorEntry(index));
    return run.getValue().start() + index - run.getKey();
  }

  /** Returns a block's bytes, which are valid until the next call of the cache. */
  ByteBuffer read(long index) throws IOException {
    return io.blocks.read(placeOf(index)).data();
  }

  /** Writes whole blocks from an index on. */
  void write(long index, ByteBuffer blocks) throws IOException {
    while (blocks.hasRemaining()) {
      Map.Entry<Long, Run> run = requireNonNull(runs.floorEntry(index));
      long left = run.getKey() + run.getValue().length() - index;
      int count = (int) Math.min(left, blocks.remaining() / io.blockSize);
      int bytes = count * io.blockSize;
      io.blocks.writeBytes(placeOf(index) * io.blockSize, blocks.slice(blocks.position(), bytes));
      blocks.position(blocks.position() + bytes);
      index += count;
    }
  }

  private Crc startSum() {
    return new Crc(Crc.START).bytes(header, UUID_AT, UUID_AT + Superblock.TEXT);
  }

  private int headerSum() {
    return new Crc(Crc.START).without(header, 0, SUM_AT, 4, SIZE).value();
  }

  private long unsigned(int at) {
    return Integer.toUnsignedLong(header.getInt(at));
  }
}
