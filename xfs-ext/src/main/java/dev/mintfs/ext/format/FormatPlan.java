package dev.mintfs.ext.format;

import dev.mintfs.bio.Di;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.ext.directory.Entry;
import dev.mintfs.ext.directory.NameHash;
import dev.mintfs.ext.journal.Journal;
import dev.mintfs.ext.layout.Descriptor;
import dev.mintfs.ext.layout.FeatureFlag;
import dev.mintfs.ext.layout.Field;
import dev.mintfs.ext.layout.Geometry;
import dev.mintfs.ext.layout.Inode;
import dev.mintfs.ext.layout.Superblock;
import dev.mintfs.parts.ByteNames;
import dev.mintfs.xfs.Options;
import dev.mintfs.xfs.PlannedFile;
import dev.mintfs.xfs.Sizes;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Chooses the numbers of a new volume, as mke2fs would unless the contents need others. */
public final class FormatPlan {
  private static final long MIB = 1 << 20;
  private static final int SMALL_BLOCK = 1024;
  private static final int LARGE_BLOCK = 4096;

  /** From this size on, a volume has large blocks. So has one with contents of the second. */
  private static final long LARGE_VOLUME = 512 * MIB;

  private static final long LARGE_CONTENTS = 64 * MIB;

  /** A volume of fewer blocks has no room for a journal. */
  private static final long JOURNALLED_BLOCKS = 2048;

  private static final int FEWEST_BLOCKS = 64;
  private static final int LARGEST_GROUP = 65528;
  private static final long MOST_INODES = (1L << 32) - 1;
  private static final int USER_XATTRS_AND_ACLS = 0xC;

  private final Options options;
  private final List<PlannedFile> contents;
  private final Set<FeatureFlag> features;
  private final boolean needsJournal;
  private final int givenBlockSize;
  private final long givenInodes;
  private final int inodeSize;
  private final long reservedPercent;
  private final @Nullable UUID givenUuid;

  public FormatPlan(String type, Options options, List<PlannedFile> contents) throws MintException {
    this.options = options;
    this.contents = contents;
    givenBlockSize = powerOfTwo("blockSize", Geometry.MIN_BLOCK, Geometry.MAX_BLOCK, 0);
    inodeSize = powerOfTwo("inodeSize", Geometry.OLD_INODE_SIZE, Geometry.MIN_BLOCK, 256);
    givenInodes = options.number("inodes", 16, MOST_INODES).orElse(0);
    reservedPercent = options.number("reserved", 0, 50).orElse(5);
    features = FeatureChoice.of(type, options, inodeSize);
    needsJournal =
        features.contains(FeatureFlag.HAS_JOURNAL) && FeatureChoice.insistsOnJournal(type, options);
    givenUuid = uuidIn(options);
  }

  /** Says that a new ext4 volume has had to do without its journal, if it has. */
  public static List<String> cautions(Superblock made, Options options) {
    boolean unwanted =
        options.text("features").orElse("").toLowerCase(Locale.ROOT).contains("^has_journal");
    return made.has(FeatureFlag.EXTENT)
            && made.get(Superblock.BLOCKS) < JOURNALLED_BLOCKS
            && !unwanted
        ? List.of("the volume has no journal, which takes one of " + JOURNALLED_BLOCKS + " blocks")
        : List.of();
  }

  /** Returns the bytes of a drive that holds the contents with little to spare. */
  public long size() throws IOException {
    Demand demand = demandFor(0, SMALL_BLOCK, true);
    long least = features.contains(FeatureFlag.HAS_JOURNAL) ? JOURNALLED_BLOCKS : 4 * FEWEST_BLOCKS;
    long wanted = demand.blocks + demand.blocks / 100 + 32;
    for (long blocks = Math.max(least, wanted); ; ) {
      blocks = Geometry.ceilDiv(blocks, FEWEST_BLOCKS) * FEWEST_BLOCKS;
      long bytes = blocks * demand.blockSize;
      Blueprint plan = draw(bytes, demand.blockSize, inodesFor(bytes, demand, true));
      long missing = plan == null ? blocks / 8 : wanted - plan.room(demand);
      if (missing <= 0) {
        return bytes;
      }
      blocks += missing;
    }
  }

