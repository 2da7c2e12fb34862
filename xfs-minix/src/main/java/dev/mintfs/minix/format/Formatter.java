package dev.mintfs.minix.format;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.Unit;
import dev.mintfs.minix.directory.Directories;
import dev.mintfs.minix.layout.Inode;
import dev.mintfs.minix.layout.InodeTable;
import dev.mintfs.minix.layout.Superblock;
import dev.mintfs.minix.layout.VolumeIo;
import dev.mintfs.minix.layout.WriteOrder;
import dev.mintfs.minix.space.StoredBitmap;
import dev.mintfs.parts.Bitmap;
import dev.mintfs.parts.Run;
import dev.mintfs.xfs.NodeType;
import java.io.IOException;
import java.nio.ByteBuffer;

/** Writes an empty volume. The old signatures go first and the new superblock comes last. */
public final class Formatter {
  private final FormatPlan plan;
  private final Superblock superblock;
  private final VolumeIo io;

  public Formatter(Bio bio, Di di, FormatPlan plan) throws IOException {
    this.plan = plan;
    superblock = plan.fit(di.sizeInBytes(), di.logicalSectorSize());
    io = new VolumeIo(bio, di, superblock);
  }

  public void format(long now) throws IOException {
    long bootBlocks = (long) Superblock.INODE_MAP_BLOCK * io.blockSize;
    io.blocks.zeroSparsely(0, bootBlocks);
    io.barrier();

    io.blocks.zeroSparsely(bootBlocks, io.offsetOf(superblock.firstZone() + 1) - bootBlocks);
    writeBitmap(Superblock.INODE_MAP_BLOCK, superblock.inodeMapBlocks(), superblock.inodes() + 1);
    writeBitmap(
        superblock.zoneMapBlock(),
        superblock.zoneMapBlocks(),
        superblock.bitOf(superblock.zones()));
    writeRoot(now);
    io.barrier();

    Unit unit = io.bio.read(io.di, Superblock.sector(io.di), Superblock.unitSize(io.di));
    superblock.store(Superblock.view(unit));
    io.bio.markModified(unit);
  }

  /** Sets the reserved bit, the root's, and all from {@code end} on, except for MINIX 2. */
  private void writeBitmap(long firstBlock, int blocks, long end) throws IOException {
    long bits = blocks * superblock.bitsPerBlock();
    Bitmap bitmap = new StoredBitmap(io, plan.bitOrder, true, firstBlock, bits);
    bitmap.fill(new Run(0, 2), true);
    if (!plan.forMinix2) {
      bitmap.fill(new Run(end, bits - end), true);
    }
  }

  private void writeRoot(long now) throws IOException {
    ByteBuffer entries = Directories.empty(superblock, plan.entrySize, Inode.ROOT, Inode.ROOT);
    Inode root = new Inode(Inode.ROOT);
    root.mode = NodeType.DIRECTORY.modeBits() | plan.rootMode;
    root.links = 2;
    root.size = entries.remaining();
    root.accessed = now;
    root.touch(now);
    root.zones[0] = superblock.firstZone();
    io.blocks.appendBytes(io.offsetOf(root.zones[0]), entries);
    new InodeTable(io).store(root, WriteOrder.DATA);
  }
}
