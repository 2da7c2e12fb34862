package dev.mintfs.minix.layout;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.bio.Unit;
import dev.mintfs.parts.Barriers;
import dev.mintfs.xfs.Blocks;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A drive, seen as the blocks and zones of one volume and in its byte order. */
public final class VolumeIo implements Barriers {
  public final Bio bio;
  public final Di di;
  public final Superblock superblock;
  public final Version version;
  public final Blocks blocks;
  public final int blockSize;
  public final int zoneSize;

  /** The zone after the last that is both mapped and on the drive. A cut image has fewer. */
  public final long presentZones;

  private final long firstZone;
  private final long endZone;
  private long barriers;

  /** The table, once it has postponed an inode. */
  @Nullable InodeTable postponing;

  public VolumeIo(Bio bio, Di di, Superblock superblock) throws IOException {
    superblock.requireSound();
    this.bio = bio;
    this.di = di;
    this.superblock = superblock;
    version = superblock.version();
    blockSize = superblock.blockSize();
    zoneSize = superblock.zoneSize();
    firstZone = superblock.firstZone();
    endZone = superblock.mappedZones();
    presentZones = Math.min(endZone, di.sizeInBytes() / zoneSize);
    if (blockSize < di.logicalSectorSize()) {
      throw new MintException(
          ErrorCode.EMEDIUMTYPE,
          "Minix blocks of "
              + blockSize
              + " bytes are smaller than the drive's sectors of "
              + di.logicalSectorSize());
    }
    if (offsetOf(firstZone) >= di.sizeInBytes()) {
      throw MintException.damaged("the drive ends before the first data zone, " + firstZone);
    }
    blocks = new Blocks(bio, di, 0, blockSize);
  }

  /** Reads an unsigned field of two or four bytes. */
  public static long get(ByteBuffer data, int at, int width) {
    return width == 2 ? data.getChar(at) : Integer.toUnsignedLong(data.getInt(at));
  }

  /** Writes an unsigned field of two or four bytes. */
  public static void put(ByteBuffer data, int at, int width, long value) {
    if (width == 2) {
      data.putChar(at, (char) value);
    } else {
      data.putInt(at, (int) value);
    }
  }

  @Override
  public void barrier() throws IOException {
    if (postponing != null) {
      postponing.catchUp();
    }
    bio.syncDrv(di);
    barriers++;
  }

  @Override
  public long barriersPassed() {
    return barriers;
  }

  /** Returns a block's bytes, which are valid until the next call of the cache. */
  public ByteBuffer read(long block) throws IOException {
    return view(blocks.read(block));
  }

  public ByteBuffer view(Unit unit) {
    return unit.data().order(superblock.order());
  }

  public long blockOf(long zone) {
    return zone << superblock.zoneShift();
  }

  public long offsetOf(long zone) {
    return zone * zoneSize;
  }

  /** Returns how many zones it takes to hold so many bytes. */
  public long zonesIn(long bytes) {
    return Superblock.ceilDiv(bytes, zoneSize);
  }

  public long dataZones() {
    return endZone - firstZone;
  }

  public boolean isDataZone(long zone) {
    return zone >= firstZone && zone < endZone;
  }

  /** Returns whether a zone holds data and is on the drive. */
  public boolean isPresent(long zone) {
    return zone >= firstZone && zone < presentZones;
  }

  /** Returns a pointer of this inode if it is a hole or a data zone. */
  public long checked(Inode inode, long zone) throws MintException {
    if (zone != 0 && !isDataZone(zone)) {
      throw inode.damaged("zone " + zone + " is outside the data zones");
    }
    return zone;
  }

  /** Makes sure that the drive reaches up to a byte offset that this inode needs. */
  public void requirePresent(Inode inode, long end) throws MintException {
    if (end > di.sizeInBytes()) {
      throw inode.damaged("zone " + (end - 1) / zoneSize + " lies beyond the end of the drive");
    }
  }
}
