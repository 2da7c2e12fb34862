package dev.mintfs.ext.layout;

import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.bio.Unit;
import dev.mintfs.parts.ByteNames;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A copy of a superblock's bytes. {@link Geometry} has the numbers that follow from them. */
public final class Superblock {
  public static final String PLACE = "superblock";

  /** The bytes before it on the drive. */
  public static final int OFFSET = 1024;

  public static final int SIZE = 1024;

  public static final Field INODES = new Field(0x00, 4);
  public static final Field BLOCKS = new Field(0x04, 4, 0x150);
  public static final Field RESERVED_BLOCKS = new Field(0x08, 4, 0x154);
  public static final Field FREE_BLOCKS = new Field(0x0C, 4, 0x158);
  public static final Field FREE_INODES = new Field(0x10, 4);
  public static final Field FIRST_BLOCK = new Field(0x14, 4);
  public static final Field LOG_BLOCK_SIZE = new Field(0x18, 4);
  public static final Field LOG_CLUSTER_SIZE = new Field(0x1C, 4);
  public static final Field BLOCKS_PER_GROUP = new Field(0x20, 4);
  public static final Field CLUSTERS_PER_GROUP = new Field(0x24, 4);
  public static final Field INODES_PER_GROUP = new Field(0x28, 4);
  public static final Field WRITTEN = new Field(0x30, 4);
  public static final Field MAX_MOUNTS = new Field(0x36, 2);
  public static final Field STATE = new Field(0x3A, 2);
  public static final Field ON_ERRORS = new Field(0x3C, 2);
  public static final Field CHECKED = new Field(0x40, 4);
  public static final Field CREATOR = new Field(0x48, 4);
  public static final Field REVISION = new Field(0x4C, 4);
  public static final Field FIRST_INODE = new Field(0x54, 4);
  public static final Field INODE_SIZE = new Field(0x58, 2);
  public static final Field GROUP = new Field(0x5A, 2);
  public static final Field RESERVED_DESCRIPTOR_BLOCKS = new Field(0xCE, 2);
  public static final Field JOURNAL_INODE = new Field(0xE0, 4);
  public static final Field FIRST_ORPHAN = new Field(0xE8, 4);
  public static final Field HASH_VERSION = new Field(0xFC, 1);
  public static final Field JOURNAL_BACKUP_TYPE = new Field(0xFD, 1);
  public static final Field DESCRIPTOR_SIZE = new Field(0xFE, 2);
  public static final Field MOUNT_OPTIONS = new Field(0x100, 4);
  public static final Field FIRST_META_GROUP = new Field(0x104, 4);
  public static final Field MADE = new Field(0x108, 4);
  public static final Field MIN_EXTRA_SIZE = new Field(0x15C, 2);
  public static final Field WANTED_EXTRA_SIZE = new Field(0x15E, 2);
  public static final Field FLAGS = new Field(0x160, 4);
  public static final Field MMP_BLOCK = new Field(0x168, 4, 0x16C);
  public static final Field LOG_FLEX_SIZE = new Field(0x174, 1);
  public static final Field CHECKSUM_TYPE = new Field(0x175, 1);
  public static final Field USER_QUOTA_INODE = new Field(0x240, 4);
  public static final Field GROUP_QUOTA_INODE = new Field(0x244, 4);
  public static final Field FIRST_BACKUP_GROUP = new Field(0x24C, 4);
  public static final Field SECOND_BACKUP_GROUP = new Field(0x250, 4);
  public static final Field PROJECT_QUOTA_INODE = new Field(0x26C, 4);
  public static final Field CHECKSUM_SEED = new Field(0x270, 4);
  public static final Field ORPHAN_FILE_INODE = new Field(0x280, 4);

  // Fields of 16 bytes.
  public static final int UUID_AT = 0x68;
  public static final int LABEL_AT = 0x78;
  public static final int HASH_SEED_AT = 0xEC;
  public static final int TEXT = 16;

  /** Where the journal's map and size are repeated. */
  public static final int JOURNAL_BACKUP_AT = 0x10C;

  // Bits of the state.
  public static final int CLEAN = 1;
  private static final int ERRORS = 2;

  // Bits of the flags.
  public static final int SIGNED_HASH = 1;
  public static final int UNSIGNED_HASH = 2;

