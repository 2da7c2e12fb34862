package dev.mintfs.ext.format;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.ext.directory.Entry;
import dev.mintfs.ext.directory.Structures;
import dev.mintfs.ext.journal.Journal;
import dev.mintfs.ext.layout.Attributes;
import dev.mintfs.ext.layout.Descriptor;
import dev.mintfs.ext.layout.FeatureFlag;
import dev.mintfs.ext.layout.Geometry;
import dev.mintfs.ext.layout.Inode;
import dev.mintfs.ext.layout.Superblock;
import dev.mintfs.ext.layout.VolumeIo;
import dev.mintfs.ext.layout.WriteOrder;
import dev.mintfs.ext.space.BlockMap;
import dev.mintfs.ext.space.StoredBitmaps;
import dev.mintfs.ext.space.Transactions;
import dev.mintfs.parts.Run;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Options;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** Writes an empty volume. The first superblock goes first and comes last, so a cut leaves none. */
public final class Formatter {
  private final Blueprint plan;
  private final Superblock superblock;
  private final Geometry geometry;
  private final Structures volume;
  private final VolumeIo io;
  private final Transactions transactions;
  private final Instant now;
  private final boolean blank;

  /** Where the next bitmap or table goes. */
  private long next;

  public Formatter(Bio bio, Di di, Blueprint plan, Options options) throws IOException {
    this.plan = plan;
    superblock = plan.superblock();
    geometry = plan.geometry();
    io = new VolumeIo(bio, di, superblock, null);
    volume = new Structures(io, options);
    transactions = Transactions.unordered(io, volume.allocator);
    now = options.now();
    blank = options.isDriveBlank();
  }

  public void format() throws IOException {
    Run[] places = placeTables();
    clear(new Run(0, geometry.descriptorsAt(0)));
    io.blocks.sync();
    for (int first = 0; first < geometry.groups; first += geometry.descriptorsPerBlock) {
      int from = first;
      transactions.apply(() -> describeGroups(from, places));
    }
    for (int group = 0; group < geometry.groups; group++) {
      int current = group;
      transactions.apply(() -> startGroup(volume.groups.get(current)));
    }
    volume.allocator.recount();
    transactions.apply(this::makeInodes);
    volume.allocator.sumUp(superblock);
    for (int group = 1; group < geometry.groups; group++) {
      writeBackups(group);
    }
    io.blocks.sync();
    superblock.set(Superblock.GROUP, 0);
    superblock.setClean(true);
    io.storeDirectly(superblock);
  }

  /** Returns each group's block bitmap, inode bitmap and table. Under flex_bg they lie in rows. */
  private Run[] placeTables() throws MintException {
    Run[] places = new Run[3 * geometry.groups];
    int together = io.has(FeatureFlag.FLEX_BG) ? 1 << Blueprint.LOG_FLEX_SIZE : 1;
    for (int first = 0; first < geometry.groups; first += together) {
      next = Math.max(next, geometry.startOf(first));
      for (int kind = 0; kind < 3; kind++) {
        for (int group = first; group < Math.min(geometry.groups, first + together); group++) {
          places[3 * group + kind] = place(kind == 2 ? geometry.tableBlocks : 1);
        }
      }
    }
    return places;
  }

  private Run place(int length) throws MintException {
    for (int group = (int) ((next - geometry.firstBlock) / geometry.blocksPerGroup);
        group < geometry.groups && geometry.startOf(group) < next + length;
        group++) {
      Run head = geometry.headOf(group);
      next = head.length() > 0 ? Math.max(next, head.end()) : next;
    }
    if (next + length > geometry.blocks) {
      throw new MintException(ErrorCode.EINVAL, "the volume is too small for so many inodes");
    }
    next += length;
    return new Run(next - length, length);
  }

