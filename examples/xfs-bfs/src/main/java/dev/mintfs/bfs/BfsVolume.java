package dev.mintfs.bfs;

import static dev.mintfs.bfs.Bfs.BLOCK;
import static dev.mintfs.bfs.RootDirectory.NAMES;

import dev.mintfs.bfs.InodeTable.Inode;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.parts.Run;
import dev.mintfs.xfs.Blocks;
import dev.mintfs.xfs.Capabilities;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.Options;
import dev.mintfs.xfs.Space;
import dev.mintfs.xfs.Stat;
import dev.mintfs.xfs.Volume;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.BitSet;

/** A mounted volume. Whatever gives up a name or blocks syncs, so that they are safe to reuse. */
record BfsVolume(Blocks blocks, InodeTable inodes, RootDirectory names, Options options)
    implements Volume {
  // Ranks, in the order in which changes reach the disk. Data has rank 0.
  private static final int INODE = 1;
  private static final int NEW_NAME = 2;
  private static final int OLD_NAME = 4;
  private static final int UNLINK = 5;

  @Override
  public Capabilities capabilities() {
    return Capabilities.of(Feature.WRITE, Feature.POSIX_ATTRIBUTES, Feature.ACCESS_TIME)
        .with(Feature.SURVIVES_POWER_CUT)
        .withMaxNameLength(RootDirectory.NAME)
        .withMaxFileSize(0xFFFFFFFFL);
  }

  @Override
  public String type() {
    return "BFS";
  }

  @Override
  public long root() {
    return InodeTable.ROOT;
  }

  @Override
  public void list(long directory, long cursor, EntryVisitor visitor) throws IOException {
    names.list(cursor, visitor);
  }

  @Override
  public Stat stat(long node) throws IOException {
    return inodes.read(node).stat();
  }

  @Override
  public void read(long file, long position, ByteBuffer buffer) throws IOException {
    blocks.readBytes(inodes.read(file).offset() + position, buffer);
  }

  @Override
  public Space space() throws IOException {
    long total = (inodes.end() - inodes.start()) / BLOCK;
    long free = inodes.freeBlocks(NONE).cardinality();
    return new Space(BLOCK, total, free, inodes.count(), inodes.freeNodes().cardinality());
  }

  @Override
  public void checkRoom(long size, long replaced) throws IOException {
    place(size, inodes.freeBlocks(replaced));
  }

  @Override
  public long create(long directory, String name, Stat initial) throws IOException {
    byte[] bytes = NAMES.bytesOfNew(name);
    long slot = names.slotFor(name);
    long node = inodes.freeNodes().nextSetBit(InodeTable.ROOT + 1);
    if (node < 0) {
      throw new MintException(ErrorCode.ENOSPC, "no free inode");
    }
    inodes.write(node, 0, initial, INODE);
    names.put(slot, bytes, node, NEW_NAME);
    return node;
  }

  @Override
  public void write(long file, long position, ByteBuffer buffer) throws IOException {
    store(file, Math.max(stat(file).size(), position + buffer.remaining()), position, buffer);
  }

  @Override
  public void truncate(long file, long size) throws IOException {
    store(file, size, size, ByteBuffer.allocate(0));
  }

  @Override
  public void setAttributes(long node, Stat wanted) throws IOException {
    inodes.write(node, inodes.read(node).offset(), wanted, INODE);
  }

  @Override
  public void rename(long from, String fromName, long to, String toName) throws IOException {
    byte[] bytes = NAMES.bytesOfNew(toName);
    long node = lookup(from, fromName);
    long replaced = lookup(to, toName);
    if (replaced == NONE) {
      names.put(names.slotFor(fromName), bytes, node, OLD_NAME);
      blocks.sync();
    } else {
      addLinks(node, 1, INODE); // a cut may leave both names
      names.put(names.slotFor(toName), bytes, node, NEW_NAME);
      addLinks(replaced, -1, UNLINK);
      remove(from, fromName);
    }
  }

  @Override
  public void remove(long directory, String name) throws IOException {
    long node = lookup(directory, name);
    names.put(names.slotFor(name), new byte[0], 0, OLD_NAME);
    addLinks(node, -1, UNLINK);
    blocks.sync();
  }

  @Override
  public void release(long node) throws IOException {
    inodes.free(node, UNLINK);
    blocks.sync();
  }

  /** Gives a file a size and writes to it. A file that cannot grow where it lies is moved. */
  private void store(long file, long size, long position, ByteBuffer buffer) throws IOException {
    Inode old = inodes.read(file);
    long kept = old.stat().size();
    long allocated = (size + BLOCK - 1) / BLOCK * BLOCK;
    long offset = old.offset();
    if (allocated > old.stat().allocated()) {
      BitSet free = inodes.freeBlocks(NONE);
      if ((long) free.nextClearBit((int) (old.end() / BLOCK)) * BLOCK < offset + allocated) {
        offset = place(allocated, free);
        blocks.copyBytes(old.offset(), offset, kept);
      }
    }
    blocks.zero(offset + kept, Math.max(0, position - kept));
    blocks.writeBytes(offset + position, buffer);
    Stat.Builder stat = old.stat().toBuilder().size(size).allocated(allocated);
    inodes.write(file, offset, stat.modified(options.now()).build(), INODE);
    boolean trimmed = allocated < old.stat().allocated(); // Linux leaves spare blocks
    if (old.offset() != 0 && (size < kept || offset != old.offset() || trimmed)) {
      blocks.sync();
    }
  }

  /** Returns the offset of the longest free run, where a file has the most room to grow. */
  private static long place(long size, BitSet free) throws MintException {
    Run best = new Run(0, 0);
    for (int at = free.nextSetBit(0); at >= 0; at = free.nextSetBit(free.nextClearBit(at))) {
      Run run = new Run(at, free.nextClearBit(at) - at);
      best = run.length() > best.length() ? run : best;
    }
    if (size > best.length() * BLOCK) {
      throw new MintException(ErrorCode.ENOSPC, "no free run of " + size + " bytes");
    }
    return best.start() * BLOCK;
  }

  private void addLinks(long node, int more, int rank) throws IOException {
    Inode inode = inodes.read(node);
    Stat stat = inode.stat().toBuilder().links(inode.stat().links() + more).build();
    inodes.write(node, inode.offset(), stat, rank);
  }
}
