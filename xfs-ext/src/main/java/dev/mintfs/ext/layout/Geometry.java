package dev.mintfs.ext.layout;

import dev.mintfs.bio.MintException;
import dev.mintfs.parts.Run;

/** The sizes that a superblock states, held against each other, and the places that follow. */
public final class Geometry {
  public static final int MIN_BLOCK = 1024;
  public static final int MAX_BLOCK = 64 << 10;
  public static final int OLD_INODE_SIZE = 128;
  public static final int OLD_FIRST_INODE = 11;

  /** Each group takes some memory. With blocks of 4 KiB, so many make 256 TiB. */
  public static final int MAX_GROUPS = 1 << 21;

  public final int blockSize;

  /** Space is handed out in clusters of 2 to this power blocks; 0 without {@code bigalloc}. */
  public final int clusterShift;

  public final long blocks;

  /** Where group 0 starts. */
  public final long firstBlock;

  public final int blocksPerGroup;
  public final int clustersPerGroup;
  public final int groups;
  public final long inodes;
  public final long firstInode;
  public final int inodesPerGroup;
  public final int inodeSize;

  /** The blocks of one group's inode table. */
  public final int tableBlocks;

  public final int descriptorSize;
  public final int descriptorsPerBlock;
  public final int descriptorBlocks;
  public final int reservedDescriptorBlocks;

  /** The descriptor blocks that follow each superblock. Under {@code meta_bg}, others lie apart. */
  private final int leadingBlocks;

  private final Superblock superblock;

  /** Works the numbers out, or says which of them cannot be right. */
  public Geometry(Superblock superblock) throws MintException {
    this.superblock = superblock;
    if (!superblock.hasMagic()) {
      throw MintException.damaged("superblock: the magic number is missing");
    }
    boolean old = within(Superblock.REVISION, "the revision", 0, 1) == 0;
    int log = (int) within(Superblock.LOG_BLOCK_SIZE, "the block size's exponent", 0, 6);
    blockSize = MIN_BLOCK << log;
    int bits = blockSize * Byte.SIZE;
    int largest = superblock.has(FeatureFlag.BIGALLOC) ? log + 11 : log;
    clusterShift =
        (int) within(Superblock.LOG_CLUSTER_SIZE, "the cluster size's exponent", log, largest)
            - log;
    int first = blockSize == MIN_BLOCK && clusterShift == 0 ? 1 : 0;
    firstBlock = within(Superblock.FIRST_BLOCK, "the first block", first, first);
    clustersPerGroup = (int) within(Superblock.CLUSTERS_PER_GROUP, "a group's size", 8, bits);
    long groupBlocks = (long) clustersPerGroup << clusterShift;
    blocksPerGroup =
        (int) within(Superblock.BLOCKS_PER_GROUP, "a group's blocks", groupBlocks, groupBlocks);
    blocks = within(Superblock.BLOCKS, "the count of blocks", 8, first + MAX_GROUPS * groupBlocks);
    groups = (int) ceilDiv(blocks - firstBlock, blocksPerGroup);
    inodesPerGroup = (int) within(Superblock.INODES_PER_GROUP, "a group's inodes", 1, bits);
    long all = (long) groups * inodesPerGroup;
    inodes = within(Superblock.INODES, "the count of inodes", all, all);
    firstInode =
        old
            ? OLD_FIRST_INODE
            : within(Superblock.FIRST_INODE, "the first inode", OLD_FIRST_INODE, inodes);
    inodeSize =
        old ? OLD_INODE_SIZE : power(Superblock.INODE_SIZE, "an inode", OLD_INODE_SIZE, blockSize);
    tableBlocks = (int) ceilDiv((long) inodesPerGroup * inodeSize, blockSize);
    descriptorSize =
        superblock.has(FeatureFlag.BITS_64)
            ? power(Superblock.DESCRIPTOR_SIZE, "a descriptor", Descriptor.WIDE, MIN_BLOCK)
            : Descriptor.NARROW;
    descriptorsPerBlock = blockSize / descriptorSize;
    descriptorBlocks = (int) ceilDiv(groups, descriptorsPerBlock);
    reservedDescriptorBlocks =
        (int)
            within(
                Superblock.RESERVED_DESCRIPTOR_BLOCKS, "the reserve for descriptors", 0, bits / 32);
    leadingBlocks =
        superblock.has(FeatureFlag.META_BG)
            ? (int) within(Superblock.FIRST_META_GROUP, "the first meta group", 0, descriptorBlocks)
            : descriptorBlocks;
  }

