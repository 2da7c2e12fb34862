package dev.mintfs.ext.space;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.ext.layout.Descriptor;
import dev.mintfs.ext.layout.Geometry;
import dev.mintfs.ext.layout.Groups;
import dev.mintfs.ext.layout.Inode;
import dev.mintfs.ext.layout.InodeTable;
import dev.mintfs.ext.layout.Superblock;
import dev.mintfs.ext.layout.SystemZones;
import dev.mintfs.ext.layout.VolumeIo;
import dev.mintfs.parts.Barriers;
import dev.mintfs.parts.Bitmap;
import dev.mintfs.parts.FreeSpace;
import dev.mintfs.parts.Run;
import dev.mintfs.xfs.Space;
import dev.mintfs.xfs.Volume;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Hands out inodes and blocks within an operation, and keeps each inode's count of its blocks.
 *
 * <p>What is released stays set in the bitmaps until {@link #freeReleased}, so that nothing can
 * take it while a cut could bring its last owner back.
 */
public final class Allocator {
  /** The most runs that one operation releases, and that wait before they must be freed. */
  private static final int STEP_RUNS = 1024;

  private static final int WAITING_RUNS = 4096;

  /** The bitmaps would settle by themselves beyond what is ever left waiting here. */
  private static final Barriers NEVER =
      new Barriers() {
        @Override
        public void barrier() {
          throw new IllegalStateException("too many runs are waiting to be freed");
        }

        @Override
        public long barriersPassed() {
          return 0;
        }
      };

  /** About the most blocks that one operation changes, or leaves to be changed by its releases. */
  final int stepBlocks;

  private final VolumeIo io;
  private final Geometry geometry;
  private final Groups groups;
  private final InodeTable table;

  /** Made on first use. Racing threads make the same. */
  private volatile @Nullable SystemZones zones;

  /** Made on first use: reading files needs no bitmap. */
  private volatile @Nullable Maps maps;

  // What the running operation has done.
  private final List<Run> releasedBlocks = new ArrayList<>();
  private final List<Run> releasedInodes = new ArrayList<>();
  private int bitmapsToChange;
  private int lastReleasedGroup = -1;
  private boolean took;

  // What earlier ones have released.
  private final BitSet waitingBitmaps = new BitSet();
  private int waitingBitmapCount;
  private int waitingRuns;
  private long waitingBlocks;
  private long waitingInodes;

  private record Maps(GroupBitmap blocks, GroupBitmap inodes) {}

  public Allocator(VolumeIo io, Groups groups, InodeTable table) {
    this.io = io;
    this.groups = groups;
    this.table = table;
    geometry = io.geometry;
    stepBlocks = Math.min(128, (1 << 20) / io.blockSize);
  }

  public SystemZones zones() throws IOException {
    SystemZones made = zones;
    if (made == null) {
      made = new SystemZones(geometry, groups);
      zones = made;
    }
    return made;
  }

  public StoredBitmaps blockBitmaps() throws IOException {
    return maps().blocks.stored;
  }

  public StoredBitmaps inodeBitmaps() throws IOException {
    return maps().inodes.stored;
  }

  /** Returns the bitmap of clusters, to count or show them. */
  public Bitmap blocks() throws IOException {
    return maps().blocks;
  }

  /** Returns the bitmap whose first bit stands for inode 1, likewise. */
  public Bitmap inodes() throws IOException {
    return maps().inodes;
  }

  /** Shows what the drive is used for, from its start. */
  public void mapSpace(Volume.SpaceVisitor visitor) throws IOException {
    SystemZones zones = zones();
    long[] shown = {0};
    blocks()
        .forEachRun(
            (bits, set) -> {
              long end = geometry.firstBlock + (bits.end() << geometry.clusterShift);
              end = Math.min(end, io.presentBlocks);
              List<Run> system = zones.within(shown[0], end);
              if (shown[0] == 0) {
                system.add(0, new Run(0, geometry.firstBlock));
              }
              system.add(new Run(end, 0));
              for (Run run : system) {
                show(visitor, set ? Space.Use.USED : Space.Use.FREE, run.start() - shown[0]);
                show(visitor, Space.Use.SYSTEM, run.length());
                shown[0] = run.end();
              }
            });
  }

  /** Makes sure that so many blocks are free, released or about to be regained. */
  public void requireBlocks(long count, long regained) throws IOException {
    long free = blocks().available(count) + regained;
    if (free < count) {
      throw FreeSpace.noSpace(count * io.blockSize, free * io.blockSize);
    }
  }

  /** Takes from one to {@code wanted} consecutive blocks, from {@code goal} on if that is free. */
  public Run takeBlocks(Inode owner, long goal, long wanted) throws IOException {
    Bitmap bitmap = blocks();
    if (bitmap.available(waitingBlocks + 1) <= waitingBlocks) {
      throw FreeSpace.noSpace(wanted * io.blockSize, 0);
    }
    Run bits = bitmap.find(goal == 0 ? -1 : geometry.bitOf(goal), wanted);
    Run run = new Run(bits.start() + geometry.firstBlock, bits.length());
    io.requirePresent(run.end());
    took = true;
    bitmap.take(bits);
    owner.setAllocated(owner.allocated() + run.length() * io.blockSize);
    return run;
  }

  public long takeBlock(Inode owner) throws IOException {
    return takeBlocks(owner, 0, 1).start();
  }

  /** Gives up blocks to which the running operation takes away the last pointer. */
  public void releaseBlocks(Inode owner, Run run) throws IOException {
    requireReleasable(owner, run);
    Run bits = new Run(geometry.bitOf(run.start()), run.length());
    owner.setAllocated(owner.allocated() - run.length() * io.blockSize);
    int group = (int) (bits.start() / geometry.clustersPerGroup);
    bitmapsToChange += (int) ((bits.end() - 1) / geometry.clustersPerGroup) - group;
    bitmapsToChange += group == lastReleasedGroup ? 0 : 1;
    lastReleasedGroup = group;
    releasedBlocks.add(run);
  }

  /** Makes sure that blocks could be released. */
  void requireReleasable(Inode owner, Run run) throws IOException {
    requireOrdinary(owner, run);
    maps().blocks.requireSet(new Run(geometry.bitOf(run.start()), run.length()), owner);
  }

  /** Makes sure that blocks to which an inode points are none of the volume's own. */
  public void requireOrdinary(Inode owner, Run run) throws IOException {
    io.requireInside(owner, run.start(), run.length());
    List<Run> system = zones().within(run.start(), run.end());
    if (!system.isEmpty()) {
      throw owner.damaged("block " + system.get(0).start() + " is one of the volume's tables");
    }
  }

  /** Makes sure that an inode is free or released. */
  public void requireInode() throws IOException {
    if (inodes().available(1) == 0) {
      throw noInode();
    }
  }

  /** Takes the next free inode, and returns it with this mode and one link. */
  public Inode takeInode(int mode) throws IOException {
    if (inodes().available(waitingInodes + 1) <= waitingInodes) {
      throw noInode();
    }
    long number = inodes().find(-1, 1).start() + 1;
    Inode inode = takeInode(number, mode);
    Inode old = table.read(number);
    if (number < geometry.firstInode || old.links() > 0) {
      throw old.damaged("it is in use, but the bitmap has it as free");
    }
    inode.setGeneration(old.generation() + 1);
    return inode;
  }

  /** Takes a certain free inode, as a formatter does. */
  public Inode takeInode(long number, int mode) throws IOException {
    Inode inode = Inode.fresh(io, number, mode);
    int group = geometry.groupOfInode(number);
    int slots = (int) ((number - 1) % geometry.inodesPerGroup) + 1;
    int used = groups.get(group).usedSlots();
    took = true;
    if (used == 0) {
      // Older checkers take inodes in a group without a block bitmap for damage.
      maps().blocks.materialize(group);
    }
    if (slots > used) {
      table.initialize(group, used, slots);
    }
    inodes().take(new Run(number - 1, 1));
    if (slots > used || inode.isDirectory()) {
      Descriptor descriptor = groups.get(group);
      descriptor.set(Descriptor.UNUSED_INODES, unusedBeyond(Math.max(used, slots)));
      countDirectory(descriptor, inode, 1);
      groups.store(descriptor);
    }
    return inode;
  }

  public void releaseInode(Inode inode) throws IOException {
    Run bit = new Run(inode.number - 1, 1);
    maps().inodes.requireSet(bit, inode);
    if (inode.isDirectory()) {
      Descriptor descriptor = groups.get(geometry.groupOfInode(inode.number));
      countDirectory(descriptor, inode, -1);
      groups.storeCounts(descriptor);
    }
    releasedInodes.add(bit);
  }

  /** Enters the totals of the descriptors in a superblock. */
  public void sumUp(Superblock superblock) throws IOException {
    superblock.set(Superblock.FREE_BLOCKS, blocks().available(Long.MAX_VALUE));
    superblock.set(Superblock.FREE_INODES, inodes().available(Long.MAX_VALUE));
  }

  /** Forgets what it has counted, after descriptors were changed by other means. */
  public void recount() throws IOException {
    maps().blocks.reset();
    maps().inodes.reset();
  }

  /** Returns whether the running operation should end, and leave the rest to the next. */
  boolean isStepFull() {
    return io.draft.weight() + 2 * bitmapsToChange >= stepBlocks
        || releasedBlocks.size() >= STEP_RUNS;
  }

  /** Ends an operation that has succeeded. */
  void keep() throws IOException {
    for (Run run : releasedBlocks) {
      io.draft.drop(run);
      waitingBlocks += run.length();
      queue(maps().blocks, new Run(geometry.bitOf(run.start()), run.length()), 0);
    }
    for (Run run : releasedInodes) {
      waitingInodes++;
      queue(maps().inodes, run, geometry.groups);
    }
    end();
  }

  /** Ends an operation that has failed. */
  void undo() {
    Maps made = maps;
    if (took && made != null) {
      made.blocks.reset();
      made.inodes.reset();
    }
    end();
  }

  boolean hasReleased() {
    return waitingRuns > 0;
  }

  boolean mustFree() {
    return waitingRuns > WAITING_RUNS;
  }

  /** Returns the most blocks that {@link #freeReleased} will change. */
  int blocksToFree() {
    return 2 * waitingBitmapCount;
  }

  /** Clears the bits of all that was released. After a failure, it goes on where it has stopped. */
  void freeReleased() throws IOException {
    if (hasReleased()) {
      blocks().freeReleased();
      inodes().freeReleased();
      waitingBitmaps.clear();
      waitingBitmapCount = 0;
      waitingRuns = 0;
      waitingBlocks = 0;
      waitingInodes = 0;
    }
  }

  private void queue(GroupBitmap bitmap, Run bits, int base) throws IOException {
    int size = bitmap.stored.groupSize;
    for (int group = (int) (bits.start() / size); (long) group * size < bits.end(); group++) {
      waitingBitmapCount += waitingBitmaps.get(base + group) ? 0 : 1;
      waitingBitmaps.set(base + group);
      waitingRuns++;
    }
    bitmap.release(bits);
  }

  private void show(Volume.SpaceVisitor visitor, Space.Use use, long blocks) {
    if (blocks > 0) {
      visitor.visit(use, blocks * io.blockSize);
    }
  }

  private void end() {
    releasedBlocks.clear();
    releasedInodes.clear();
    bitmapsToChange = 0;
    lastReleasedGroup = -1;
    took = false;
  }

  private long unusedBeyond(int slots) {
    return io.hasGroupChecksums ? geometry.inodesPerGroup - slots : 0;
  }

  private static void countDirectory(Descriptor descriptor, Inode inode, int change) {
    if (inode.isDirectory()) {
      long count = descriptor.get(Descriptor.DIRECTORIES) + change;
      descriptor.set(Descriptor.DIRECTORIES, Math.max(0, count));
    }
  }

  private MintException noInode() {
    return new MintException(
        ErrorCode.ENOSPC,
        "no space left on the volume: all " + geometry.inodes + " inodes are in use");
  }

  private Maps maps() throws IOException {
    Maps made = maps;
    return made != null ? made : makeMaps();
  }

  private synchronized Maps makeMaps() throws IOException {
    Maps made = maps;
    if (made == null) {
      SystemZones zones = zones();
      made =
          new Maps(
              new GroupBitmap(io, groups, new StoredBitmaps(io, zones, true), NEVER),
              new GroupBitmap(io, groups, new StoredBitmaps(io, zones, false), NEVER));
      maps = made;
    }
    return made;
  }
}