  public static final int MAGIC_AT = 0x38;
  public static final char MAGIC = 0xEF53;

  private static final String UNKNOWN = "FEATURE_";
  private static final int HURD = 1;
  private static final int CHECKSUM_AT = SIZE - 4;

  /** The last word of the first sector: the far end of the name of a function that failed. */
  private static final int BALANCE_AT = 508;

  /** The far end of the path on which the volume was last mounted. */
  private static final int MARK_AT = 0xC0;

  /** The name "mintfs" between two zeros. */
  private static final long MARK = 0x0073_6674_6E69_6D00L;

  private final ByteBuffer data = ByteBuffer.allocate(SIZE).order(LITTLE_ENDIAN);

  /** Makes one that has only its magic number. */
  public Superblock() {
    data.putChar(MAGIC_AT, MAGIC);
  }

  /** Copies one. Early Linux on big-endian machines wrote all numbers in their order. */
  public Superblock(ByteBuffer from, int offset) {
    data.put(0, from, offset, SIZE);
    if (data.getChar(MAGIC_AT) == Character.reverseBytes(MAGIC)) {
      data.order(BIG_ENDIAN);
    }
  }

  /** Reads what lies so many bytes into a drive, which reaches that far. */
  public static Superblock read(Bio bio, Di di, long offset) throws IOException {
    int size = Math.max(SIZE, di.logicalSectorSize());
    long start = offset / size * size;
    Unit unit = bio.read(di, start / di.logicalSectorSize(), size);
    return new Superblock(unit.data(), (int) (offset - start));
  }

  public Superblock copy() {
    return new Superblock(data, 0);
  }

  public ByteOrder order() {
    return data.order();
  }

  public boolean hasMagic() {
    return data.getChar(MAGIC_AT) == MAGIC;
  }

  public long get(Field field) {
    return field.get(data, has(FeatureFlag.BITS_64));
  }

  public void set(Field field, long value) {
    field.set(data, has(FeatureFlag.BITS_64), value);
  }

  /** Returns a field of 16 bytes. */
  public byte[] bytes(int at) {
    return Arrays.copyOfRange(data.array(), at, at + TEXT);
  }

  public void setBytes(int at, byte[] bytes) {
    data.put(at, bytes);
  }

  public UUID uuid() {
    ByteBuffer bytes = ByteBuffer.wrap(bytes(UUID_AT));
    return new UUID(bytes.getLong(), bytes.getLong());
  }

  /** Sets the label, or refuses one that does not fit. */
  public void setLabel(String label, ByteNames names) throws MintException {
    byte[] bytes = label.isEmpty() ? new byte[0] : names.bytesOf(label.replace('/', '_'));
    if (bytes == null || bytes.length > TEXT) {
      throw new MintException(
          ErrorCode.EINVAL, "a label has at most " + TEXT + " bytes of the volume's character set");
    }
    setBytes(LABEL_AT, Arrays.copyOf(names.bytesOfPath(label), TEXT));
  }

  public boolean has(FeatureFlag feature) {
    return (data.getInt(feature.word.offset) & feature.mask) != 0;
  }

  public void set(FeatureFlag feature, boolean on) {
    int word = data.getInt(feature.word.offset);
    data.putInt(feature.word.offset, on ? word | feature.mask : word & ~feature.mask);
  }

  /** Returns the names of all features. */
  public List<String> features() {
    return featuresBelow(null);
  }

  /** Returns the names of the features with less support than this, or without it all names. */
  public List<String> featuresBelow(FeatureFlag.@Nullable Support needed) {
    List<String> names = new ArrayList<>();
    for (FeatureFlag.Word word : FeatureFlag.Word.values()) {
      int unknown = data.getInt(word.offset);
      for (FeatureFlag feature : FeatureFlag.values()) {
        if (feature.word == word && has(feature)) {
          unknown &= ~feature.mask;
          if (needed == null || feature.support.compareTo(needed) < 0) {
            names.add(feature.toString());
          }
        }
      }
      boolean named = needed == null || word.ofUnknown.compareTo(needed) < 0;
      for (; named && unknown != 0; unknown &= unknown - 1) {
        names.add(UNKNOWN + word.letter + Integer.numberOfTrailingZeros(unknown));
      }
    }
    return names;
  }

