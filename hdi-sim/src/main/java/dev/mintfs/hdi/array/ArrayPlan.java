package dev.mintfs.hdi.array;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.sector.Sectors;
import dev.mintfs.hdi.sector.Slice;
import dev.mintfs.xfs.Sizes;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleConsumer;

/** The settings of a new array, with superblocks of version 1.2. Setters return this plan. */
public final class ArrayPlan {
  private static final long DEFAULT_CHUNK = 512 << 10;
  private static final long MAX_CHUNK = 1 << 30;
  private static final long USUAL_OFFSET = 1 << 20;
  private static final long SMALL_OFFSET = 2 * Mark.BYTES;
  private static final long SMALL_MEMBER = 4 << 20;

  /** How much of each member's data is zeroed, so that no old volume shows through. */
  private static final int WIPED = 128 << 10;

  private final Level level;
  private long chunk;
  private String name = "";
  private boolean assumeClean;
  private DoubleConsumer progress = fraction -> {};

  private ArrayPlan(Level level) {
    this.level = level;
    chunk = level.isStriped() ? DEFAULT_CHUNK : 0;
  }

  /** Starts a plan. */
  public static ArrayPlan of(Level level) {
    return new ArrayPlan(level);
  }

  /** Sets the chunk of RAID 0 or 5: a power of two from 4 KiB to 1 GiB; 512 KiB by default. */
  public ArrayPlan chunk(long bytes) {
    if (!level.isStriped()) {
      throw new IllegalArgumentException("only RAID 0 and RAID 5 have chunks");
    }
    if (bytes < Mark.BYTES || bytes > MAX_CHUNK || Long.bitCount(bytes) != 1) {
      throw new IllegalArgumentException(
          "a chunk is a power of two from 4 KiB to 1 GiB, not " + bytes + " bytes");
    }
    chunk = bytes;
    return this;
  }

  /** Sets the array's name, of up to 32 bytes. */
  public ArrayPlan name(String name) {
    if (name.getBytes(UTF_8).length > SuperblockV1.NAME_BYTES) {
      throw new IllegalArgumentException("an array's name has at most 32 bytes");
    }
    this.name = name;
    return this;
  }

  /** Promises that the disks hold only zeros, which saves reading them for copies or parity. */
  public ArrayPlan assumeClean(boolean assumeClean) {
    this.assumeClean = assumeClean;
    return this;
  }

  /** Sets who is told how far the making of copies or parity has come, from 0 to 1. */
  public ArrayPlan progress(DoubleConsumer progress) {
    this.progress = Objects.requireNonNull(progress);
    return this;
  }

  /**
   * Makes the disks the members of a new array, in this order, whatever they hold. They are closed
   * with the array, but stay open if this fails. Nothing is written if any disk will not do.
   */
  public ArrayDisk create(List<? extends Disk> disks) throws IOException {
    if (disks.size() < 2 || disks.size() > Shape.MAX_ROLES) {
      throw new IllegalArgumentException("an array has 2 to " + Shape.MAX_ROLES + " members");
    }
    if (new HashSet<>(disks).size() < disks.size()) {
      throw new IllegalArgumentException("a disk is given twice");
    }
    long shortest = disks.stream().mapToLong(Disk::sizeInBytes).min().orElseThrow();
    long offset = shortest < SMALL_MEMBER ? SMALL_OFFSET : USUAL_OFFSET;
    long grain = Math.max(chunk, Mark.BYTES);
    long used = (shortest - offset) / grain * grain;
    int longer = 0;
    for (Disk disk : disks) {
      requireFit(disk, offset + grain);
      longer += disk.sizeInBytes() - offset >= used + grain ? 1 : 0;
    }
    // Old kernels refuse a stated layout of zones, so it is stated only where it matters.
    int layout =
        level == Level.RAID5 ? Shape.LEFT_SYMMETRIC : longer > 1 ? Shape.ORIGINAL_ZONES : 0;
    // A linear array rounds its members to its chunk, and so to sectors of any size.
    long stated = level == Level.LINEAR ? grain : chunk;
    Shape shape = Shape.of(level.number, layout, stated, disks.size(), used);
    boolean dirty = level.isRedundant() && !assumeClean;
    SuperblockV1 common = SuperblockV1.ofNewArray(name, shape, offset, dirty);
    for (int device = 0; device < disks.size(); device++) {
      Disk disk = disks.get(device);
      ArrayMember.erase(disk);
      wipe(disk, Math.min(disk.sizeInBytes(), offset + WIPED));
      common.forMember(device, disk.sizeInBytes()).writeTo(disk);
      disk.force();
    }
    ArrayDisk array = ArrayDisk.assemble(disks);
    if (dirty) {
      array.repair(progress);
    }
    return array;
  }

  private static void requireFit(Disk disk, long least) throws MintException {
    if (disk.isReadOnly()) {
      throw new MintException(
          ErrorCode.EROFS, disk.name() + " cannot be written: " + Slice.readOnlyReason(disk));
    }
    if (disk.sizeInBytes() < least || disk.sizeInBytes() > Shape.MAX_BYTES) {
      throw new MintException(
          ErrorCode.EINVAL,
          disk.name()
              + " has "
              + Sizes.format(disk.sizeInBytes())
              + ", but a member needs from "
              + Sizes.format(least)
              + " to 2 PiB");
    }
  }

  /** Leaves the holes of a sparse file as they are. */
  private static void wipe(Disk disk, long bytes) throws IOException {
    int count = (int) (bytes / disk.sectorSize());
    ByteBuffer zeros = Sectors.blank(disk, count);
    if (!Sectors.read(disk, 0, count).equals(zeros)) {
      disk.write(0, zeros);
    }
  }
}