  /** Writes one block of descriptors, for groups that have no bitmaps yet. */
  private void describeGroups(int first, Run[] places) throws IOException {
    io.write(geometry.descriptorBlockOf(first), io.newBlock(), WriteOrder.DATA);
    int end = Math.min(geometry.groups, first + geometry.descriptorsPerBlock);
    for (int group = first; group < end; group++) {
      Descriptor descriptor = new Descriptor(io, group);
      descriptor.set(Descriptor.BLOCK_BITMAP, places[3 * group].start());
      descriptor.set(Descriptor.INODE_BITMAP, places[3 * group + 1].start());
      descriptor.set(Descriptor.INODE_TABLE, places[3 * group + 2].start());
      if (io.hasGroupChecksums) {
        int zeroed = blank ? Descriptor.TABLE_ZEROED : 0;
        descriptor.set(
            Descriptor.FLAGS, Descriptor.NO_BLOCK_BITMAP | Descriptor.NO_INODE_BITMAP | zeroed);
        descriptor.set(Descriptor.UNUSED_INODES, geometry.inodesPerGroup);
      } else {
        clear(places[3 * group + 2]);
      }
      volume.groups.store(descriptor);
    }
  }

  /** Enters a group's counts, and writes those of its bitmaps that cannot be implied. */
  private void startGroup(Descriptor descriptor) throws IOException {
    int group = descriptor.group;
    StoredBitmaps blocks = volume.allocator.blockBitmaps();
    long system = 0;
    for (Run run :
        volume.allocator.zones().within(geometry.startOf(group), geometry.endOf(group))) {
      system += run.length();
    }
    descriptor.set(Descriptor.FREE_BLOCKS, blocks.limit(group) - system);
    descriptor.set(Descriptor.FREE_INODES, geometry.inodesPerGroup);
    boolean hostsOthers = io.has(FeatureFlag.FLEX_BG) && system > geometry.headOf(group).length();
    if (!io.hasGroupChecksums || hostsOthers || group == geometry.groups - 1) {
      blocks.write(descriptor, blocks.unused(group));
    }
    if (!io.hasGroupChecksums) {
      StoredBitmaps inodes = volume.allocator.inodeBitmaps();
      inodes.write(descriptor, inodes.unused(group));
    }
    volume.groups.store(descriptor);
  }

  private void makeInodes() throws IOException {
    Inode root = volume.allocator.takeInode(Inode.ROOT, NodeType.DIRECTORY.modeBits());
    for (long number = 1; number < Geometry.OLD_FIRST_INODE; number++) {
      if (number != Inode.ROOT) {
        Inode reserved = volume.allocator.takeInode(number, 0);
        reserved.setLinks(0);
        volume.inodes.store(reserved, WriteOrder.INODE);
      }
    }
    Inode lost =
        volume.allocator.takeInode(Geometry.OLD_FIRST_INODE, NodeType.DIRECTORY.modeBits());
    makeDirectory(root, 0755, 3, 1);
    makeDirectory(lost, 0700, 2, plan.lostAndFoundBlocks());
    volume.directories.add(root, Entry.of("lost+found".getBytes(US_ASCII), lost));
    if (io.has(FeatureFlag.RESIZE_INODE)) {
      makeResizeInode(ownFile(Inode.RESIZE));
    }
    if (plan.journalBlocks() > 0) {
      makeJournal(ownFile(Inode.JOURNAL));
    }
    if (plan.orphanFileBlocks() > 0) {
      makeOrphanFile(ownFile(volume.allocator.takeInode(0).number));
    }
  }

  private void makeDirectory(Inode directory, int mode, int links, int blocks) throws IOException {
    Attributes.change(
        directory, Stat.builder(NodeType.DIRECTORY).mode(mode).modified(now).build(), now);
    directory.setLinks(links);
    volume.directories.blocks.initialize(directory, Inode.ROOT, false);
    for (int i = 1; i < blocks; i++) {
      volume.directories.blocks.append(directory, List.of());
    }
    volume.inodes.store(directory, WriteOrder.INODE);
  }

