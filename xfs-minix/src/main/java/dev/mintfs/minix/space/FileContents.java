package dev.mintfs.minix.space;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.minix.layout.Inode;
import dev.mintfs.minix.layout.InodeTable;
import dev.mintfs.minix.layout.Superblock;
import dev.mintfs.minix.layout.VolumeIo;
import dev.mintfs.minix.layout.WriteOrder;
import dev.mintfs.xfs.Volume;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * The bytes of files. What lies past a file's end is never trusted to be zero, because other
 * systems and interrupted writes leave data there: it is cleared when the file grows over it.
 */
public final class FileContents {
  private static final byte[] ZEROS = new byte[4096];

  private final VolumeIo io;
  private final WriteOrder order;
  private final InodeTable inodes;
  private final Allocator allocator;
  private final ZoneMap map;
  private final long sizeLimit;

  public FileContents(
      VolumeIo io, WriteOrder order, InodeTable inodes, Allocator allocator, ZoneMap map) {
    this.io = io;
    this.order = order;
    this.inodes = inodes;
    this.allocator = allocator;
    this.map = map;
    sizeLimit = io.superblock.sizeLimit();
  }

  /** Fills the rest of the buffer from a range within the file. */
  public void read(Inode inode, long position, ByteBuffer buffer) throws IOException {
    int limit = buffer.limit();
    long end = position + buffer.remaining();
    try {
      while (position < end) {
        Run run = runAt(inode, position, end);
        int within = (int) (position % io.zoneSize);
        int length = (int) Math.min(end - position, run.length() * io.zoneSize - within);
        buffer.limit(buffer.position() + length);
        if (run.isHole()) {
          while (buffer.hasRemaining()) {
            buffer.put(ZEROS, 0, Math.min(ZEROS.length, buffer.remaining()));
          }
        } else {
          long offset = io.offsetOf(run.start()) + within;
          io.requirePresent(inode, offset + length);
          io.blocks.readBytes(offset, buffer);
        }
        position += length;
      }
    } finally {
      buffer.limit(limit);
    }
  }

  /** Shows the stored runs from a position to the file's end. */
  public void map(Inode inode, long position, Volume.RunVisitor visitor) throws IOException {
    while (position < inode.size) {
      Run run = runAt(inode, position, inode.size);
      long within = position % io.zoneSize;
      long length = Math.min(inode.size - position, run.length() * io.zoneSize - within);
      if (!run.isHole()) {
        long offset = io.offsetOf(run.start()) + within;
        io.requirePresent(inode, offset + length);
        if (!visitor.visit(position, length, offset)) {
          return;
        }
      }
      position += length;
    }
  }

  /** Returns the zones that writing a range, which is not empty, would take. */
  public long zonesToWrite(Inode inode, long position, long length) throws IOException {
    requireFits(position + length);
    return map.missing(inode, position / io.zoneSize, io.zonesIn(position + length));
  }

  /** Writes the rest of the buffer as an operation of its own. */
  public void write(Inode inode, long position, ByteBuffer buffer, long now) throws IOException {
    long zones = zonesToWrite(inode, position, buffer.remaining());
    long oldSize = inode.size;
    allocator.begin(zones);
    put(inode, position, buffer, zones);
    if (inode.touch(now) || zones > 0 || inode.size != oldSize) {
      inodes.store(inode, WriteOrder.INODE);
    }
  }

  /**
   * Writes the rest of the buffer within an operation. The caller stores the inode.
   *
   * @param zones what {@link #zonesToWrite} said, and the operation began with
   */
  public void put(Inode inode, long position, ByteBuffer buffer, long zones) throws IOException {
    int limit = buffer.limit();
    long end = position + buffer.remaining();
    boolean wasEmpty = hasNoZones(inode);
    boolean done = false;
    try {
      clear(inode, inode.size, position);
      while (position < end) {
        position += putRun(inode, position, end, buffer);
      }
      done = true;
    } finally {
      buffer.limit(limit);
      if (!done) {
        map.forgetCount(inode);
      }
    }
    inode.size = Math.max(inode.size, end);
    if (wasEmpty) {
      map.setCount(inode, zones);
    } else {
      map.addToCount(inode, zones);
    }
  }