  /** Returns the volume for a drive. */
  public Blueprint fit(Di di) throws IOException {
    long bytes = di.sizeInBytes();
    int least = Math.max(SMALL_BLOCK, di.logicalSectorSize());
    if (givenBlockSize != 0 && givenBlockSize < least) {
      throw invalid("blockSize must be at least the drive's sector size, " + least);
    }
    Demand demand = demandFor(bytes, least, false);
    Blueprint plan = fit(bytes, demand);
    if ((plan == null || plan.room(demand) < demand.blocks)
        && givenBlockSize == 0
        && demand.blockSize > least
        && bytes < LARGE_VOLUME
        && !demand.needsLargerBlocks) {
      demand = new Demand(contents, least, inodeSize, features, false);
      plan = fit(bytes, demand);
    }
    // The demand is an estimate, and files may be sparse or linked: the copy finds out.
    if (plan == null || plan.room(demand) < 1) {
      throw invalid(
          Sizes.format(bytes)
              + " is too small for this ext volume"
              + (givenInodes == 0 ? "" : " with " + givenInodes + " inodes"));
    }
    if (needsJournal && !plan.superblock().has(FeatureFlag.HAS_JOURNAL)) {
      throw invalid(
          Sizes.format(bytes)
              + " is too small for a journal, which takes a volume of "
              + Sizes.format(JOURNALLED_BLOCKS * demand.blockSize));
    }
    identify(plan.superblock(), di);
    return plan;
  }

  /** Gives up spare inodes if the contents need the room. */
  private @Nullable Blueprint fit(long bytes, Demand demand) throws MintException {
    Blueprint plan = draw(bytes, demand.blockSize, inodesFor(bytes, demand, true));
    return plan != null && plan.room(demand) >= demand.blocks
        ? plan
        : draw(bytes, demand.blockSize, inodesFor(bytes, demand, false));
  }

  private Demand demandFor(long bytes, int least, boolean exact) throws IOException {
    int size = givenBlockSize != 0 ? givenBlockSize : Math.max(least, LARGE_BLOCK);
    Demand large = new Demand(contents, size, inodeSize, features, false);
    if (givenBlockSize == 0 && bytes < LARGE_VOLUME && large.blocks * size < LARGE_CONTENTS) {
      Demand small = new Demand(contents, least, inodeSize, features, true);
      if (!small.needsLargerBlocks) {
        return small;
      }
      large = new Demand(contents, size, inodeSize, features, true);
      large.needsLargerBlocks = true;
      return large;
    }
    return exact ? new Demand(contents, size, inodeSize, features, true) : large;
  }

  private long inodesFor(long bytes, Demand demand, boolean generous) throws MintException {
    long needed = demand.inodes + Geometry.OLD_FIRST_INODE + 1;
    if (givenInodes != 0) {
      return givenInodes;
    }
    long bytesPerInode =
        bytes < 3 * MIB
            ? 8192
            : bytes < LARGE_VOLUME
                ? 4096
                : bytes < 1L << 42 ? 16384 : bytes < 1L << 44 ? 32768 : 65536;
    long usual = generous ? bytes / Math.max(bytesPerInode, demand.blockSize) : 0;
    return Math.max(usual, needed + needed / 16 + 4);
  }