  /** Returns whether a flag that allows writing is unknown. Its feature may have blocks. */
  public boolean hasUnknownFeature() {
    return features().toString().contains(UNKNOWN);
  }

  /** Says what in the format keeps the driver from writing; null if nothing does. */
  public @Nullable String whyUnwritable() {
    List<String> features = featuresBelow(FeatureFlag.Support.WRITE);
    if (!features.isEmpty()) {
      return "mintfs does not write volumes with the feature " + String.join(", ", features);
    }
    if (order().equals(BIG_ENDIAN)) {
      return "mintfs does not write big-endian ext2";
    }
    if (get(CREATOR) == HURD) {
      return "mintfs does not write volumes of the Hurd";
    }
    return has(FeatureFlag.HAS_JOURNAL) && get(JOURNAL_INODE) == 0
        ? "the journal is on another device"
        : null;
  }

  /** Returns {@code ext2}, {@code ext3} or {@code ext4}: the first that knew all the features. */
  public String type() {
    int ext3Incompatible =
        FeatureFlag.FILETYPE.mask | FeatureFlag.NEEDS_RECOVERY.mask | FeatureFlag.META_BG.mask;
    if ((data.getInt(FeatureFlag.Word.INCOMPATIBLE.offset) & ~ext3Incompatible) != 0
        || data.getInt(FeatureFlag.Word.READABLE.offset) >>> 3 != 0) {
      return "ext4";
    }
    return has(FeatureFlag.HAS_JOURNAL) ? "ext3" : "ext2";
  }

  public boolean isClean() {
    return (get(STATE) & CLEAN) != 0;
  }

  public void setClean(boolean clean) {
    set(STATE, clean ? get(STATE) | CLEAN : get(STATE) & ~CLEAN);
    if (clean) {
      unmark();
    }
  }

  public boolean hasErrors() {
    return (get(STATE) & ERRORS) != 0;
  }

  /** Takes the clean flag off, and says that the changes to come keep the {@link WriteOrder}. */
  public void markAsInUse() {
    setClean(false);
    data.putLong(MARK_AT, MARK);
  }

  public boolean isMarkedAsInUse() {
    return !isClean() && data.getLong(MARK_AT) == MARK;
  }

  /** Takes the mark away, and leaves the clean flag as it is. */
  public void unmark() {
    if (data.getLong(MARK_AT) == MARK) {
      data.putLong(MARK_AT, 0);
    }
  }

  /** Returns where the sums of the volume's other structures start. */
  public int checksumSeed() {
    return has(FeatureFlag.METADATA_CSUM_SEED)
        ? (int) get(CHECKSUM_SEED)
        : new Crc(Crc.START).bytes(data, UUID_AT, UUID_AT + TEXT).value();
  }

  /** Returns whether a checksum disagrees. That includes one whose own feature flag was lost. */
  public boolean hasBadChecksum() {
    if (has(FeatureFlag.METADATA_CSUM)) {
      return !isSealed();
    }
    Superblock flagged = copy();
    flagged.set(FeatureFlag.METADATA_CSUM, true);
    return flagged.isSealed();
  }

  /**
   * Writes this over an older state, with a checksum if it has the feature.
   *
   * <p>All that changes in use lies in the first sector, and the checksum in the second. A cut
   * between the two would leave a volume that Linux refuses. So the checksum stays, and a spare
   * word of the first sector is given the value that makes it right again.
   */
  public void writeOver(ByteBuffer target, int offset) {
    if (has(FeatureFlag.METADATA_CSUM)) {
      Superblock old = new Superblock(target, offset);
      int second = BALANCE_AT + 4;
      if (old.isSealed()
          && Arrays.equals(
              data.array(), second, CHECKSUM_AT, old.data.array(), second, CHECKSUM_AT)) {
        data.putInt(
            BALANCE_AT, old.sum(BALANCE_AT) ^ old.data.getInt(BALANCE_AT) ^ sum(BALANCE_AT));
      }
      data.putInt(CHECKSUM_AT, sum(CHECKSUM_AT));
    }
    target.put(offset, data.array());
  }

  private boolean isSealed() {
    return data.getInt(CHECKSUM_AT) == sum(CHECKSUM_AT);
  }

  private int sum(int end) {
    return new Crc(Crc.START).bytes(data, 0, end).value();
  }
}