  /** Cuts or extends a file as an operation of its own. */
  public void truncate(Inode inode, long size, long now) throws IOException {
    if (size < inode.size) {
      map.verify(inode);
      allocator.begin(0);
      inode.touch(now);
      shrink(inode, size);
      return;
    }
    requireFits(size);
    order.begin();
    clear(inode, inode.size, size);
    inode.size = size;
    inode.touch(now);
    inodes.store(inode, WriteOrder.INODE);
  }

  /** Frees a verified inode that has no name, and its zones, within an operation. */
  public void delete(Inode inode) throws IOException {
    List<ZoneMap.Branch> branches = inode.hasContents() ? map.detach(inode, 0) : List.of();
    inodes.store(new Inode(inode.number), WriteOrder.UNLINK);
    map.release(inode, branches);
    allocator.inodes().release(inode.number);
  }

  public void requireFits(long size) throws MintException {
    if (size > sizeLimit) {
      throw new MintException(
          ErrorCode.EFBIG, "file too large: this volume's files end at " + sizeLimit + " bytes");
    }
  }

  private void shrink(Inode inode, long size) throws IOException {
    inode.size = size;
    if (size > 0) {
      // The kept zones are about to change, which must not show under the old size.
      inodes.store(inode, WriteOrder.INODE);
      order.barrier();
      clear(inode, size, io.offsetOf(io.zonesIn(size)));
    }
    List<ZoneMap.Branch> branches = map.detach(inode, io.zonesIn(size));
    inodes.store(inode, WriteOrder.INODE);
    map.release(inode, branches);
  }

  /** Writes as much as goes into one run of zones, and returns how much that was. */
  private int putRun(Inode inode, long position, long end, ByteBuffer buffer) throws IOException {
    long index = position / io.zoneSize;
    int within = (int) (position % io.zoneSize);
    Run run = runAt(inode, position, end);
    boolean fresh = run.isHole();
    if (fresh) {
      Run before = index == 0 ? run : map.run(inode, index - 1, 1);
      run = allocator.takeZones(before.isHole() ? 0 : before.end(), run.length());
    }
    long start = io.offsetOf(run.start());
    int length = (int) Math.min(end - position, run.length() * io.zoneSize - within);
    buffer.limit(buffer.position() + length);
    if (fresh) {
      zero(start, start + within);
      io.blocks.appendBytes(start + within, buffer);
      long written = Superblock.ceilDiv((long) within + length, io.blockSize) * io.blockSize;
      zero(start + written, io.offsetOf(run.end()));
      map.attach(inode, index, run);
    } else if (position + length >= inode.size) {
      io.blocks.appendBytes(start + within, buffer);
    } else {
      io.blocks.writeBytes(start + within, buffer);
    }
    return length;
  }

  /** Zeroes whatever zones a file has in a range. */
  private void clear(Inode inode, long from, long to) throws IOException {
    while (from < to) {
      Run run = runAt(inode, from, to);
      long within = from % io.zoneSize;
      long length = Math.min(to - from, run.length() * io.zoneSize - within);
      if (!run.isHole()) {
        long offset = io.offsetOf(run.start()) + within;
        io.requirePresent(inode, offset + length);
        zero(offset, offset + length);
      }
      from += length;
    }
  }

  private void zero(long from, long to) throws IOException {
    if (from < to) {
      io.blocks.zero(from, to - from);
    }
  }

  private Run runAt(Inode inode, long position, long end) throws IOException {
    long index = position / io.zoneSize;
    return map.run(inode, index, io.zonesIn(end) - index);
  }

  private static boolean hasNoZones(Inode inode) {
    for (long zone : inode.zones) {
      if (zone != 0) {
        return false;
      }
    }
    return true;
  }
}
