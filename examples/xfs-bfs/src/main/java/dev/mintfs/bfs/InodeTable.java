package dev.mintfs.bfs;

import static dev.mintfs.bfs.Bfs.BLOCK;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.time.Instant.ofEpochSecond;

import dev.mintfs.bio.MintException;
import dev.mintfs.xfs.Blocks;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.BitSet;

/**
 * The inodes, from block 1 to the data area, which is {@code start} to {@code end} in bytes. Each
 * has 32-bit fields: number, first and last block, last byte, type, mode, uid, gid, links, times.
 */
record InodeTable(Blocks blocks, long start, long end) {
  static final int ROOT = 2;
  static final int SIZE = 64;

  /** A file, which owns {@code stat.allocated()} bytes of the drive from {@code offset} on. */
  record Inode(long offset, Stat stat) {
    long end() {
      return offset + stat.allocated();
    }
  }

  long count() {
    return (start - BLOCK) / SIZE;
  }

  Inode read(long node) throws IOException {
    ByteBuffer in = blocks.readBytes(position(node), SIZE).order(LITTLE_ENDIAN);
    long offset = unsigned(in, 4) * BLOCK; // an empty file has no first block
    long allocated = offset == 0 ? 0 : (unsigned(in, 8) + 1) * BLOCK - offset;
    long size = offset == 0 ? 0 : unsigned(in, 12) + 1 - offset;
    boolean inside = offset == 0 || (offset >= start && offset + allocated <= end);
    if (in.getShort(0) == 0 || !inside || size < 0 || size > allocated) {
      throw MintException.damaged("inode " + node + " is free or has impossible blocks");
    }
    Stat.Builder stat = Stat.builder(node == ROOT ? NodeType.DIRECTORY : NodeType.FILE);
    stat.size(size).allocated(allocated).mode(in.getInt(20));
    stat.uid(in.getInt(24)).gid(in.getInt(28)).links(in.getInt(32));
    stat.accessed(ofEpochSecond(unsigned(in, 36))).modified(ofEpochSecond(unsigned(in, 40)));
    stat.changed(ofEpochSecond(unsigned(in, 44)));
    return new Inode(offset, stat.build());
  }

  void write(long node, long offset, Stat stat, int rank) throws IOException {
    long first = stat.allocated() == 0 ? 0 : offset;
    ByteBuffer out = ByteBuffer.allocate(SIZE).order(LITTLE_ENDIAN);
    out.putInt((int) node).putInt((int) (first / BLOCK));
    out.putInt((int) (Math.max(0, first + stat.allocated() - 1) / BLOCK));
    out.putInt((int) (first + stat.size() - 1)).putInt(node == ROOT ? 2 : 1);
    out.putInt(stat.type().modeBits() | stat.mode()).putInt(stat.uid()).putInt(stat.gid());
    out.putInt(stat.links()).putInt(seconds(stat.accessed()));
    out.putInt(seconds(stat.modified())).putInt(seconds(stat.changed()));
    blocks.writeBytes(position(node), out.clear(), rank);
  }

  void free(long node, int rank) throws IOException {
    blocks.writeBytes(position(node), ByteBuffer.allocate(SIZE), rank);
  }

  BitSet freeNodes() throws IOException {
    BitSet free = new BitSet();
    for (int node = ROOT; node < ROOT + count(); node++) {
      free.set(node, blocks.readBytes(position(node), 2).getShort() == 0);
    }
    return free;
  }

  /** BFS stores no map: a block is free if no inode, other than {@code ignored}, owns it. */
  BitSet freeBlocks(long ignored) throws IOException {
    BitSet free = new BitSet();
    free.set((int) ((start + BLOCK - 1) / BLOCK), (int) (end / BLOCK));
    BitSet unused = freeNodes();
    for (int node = ROOT; node < ROOT + count(); node++) {
      if (!unused.get(node) && node != ignored) {
        Inode file = read(node);
        free.clear((int) (file.offset / BLOCK), (int) (file.end() / BLOCK));
      }
    }
    return free;
  }

  private long position(long node) throws MintException {
    if (node < ROOT || node >= ROOT + count()) {
      throw MintException.damaged("inode " + node + " is outside the table");
    }
    return BLOCK + (node - ROOT) * SIZE;
  }

  private static long unsigned(ByteBuffer in, int at) {
    return Integer.toUnsignedLong(in.getInt(at));
  }

  private static int seconds(Instant time) {
    return (int) Math.max(0, Math.min(time.getEpochSecond(), 0xFFFFFFFFL));
  }
}
