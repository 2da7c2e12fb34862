package dev.mintfs.minix.recognition;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.MintException;
import dev.mintfs.minix.layout.BitOrder;
import dev.mintfs.minix.layout.EntrySize;
import dev.mintfs.minix.layout.Inode;
import dev.mintfs.minix.layout.InodeTable;
import dev.mintfs.minix.layout.Superblock;
import dev.mintfs.minix.layout.VolumeIo;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/** What a few blocks of a drive say for and against a superblock, which need not be its own. */
public final class Testimony {
  /** The padding of a bitmap is looked for in so many of its last blocks. */
  private static final int PADDED_BLOCKS = 2;

  private final VolumeIo io;
  private final Superblock superblock;
  private final InodeTable inodes;
  private final Inode root;

  public Testimony(VolumeIo io) throws IOException {
    this.io = io;
    superblock = io.superblock;
    inodes = new InodeTable(io);
    root = inodes.read(Inode.ROOT);
  }

  /** Returns null if the superblock cannot describe a volume that is readable on this drive. */
  static @Nullable Testimony of(Bio bio, Di di, Superblock superblock) throws IOException {
    VolumeIo io;
    try {
      io = new VolumeIo(bio, di, superblock);
    } catch (MintException unfit) {
      return null;
    }
    return new Testimony(io);
  }

  public static boolean confirm(Bio bio, Di di, Superblock superblock) throws IOException {
    Testimony testimony = of(bio, di, superblock);
    return testimony != null && testimony.confirm();
  }

  /** Returns whether the superblock leads to a root, with dots as the magic number has them. */
  boolean confirm() throws IOException {
    int size = io.isPresent(root.zones[0]) ? entrySizeIn(root) : 0;
    // No little-endian system has names of 30 bytes under the magic number for 14.
    boolean misnamed = size == 32 && superblock.order().equals(ByteOrder.LITTLE_ENDIAN);
    return EntrySize.stated(superblock) == 0 ? size > 0 && !misnamed : fitsMagic(size);
  }

  /** Counts the ways in which the volume is not as formatters make them. None is a fault. */
  int oddities() throws IOException {
    int count = hasSlack() ? 1 : 0;
    count += startsWithRoot() ? 0 : 1;
    count += superblock.zones() == zonesOnDrive() ? 0 : 1;
    long padded = superblock.inodes() - inodesBeforePadding();
    count += padded == 0 || (padded == 1 && superblock.mayPadEarly()) ? 0 : 1;
    count += superblock.zones() == zonesBeforePadding() ? 0 : 1;
    int stated = EntrySize.stated(superblock);
    return count + (stated == 0 && entrySizeIn(root) == 32 ? 1 : 0);
  }

  /** Returns what speaks against the superblock, beyond what a spoilt sector elsewhere explains. */
  @Nullable String objection() throws IOException {
    if (superblock.zones() > superblock.mappedZones()) {
      return "it has %d zones, but its bitmap covers %d"
          .formatted(superblock.zones(), superblock.mappedZones());
    }
    int size = entrySizeIn(root);
    if (size > 0 && !io.isDataZone(root.zones[0])) {
      return "the root directory lies outside its data zones, in zone " + root.zones[0];
    }
    int last = Math.min(inodes.count, EntrySize.SEARCHED_INODES);
    for (int number = Inode.ROOT; number <= last; number++) {
      if (fitsMagic(entrySizeIn(inodes.read(number)))) {
        return null;
      }
    }
    if (size > 0) {
      return "the root's entries have " + size + " bytes, against the magic number";
    }
    return !hasSlack() && startsWithRoot() ? null : "it leads to no directory";
  }

  /** Returns whether the first data zone follows from the other numbers, or holds the root. */
  boolean vouchForFirstZone() throws IOException {
    return !hasSlack() || startsWithRoot();
  }

  long rootZone() {
    return root.zones[0];
  }

  long zonesOnDrive() {
    long zones = io.di.sizeInBytes() / io.zoneSize;
    return Math.min(zones, (1L << (8 * io.version.pointerSize)) - 1);
  }

  long inodesBeforePadding() throws IOException {
    return paddingStart(Superblock.INODE_MAP_BLOCK, superblock.inodeMapBlocks()) - 1;
  }

  public long zonesBeforePadding() throws IOException {
    return superblock.zoneOf(paddingStart(superblock.zoneMapBlock(), superblock.zoneMapBlocks()));
  }

  private boolean hasSlack() {
    return superblock.firstZone() > superblock.zoneAfterTables();
  }

  private boolean startsWithRoot() throws IOException {
    long first = superblock.firstZone();
    return (root.isDirectory() && root.zones[0] == first)
        || EntrySize.beginsDirectory(io, first, Inode.ROOT);
  }

  private boolean fitsMagic(int entrySize) {
    int stated = EntrySize.stated(superblock);
    return entrySize > 0 && (stated == 0 || stated == entrySize);
  }

  /** Returns 0 unless the inode is a directory that begins with its own dots. */
  private int entrySizeIn(Inode inode) throws IOException {
    return inode.isDirectory() && EntrySize.beginsDirectory(io, inode.zones[0], inode.number)
        ? EntrySize.measure(io, inode.zones[0], inode.size)
        : 0;
  }

  /** Most formatters set the bits past the end. Returns the first of the last set bits, or 0. */
  private long paddingStart(long firstBlock, int blocks) throws IOException {
    boolean big = superblock.order().equals(ByteOrder.BIG_ENDIAN);
    for (int block = blocks - 1; block >= Math.max(0, blocks - PADDED_BLOCKS); block--) {
      ByteBuffer data = io.read(firstBlock + block);
      for (int group = io.blockSize / 8 - 1; group >= 0; group--) {
        int set = 0;
        for (BitOrder order : big ? BitOrder.values() : new BitOrder[] {BitOrder.BYTES}) {
          set = Math.max(set, Long.numberOfLeadingZeros(~order.get(data, group)));
        }
        if (set < 64) {
          return block * superblock.bitsPerBlock() + (group + 1) * 64L - set;
        }
      }
    }
    return 0;
  }
}