  /** The reserved descriptor blocks serve as its tables, and each lists its own backups. */
  private void makeResizeInode(Inode inode) throws IOException {
    long fanOut = io.blockSize / 4;
    List<Long> backups = new ArrayList<>();
    for (int group = 1; group < geometry.groups; group++) {
      if (geometry.hasSuperblock(group)) {
        backups.add(geometry.descriptorsAt(group));
      }
    }
    ByteBuffer top = io.newBlock();
    for (int i = 0; i < geometry.reservedDescriptorBlocks; i++) {
      long index = (long) geometry.descriptorBlocks + i;
      ByteBuffer table = io.newBlock();
      for (long start : backups) {
        table.putInt((int) (start + index));
      }
      long block = geometry.descriptorsAt(0) + index;
      top.putInt(4 * (int) (index % fanOut), (int) block);
      if (backups.isEmpty()) {
        clear(new Run(block, 1));
      } else {
        io.blocks.writeBytes(block * io.blockSize, table.clear());
      }
    }
    inode.setAllocated(geometry.reservedDescriptorBlocks * (1L + backups.size()) * io.blockSize);
    long block = volume.allocator.takeBlock(inode);
    io.write(block, top, WriteOrder.DATA);
    inode.data.putInt(Inode.RESIZE_TABLE_AT, (int) block);
    inode.setSize((12 + fanOut + fanOut * fanOut) * io.blockSize);
    volume.inodes.store(inode, WriteOrder.INODE);
  }

  private void makeJournal(Inode inode) throws IOException {
    List<Run> runs = allocate(inode, plan.journalBlocks());
    for (Run run : runs) {
      clear(run); // An old log could have the very sequence numbers that the new one will.
    }
    io.write(runs.get(0).start(), Journal.newHeader(io, plan.journalBlocks()), WriteOrder.DATA);
    ByteBuffer backup = ByteBuffer.allocate(Inode.MAP_SIZE + 8).order(LITTLE_ENDIAN);
    backup
        .put(0, inode.data, Inode.MAP_AT, Inode.MAP_SIZE)
        .putInt(Inode.MAP_SIZE + 4, (int) inode.size());
    superblock.setBytes(Superblock.JOURNAL_BACKUP_AT, backup.array());
    superblock.set(Superblock.JOURNAL_BACKUP_TYPE, 1);
    superblock.set(Superblock.JOURNAL_INODE, inode.number);
  }

  private void makeOrphanFile(Inode inode) throws IOException {
    for (Run run : allocate(inode, plan.orphanFileBlocks())) {
      for (long block = run.start(); block < run.end(); block++) {
        io.write(block, volume.orphans.seal(inode, block, io.newBlock()), WriteOrder.DATA);
      }
    }
    superblock.set(Superblock.ORPHAN_FILE_INODE, inode.number);
  }

  private Inode ownFile(long number) {
    Inode inode = Inode.fresh(io, number, NodeType.FILE.modeBits());
    Attributes.change(inode, Stat.builder(NodeType.FILE).mode(0600).modified(now).build(), now);
    return inode;
  }

  /** Gives a file blocks, which it does not write, and stores it. */
  private List<Run> allocate(Inode inode, long blocks) throws IOException {
    BlockMap map = volume.contents.newMap();
    volume.contents.startMap(inode, map);
    List<Run> runs = new ArrayList<>();
    for (long index = 0, goal = 0; index < blocks; ) {
      Run run = volume.allocator.takeBlocks(inode, goal, blocks - index);
      map.put(inode, index, run);
      runs.add(run);
      index += run.length();
      goal = run.end();
    }
    inode.setSize(blocks * io.blockSize);
    volume.inodes.store(inode, WriteOrder.INODE);
    return runs;
  }

  private void writeBackups(int group) throws IOException {
    if (geometry.hasSuperblock(group)) {
      ByteBuffer block = io.newBlock();
      superblock.set(Superblock.GROUP, Math.min(group, 0xFFFF));
      superblock.setClean(false);
      superblock.writeOver(block, 0);
      io.blocks.writeBytes(geometry.superblockOf(group) * io.blockSize, block);
    }
    Run table = geometry.descriptorsIn(group);
    long from = geometry.descriptorBlockOf((int) table.start() * geometry.descriptorsPerBlock);
    if (from != geometry.descriptorsAt(group)) {
      io.blocks.copyBytes(
          from * io.blockSize,
          geometry.descriptorsAt(group) * io.blockSize,
          table.length() * io.blockSize);
    }
  }

  private void clear(Run blocks) throws IOException {
    if (!blank) {
      io.blocks.zeroSparsely(blocks.start() * io.blockSize, blocks.length() * io.blockSize);
    }
  }
}
