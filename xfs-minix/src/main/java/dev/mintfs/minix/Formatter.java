package dev.mintfs.minix;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.Unit;
import dev.mintfs.xfs.NodeType;
import java.io.IOException;
import java.nio.ByteBuffer;

/** Writes an empty volume. The old signatures go first and the new superblock comes last. */
final class Formatter {
  private final Blueprint blueprint;
  private final Superblock superblock;
  private final Disk disk;

  Formatter(Bio bio, Di di, Blueprint blueprint) throws IOException {
    this.blueprint = blueprint;
    superblock = blueprint.fit(di.sizeInBytes(), di.logicalSectorSize());
    disk = new Disk(bio, di, superblock);
  }

  void format(long now) throws IOException {
    long bootBlocks = (long) Superblock.INODE_MAP_BLOCK * disk.blockSize;
    disk.blocks.zeroSparsely(0, bootBlocks);
    disk.bio.syncDrv(disk.di);

    disk.blocks.zeroSparsely(bootBlocks, disk.offsetOf(superblock.firstZone() + 1) - bootBlocks);
    writeBitmap(Superblock.INODE_MAP_BLOCK, superblock.inodeMapBlocks(), superblock.inodes() + 1);
    writeBitmap(
        superblock.zoneMapBlock(),
        superblock.zoneMapBlocks(),
        superblock.bitOf(superblock.zones()));
    writeRoot(now);
    disk.bio.syncDrv(disk.di);

    Unit unit = disk.bio.read(disk.di, Superblock.sector(disk.di), Superblock.unitSize(disk.di));
    superblock.store(Superblock.view(unit));
    disk.bio.markModified(unit);
  }

  /** Sets the reserved bit, the root's, and all from {@code end} on. */
  private void writeBitmap(long firstBlock, int blocks, long end) throws IOException {
    int bits = (int) superblock.bitsPerBlock();
    setBits(firstBlock, 0, 2);
    for (long block = end / bits; block < blocks; block++) {
      setBits(firstBlock + block, (int) Math.max(0, end - block * bits), bits);
    }
  }

  private void setBits(long block, int from, int to) throws IOException {
    Unit unit = disk.blocks.read(block);
    blueprint.bitOrder.fill(unit.data(), from, to, true);
    disk.bio.markModified(unit);
  }

  private void writeRoot(long now) throws IOException {
    ByteBuffer entries = Directories.empty(superblock, blueprint.entrySize, Inode.ROOT, Inode.ROOT);
    Inode root = new Inode(Inode.ROOT);
    root.mode = NodeType.DIRECTORY.modeBits() | blueprint.rootMode;
    root.links = 2;
    root.size = entries.remaining();
    root.accessed = now;
    root.touch(now);
    root.zones[0] = superblock.firstZone();
    disk.blocks.appendBytes(disk.offsetOf(root.zones[0]), entries);
    new InodeTable(disk).store(root, WriteOrder.DATA);
  }
}