  /** Returns null if so many bytes are too few. */
  private @Nullable Blueprint draw(long bytes, int blockSize, long inodes) throws MintException {
    long first = blockSize == SMALL_BLOCK ? 1 : 0;
    long blocks = bytes / blockSize;
    if (blocks >>> 32 != 0 && !features.contains(FeatureFlag.BITS_64)) {
      throw invalid("without the feature 64bit, a volume has fewer than 2^32 blocks");
    }
    int step = Math.max(Byte.SIZE, blockSize / inodeSize);
    long mostPerGroup = Math.min(blockSize * 8L, (1L << 16) - step);
    int groupSize = Math.min(LARGEST_GROUP, blockSize * Byte.SIZE);
    while (blocks >= FEWEST_BLOCKS && groupSize >= 256) {
      long groups = Geometry.ceilDiv(blocks - first, groupSize);
      if (groups > Geometry.MAX_GROUPS) {
        throw invalid("an ext volume has at most " + Geometry.MAX_GROUPS + " groups");
      }
      long perGroup = Geometry.ceilDiv(Geometry.ceilDiv(inodes, groups), step) * step;
      perGroup = Math.min(Math.max(16, perGroup), MOST_INODES / groups / step * step);
      if (perGroup > mostPerGroup) {
        // Groups of even size leave no last one that is too short for its table.
        long even = Geometry.ceilDiv(blocks - first, Geometry.ceilDiv(inodes, mostPerGroup));
        groupSize = (int) Math.min(groupSize - Byte.SIZE, (even + Byte.SIZE - 1) & -Byte.SIZE);
        continue;
      }
      Superblock superblock = describe(blockSize, blocks, groupSize, perGroup);
      Geometry geometry = new Geometry(superblock);
      long tables = 2L + geometry.tableBlocks;
      int last = geometry.groups - 1;
      long rest = blocks - geometry.startOf(last);
      if (geometry.headOf(0).length() + tables + 8 > Math.min(groupSize, blocks - first)) {
        return null;
      }
      if (last > 0 && rest < geometry.headOf(last).length() + tables + 50) {
        blocks -= rest;
        continue;
      }
      return new Blueprint(superblock, geometry, journalBlocks(superblock, blocks, blockSize));
    }
    return null;
  }

  private Superblock describe(int blockSize, long blocks, int groupSize, long inodesPerGroup) {
    Superblock superblock = new Superblock();
    for (FeatureFlag feature : features) {
      superblock.set(feature, true);
    }
    long first = blockSize == SMALL_BLOCK ? 1 : 0;
    long groups = Geometry.ceilDiv(blocks - first, groupSize);
    int log = Integer.numberOfTrailingZeros(blockSize / SMALL_BLOCK);
    superblock.set(Superblock.INODES, groups * inodesPerGroup);
    superblock.set(Superblock.BLOCKS, blocks);
    superblock.set(Superblock.RESERVED_BLOCKS, blocks * reservedPercent / 100);
    superblock.set(Superblock.FIRST_BLOCK, first);
    superblock.set(Superblock.LOG_BLOCK_SIZE, log);
    superblock.set(Superblock.LOG_CLUSTER_SIZE, log);
    superblock.set(Superblock.BLOCKS_PER_GROUP, groupSize);
    superblock.set(Superblock.CLUSTERS_PER_GROUP, groupSize);
    superblock.set(Superblock.INODES_PER_GROUP, inodesPerGroup);
    superblock.set(Superblock.REVISION, 1);
    superblock.set(Superblock.FIRST_INODE, Geometry.OLD_FIRST_INODE);
    superblock.set(Superblock.INODE_SIZE, inodeSize);
    boolean wide = features.contains(FeatureFlag.BITS_64);
    superblock.set(Superblock.DESCRIPTOR_SIZE, wide ? Descriptor.WIDE : 0);

    // The reserve lets the volume grow a thousandfold, up to 2^32 blocks.
    int perBlock = blockSize / (wide ? Descriptor.WIDE : Descriptor.WIDE / 2);
    long table = Geometry.ceilDiv(groups, perBlock);
    long mostGroups = Geometry.ceilDiv(Math.min(1024 * blocks, (1L << 32) - 1) - first, groupSize);
    long reserve = Math.min(blockSize / 4, Geometry.ceilDiv(mostGroups, perBlock) - table);
    if (table + reserve > groupSize * 3L / 4) {
      superblock.set(FeatureFlag.META_BG, true);
    }
    if (superblock.has(FeatureFlag.META_BG) || blocks >>> 32 != 0) {
      superblock.set(FeatureFlag.RESIZE_INODE, false);
    }
    if (superblock.has(FeatureFlag.RESIZE_INODE)) {
      superblock.set(Superblock.RESERVED_DESCRIPTOR_BLOCKS, reserve);
    }
    return superblock;
  }