  public static long ceilDiv(long number, long divisor) {
    return (number + divisor - 1) / divisor;
  }

  public long startOf(int group) {
    return firstBlock + (long) group * blocksPerGroup;
  }

  public long endOf(int group) {
    return Math.min(blocks, startOf(group + 1));
  }

  /** Returns a block's bit, counted through the bitmaps of all groups. */
  public long bitOf(long block) {
    return (block - firstBlock) >> clusterShift;
  }

  /** Returns how many bits of the block bitmaps stand for something. */
  public long clusters() {
    return bitOf(blocks - 1) + 1;
  }

  public int groupOfInode(long number) {
    return (int) ((number - 1) / inodesPerGroup);
  }

  public boolean hasSuperblock(int group) {
    if (group == 0) {
      return true;
    }
    if (superblock.has(FeatureFlag.SPARSE_SUPER2)) {
      return group == superblock.get(Superblock.FIRST_BACKUP_GROUP)
          || group == superblock.get(Superblock.SECOND_BACKUP_GROUP);
    }
    return !superblock.has(FeatureFlag.SPARSE_SUPER)
        || isPower(group, 3)
        || isPower(group, 5)
        || isPower(group, 7);
  }

  /** Returns the block that holds the superblock of a group that has one. */
  public long superblockOf(int group) {
    return group == 0 ? Superblock.OFFSET / blockSize : startOf(group);
  }

  /** Returns the group that has the first backup of the superblock, or 0 if there is none. */
  public int firstBackupGroup() {
    long group =
        superblock.has(FeatureFlag.SPARSE_SUPER2)
            ? superblock.get(Superblock.FIRST_BACKUP_GROUP)
            : 1;
    return group < groups ? (int) group : 0;
  }

  /** Returns which blocks of the descriptor table a group holds, behind any superblock. */
  public Run descriptorsIn(int group) {
    int index = group / descriptorsPerBlock;
    if (index < leadingBlocks) {
      return new Run(0, hasSuperblock(group) ? leadingBlocks : 0);
    }
    int within = group % descriptorsPerBlock;
    return new Run(index, within <= 1 || within == descriptorsPerBlock - 1 ? 1 : 0);
  }

  /** Returns where the {@link #descriptorsIn} a group start. */
  public long descriptorsAt(int group) {
    return hasSuperblock(group) ? superblockOf(group) + 1 : startOf(group);
  }

  /** Returns the block with a group's descriptor. */
  public long descriptorBlockOf(int group) {
    int index = group / descriptorsPerBlock;
    return index < leadingBlocks
        ? descriptorsAt(0) + index
        : descriptorsAt(index * descriptorsPerBlock);
  }

  /** Returns the block with the first backup of a group's descriptor, or 0 if there is none. */
  long backupBlockOf(int group) {
    int index = group / descriptorsPerBlock;
    if (index < leadingBlocks) {
      return firstBackupGroup() == 0 ? 0 : descriptorsAt(firstBackupGroup()) + index;
    }
    int second = index * descriptorsPerBlock + 1;
    return second < groups ? descriptorsAt(second) : 0;
  }

  /** Returns the blocks at a group's start: superblock, descriptors and the reserve for more. */
  public Run headOf(int group) {
    boolean reserves = hasSuperblock(group) && group / descriptorsPerBlock < leadingBlocks;
    long end =
        descriptorsAt(group)
            + descriptorsIn(group).length()
            + (reserves ? reservedDescriptorBlocks : 0);
    return new Run(startOf(group), Math.min(end, blocks) - startOf(group));
  }

  private long within(Field field, String what, long least, long most) throws MintException {
    long value = superblock.get(field);
    if (value < least || value > most) {
      String range = least == most ? Long.toString(least) : "from " + least + " to " + most;
      throw MintException.damaged("superblock: " + what + " is " + value + ", not " + range);
    }
    return value;
  }

  private int power(Field field, String what, int least, int most) throws MintException {
    int size = (int) within(field, "the size of " + what, least, most);
    if (Integer.bitCount(size) != 1) {
      throw MintException.damaged("superblock: " + what + " cannot have " + size + " bytes");
    }
    return size;
  }

  private static boolean isPower(int number, int base) {
    while (number % base == 0) {
      number /= base;
    }
    return number == 1;
  }
}
