package dev.mintfs.bfs;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.xfs.Blocks;
import dev.mintfs.xfs.Evidence;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Options;
import dev.mintfs.xfs.PlannedFile;
import dev.mintfs.xfs.Stat;
import dev.mintfs.xfs.Volume;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;

/** The driver. Block 0 holds a magic number and the offsets of the first and last byte of data. */
public final class Bfs implements Xfs {
  static final int BLOCK = 512;
  private static final int MAGIC = 0x1BADFACE;

  @Override
  public String name() {
    return "bfs";
  }

  @Override
  public int bioVersion() {
    return 3;
  }

  @Override
  public int bioRevision() {
    return 0;
  }

  @Override
  public Evidence probe(Bio bio, Di di) throws IOException {
    boolean fits = di.physicalSectorSize() == BLOCK && di.size() > 0;
    boolean magic = fits && bio.read(di, 0, BLOCK).data().order(LITTLE_ENDIAN).getInt(0) == MAGIC;
    return magic ? Evidence.STRONG : Evidence.NONE;
  }

  @Override
  public Volume mount(Bio bio, Di di, Options options) throws IOException {
    ByteBuffer header = bio.read(di, 0, BLOCK).data().order(LITTLE_ENDIAN);
    long start = Integer.toUnsignedLong(header.getInt(4));
    long end = Math.min(Integer.toUnsignedLong(header.getInt(8)) + 1, di.sizeInBytes());
    if (start < 2 * BLOCK || start > Math.min(end - BLOCK, 65 * BLOCK)) {
      throw MintException.damaged("superblock: data from byte " + start + " to " + end);
    }
    InodeTable inodes = new InodeTable(new Blocks(bio, di, 0, BLOCK), start, end);
    return new BfsVolume(inodes.blocks(), inodes, new RootDirectory(inodes, options), options);
  }

  @Override
  public List<String> formatTypes() {
    return List.of("bfs");
  }

  @Override
  public void format(Bio bio, Di di, String type, Options options, List<PlannedFile> contents)
      throws IOException {
    long end = di.sizeInBytes();
    long wanted = Math.max(end >> 13, contents.size() + 1);
    long count = Math.min(512, (wanted / 32 + 1) * 32); // 32 names fill a block
    long start = BLOCK + count * InodeTable.SIZE;
    long names = count * RootDirectory.SLOT;
    if (di.physicalSectorSize() != BLOCK || end <= start + names || end > 1L << 32) {
      throw new MintException(ErrorCode.EINVAL, "the size or sector size does not suit BFS");
    }
    Blocks blocks = new Blocks(bio, di, 0, BLOCK);
    blocks.zero(0, start + names);
    ByteBuffer header = ByteBuffer.allocate(28).order(LITTLE_ENDIAN);
    header.putInt(MAGIC).putInt((int) start).putInt((int) (end - 1));
    blocks.writeBytes(0, header.putLong(-1).putLong(-1).flip()); // no compaction is under way
    InodeTable inodes = new InodeTable(blocks, start, end);
    Stat.Builder empty = Stat.builder(NodeType.DIRECTORY).links(2).allocated(names);
    inodes.write(InodeTable.ROOT, start, empty.build(), 0);
    RootDirectory root = new RootDirectory(inodes, options);
    root.put(0, new byte[] {'.'}, InodeTable.ROOT, 0);
    root.put(RootDirectory.SLOT, new byte[] {'.', '.'}, InodeTable.ROOT, 0);
  }
}
