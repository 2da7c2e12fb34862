package dev.mintfs.minix.space;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.minix.layout.Inode;
import dev.mintfs.minix.layout.InodeTable;
import dev.mintfs.minix.layout.VolumeIo;
import dev.mintfs.minix.layout.WriteOrder;
import dev.mintfs.parts.FileData;
import dev.mintfs.parts.FileMap;
import dev.mintfs.parts.Run;
import dev.mintfs.xfs.Volume;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * The bytes of files. What lies past a file's end is never trusted to be zero, because other
 * systems and interrupted writes leave data there: it is cleared when the file grows over it.
 */
public final class FileContents {

  private final VolumeIo io;
  private final VolumeState state;
  private final InodeTable inodes;
  private final Allocator allocator;
  private final ZoneMap map;
  private final FileData data;
  private final long sizeLimit;

  public FileContents(
      VolumeIo io, VolumeState state, InodeTable inodes, Allocator allocator, ZoneMap map) {
    this.io = io;
    this.state = state;
    this.inodes = inodes;
    this.allocator = allocator;
    this.map = map;
    data = new FileData(io.blocks, 0);
    sizeLimit = io.superblock.sizeLimit();
  }

  /** Fills the rest of the buffer from a range within the file. */
  public void read(Inode inode, long position, ByteBuffer buffer) throws IOException {
    data.read(new Zones(inode), position, buffer);
  }

  /** Shows the stored runs from a position to the file's end. */
  public void map(Inode inode, long position, Volume.RunVisitor visitor) throws IOException {
    data.map(new Zones(inode), position, inode.size, visitor);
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
    long end = position + buffer.remaining();
    boolean wasEmpty = hasNoZones(inode);
    boolean done = false;
    try {
      FileMap file = new Zones(inode);
      data.zero(file, inode.size, position);
      data.write(file, position, buffer, end >= inode.size);
      done = true;
    } finally {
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
    state.begin();
    data.zero(new Zones(inode), inode.size, size);
    inode.size = size;
    inode.touch(now);
    inodes.store(inode, WriteOrder.INODE);
  }

  /** Frees a verified inode that has no name, and its zones, within an operation. */
  public void delete(Inode inode) throws IOException {
    List<ZoneMap.Branch> branches = inode.hasContents() ? map.detach(inode, 0) : List.of();
    inodes.store(new Inode(inode.number), WriteOrder.UNLINK);
    map.release(inode, branches, inodes.isPostponed(inode));
    allocator.inodes().release(new Run(inode.number, 1));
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
      io.barrier();
      data.zero(new Zones(inode), size, io.offsetOf(io.zonesIn(size)));
    }
    List<ZoneMap.Branch> branches = map.detach(inode, io.zonesIn(size));
    inodes.store(inode, WriteOrder.INODE);
    map.release(inode, branches, false);
  }

  private static boolean hasNoZones(Inode inode) {
    for (long zone : inode.zones) {
      if (zone != 0) {
        return false;
      }
    }
    return true;
  }

  /** The zones of one file, in bytes. */
  private final class Zones implements FileMap {
    private final Inode inode;

    Zones(Inode inode) {
      this.inode = inode;
    }

    @Override
    public Run locate(long position, long length) throws IOException {
      long within = position % io.zoneSize;
      Run zones = map.run(inode, position / io.zoneSize, io.zonesIn(within + length));
      long bytes = Math.min(length, io.offsetOf(zones.length()) - within);
      if (zones.start() == 0) {
        return Run.hole(bytes);
      }
      Run run = new Run(io.offsetOf(zones.start()) + within, bytes);
      io.requirePresent(inode, run.end());
      return run;
    }

    @Override
    public void fill(long position, ByteBuffer buffer) throws IOException {
      long index = position / io.zoneSize;
      long within = position % io.zoneSize;
      long before = index == 0 ? 0 : map.zone(inode, index - 1);
      Run zones =
          allocator.takeZones(
              before == 0 ? 0 : before + 1, io.zonesIn(within + buffer.remaining()));
      data.writeFresh(
          new Run(io.offsetOf(zones.start()), io.offsetOf(zones.length())), within, buffer);
      map.attach(inode, index, zones);
    }
  }
}
