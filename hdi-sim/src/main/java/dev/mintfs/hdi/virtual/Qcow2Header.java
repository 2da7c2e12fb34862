package dev.mintfs.hdi.virtual;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The start of a qcow2 file, as far as reading its present state needs it.
 *
 * @param size the bytes of the disk
 * @param extended whether an L2 entry has a second half, on the 32 parts of its cluster
 * @param zstd whether clusters are compressed with Zstandard, and not with deflate
 */
record Qcow2Header(
    int version,
    int clusterBits,
    long size,
    long l1At,
    long refcountsAt,
    int refcountClusters,
    boolean extended,
    boolean zstd) {
  /** An L1 table of 32 MiB, which is also the most that QEMU takes. */
  static final int MAX_L1_ENTRIES = 4 << 20;

  private static final int MAGIC = 0x514649FB;
  private static final int VERSION = 4;
  private static final int BACKING_NAME = 8;
  private static final int BACKING_LENGTH = 16;
  private static final int CLUSTER_BITS = 20;
  private static final int SIZE = 24;
  private static final int ENCRYPTION = 32;
  private static final int L1_ENTRIES = 36;
  private static final int L1_AT = 40;
  private static final int REFCOUNTS_AT = 48;
  private static final int REFCOUNT_CLUSTERS = 56;
  private static final int INCOMPATIBLE = 72;
  private static final int REFCOUNT_ORDER = 96;
  private static final int LENGTH = 100;
  private static final int COMPRESSION = 104;

  /** Only the reference counts are out of date, which a reader does without. */
  private static final long DIRTY = 1;

  private static final long CORRUPT = 2;
  private static final long EXTERNAL_DATA = 4;
  private static final long OTHER_COMPRESSION = 8;
  private static final long EXTENDED_L2 = 16;

  private static final int LONGEST_NAME = 1023;
  private static final String WAY_OUT = "; 'qemu-img convert' makes a plain image of it";

  static Qcow2Header read(PagedFile file) throws IOException {
    ByteBuffer head = file.read(0, COMPRESSION + 1);
    int version = head.getInt(VERSION);
    if (version != 2 && version != 3) {
      throw new IOException("a qcow image of version " + version + " is not read" + WAY_OUT);
    }
    long features = version == 2 ? 0 : head.getLong(INCOMPATIBLE);
    int compression =
        version == 2 || head.getInt(LENGTH) <= COMPRESSION ? 0 : head.get(COMPRESSION);
    String unread = unreadFeature(file, head, features, compression);
    if (unread != null) {
      throw new IOException("a qcow2 image with " + unread + " is not read" + WAY_OUT);
    }
    if ((features & CORRUPT) != 0) {
      throw file.damaged("QEMU has marked it as corrupt; try 'qemu-img check -r all' on a copy");
    }
    Qcow2Header header =
        new Qcow2Header(
            version,
            head.getInt(CLUSTER_BITS),
            head.getLong(SIZE),
            head.getLong(L1_AT),
            head.getLong(REFCOUNTS_AT),
            head.getInt(REFCOUNT_CLUSTERS),
            (features & EXTENDED_L2) != 0,
            compression == 1);
    if (!header.isPossible(head.getInt(L1_ENTRIES))
        || header.zstd != ((features & OTHER_COMPRESSION) != 0)) {
      throw file.damaged("its header is impossible");
    }
    if (header.l1Entries() > MAX_L1_ENTRIES) {
      throw new IOException("the qcow2 image has an L1 table above the limit of 32 MiB");
    }
    return header;
  }

  private static @Nullable String unreadFeature(
      PagedFile file, ByteBuffer head, long features, int compression) throws IOException {
    long nameAt = head.getLong(BACKING_NAME);
    int length = head.getInt(BACKING_LENGTH);
    if (nameAt != 0 || length != 0) {
      boolean named = length > 0 && length <= LONGEST_NAME && nameAt > 0;
      String name = named ? UTF_8.decode(file.read(nameAt, length)).toString() : "?";
      return "a backing file (" + name.replaceAll("\\p{Cc}", "?") + ")";
    }
    if (head.getInt(ENCRYPTION) != 0) {
      return "encryption";
    }
    if ((features & EXTERNAL_DATA) != 0) {
      return "an external data file";
    }
    long unknown = features & ~(DIRTY | CORRUPT | OTHER_COMPRESSION | EXTENDED_L2);
    if (unknown != 0) {
      return "incompatible feature " + Long.numberOfTrailingZeros(unknown);
    }
    return compression == 0 || compression == 1 ? null : "compression type " + (compression & 0xFF);
  }

  private boolean isPossible(int statedEntries) {
    return clusterBits >= (extended ? 14 : 9)
        && clusterBits <= 21
        && size >= 0
        && l1Entries() <= Integer.toUnsignedLong(statedEntries)
        && (size == 0 || l1At > 0)
        && l1At % clusterSize() == 0;
  }

  int clusterSize() {
    return 1 << clusterBits;
  }

  int l2EntrySize() {
    return extended ? 16 : 8;
  }

  /** Returns the bytes of the disk that one L2 table maps. */
  long l2Span() {
    return (long) (clusterSize() / l2EntrySize()) << clusterBits;
  }

  long l1Entries() {
    return Math.floorDiv(size - 1, l2Span()) + 1;
  }

  /** Encodes a header of version 3 without features, whose reference counts have 16 bits. */
  ByteBuffer encode() {
    return ByteBuffer.allocate(COMPRESSION)
        .putInt(0, MAGIC)
        .putInt(VERSION, version)
        .putInt(CLUSTER_BITS, clusterBits)
        .putLong(SIZE, size)
        .putInt(L1_ENTRIES, (int) l1Entries())
        .putLong(L1_AT, l1At)
        .putLong(REFCOUNTS_AT, refcountsAt)
        .putInt(REFCOUNT_CLUSTERS, refcountClusters)
        .putInt(REFCOUNT_ORDER, 4)
        .putInt(LENGTH, COMPRESSION);
  }
}