  private static long journalBlocks(Superblock superblock, long blocks, int blockSize) {
    if (blocks < JOURNALLED_BLOCKS || !superblock.has(FeatureFlag.HAS_JOURNAL)) {
      superblock.set(FeatureFlag.HAS_JOURNAL, false);
      superblock.set(FeatureFlag.ORPHAN_FILE, false);
      return 0;
    }
    long size =
        blocks < 1 << 15
            ? Journal.MIN_BLOCKS
            : blocks < 1 << 18
                ? 4096
                : blocks < 1 << 19 ? 8192 : Math.max(16384, Long.highestOneBit(blocks) / 128);
    return Math.min(size, Math.min(1 << 18, (1 << 30) / blockSize));
  }

  /** Enters all that is no geometry. What looks random comes from the clock and the drive. */
  private void identify(Superblock superblock, Di di) throws MintException {
    String label = options.text("label").orElse("");
    superblock.setLabel(label, new ByteNames(ByteNames.charsetIn(options), Entry.MAX_NAME));
    Instant now = options.now();
    SplittableRandom random = new SplittableRandom(now.getEpochSecond());
    for (long part : new long[] {now.getNano(), di.start(), di.size(), label.hashCode()}) {
      random = new SplittableRandom(random.nextLong() ^ part);
    }
    superblock.setBytes(Superblock.UUID_AT, bytesOf(givenUuid != null ? givenUuid : uuid(random)));
    superblock.setBytes(Superblock.HASH_SEED_AT, bytesOf(uuid(random)));
    if (superblock.has(FeatureFlag.METADATA_CSUM_SEED)) {
      superblock.set(FeatureFlag.METADATA_CSUM_SEED, false);
      superblock.set(Superblock.CHECKSUM_SEED, superblock.checksumSeed());
      superblock.set(FeatureFlag.METADATA_CSUM_SEED, true);
    }
    for (Field time : List.of(Superblock.MADE, Superblock.WRITTEN, Superblock.CHECKED)) {
      superblock.set(time, now.getEpochSecond());
    }
    superblock.setClean(true);
    superblock.set(Superblock.MAX_MOUNTS, -1);
    superblock.set(Superblock.ON_ERRORS, 1);
    superblock.set(Superblock.HASH_VERSION, NameHash.HALF_MD4);
    superblock.set(Superblock.FLAGS, Superblock.SIGNED_HASH);
    superblock.set(Superblock.MOUNT_OPTIONS, USER_XATTRS_AND_ACLS);
    superblock.set(Superblock.CHECKSUM_TYPE, superblock.has(FeatureFlag.METADATA_CSUM) ? 1 : 0);
    if (superblock.has(FeatureFlag.FLEX_BG)) {
      superblock.set(Superblock.LOG_FLEX_SIZE, Blueprint.LOG_FLEX_SIZE);
    }
    if (inodeSize > Geometry.OLD_INODE_SIZE) {
      superblock.set(Superblock.MIN_EXTRA_SIZE, Inode.EXTRA_SIZE);
      superblock.set(Superblock.WANTED_EXTRA_SIZE, Inode.EXTRA_SIZE);
    }
  }

  /** Returns one of version 4. */
  private static UUID uuid(SplittableRandom random) {
    return new UUID(
        (random.nextLong() & ~0xF000L) | 0x4000, (random.nextLong() >>> 2) | (1L << 63));
  }

  private static byte[] bytesOf(UUID uuid) {
    return ByteBuffer.allocate(Superblock.TEXT)
        .putLong(uuid.getMostSignificantBits())
        .putLong(uuid.getLeastSignificantBits())
        .array();
  }

  private static @Nullable UUID uuidIn(Options options) throws MintException {
    String text = options.text("uuid").orElse(null);
    try {
      UUID uuid = text == null ? null : UUID.fromString(text);
      if (uuid == null || uuid.toString().equalsIgnoreCase(text)) {
        return uuid;
      }
    } catch (IllegalArgumentException e) {
      // It gets the same answer as one that is merely too short.
    }
    throw invalid("uuid must look like 01234567-89ab-cdef-0123-456789abcdef, not '" + text + "'");
  }

  private int powerOfTwo(String name, int least, int most, int fallback) throws MintException {
    int value = (int) options.number(name, least, most).orElse(fallback);
    if (Integer.bitCount(value) > 1) {
      throw invalid(name + " must be a power of two, not " + value);
    }
    return value;
  }

  private static MintException invalid(String problem) {
    return new MintException(ErrorCode.EINVAL, problem);
  }
}
