package dev.mintfs.ext.space;

import dev.mintfs.ext.layout.Crc;
import dev.mintfs.ext.layout.Descriptor;
import dev.mintfs.ext.layout.Field;
import dev.mintfs.ext.layout.Geometry;
import dev.mintfs.ext.layout.SystemZones;
import dev.mintfs.ext.layout.VolumeIo;
import dev.mintfs.ext.layout.WriteOrder;
import dev.mintfs.parts.Run;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The block bitmaps of all groups, or their inode bitmaps, and what descriptors say of them. */
public final class StoredBitmaps {
  public final boolean ofBlocks;

  /** The bits of a whole group. */
  public final int groupSize;

  /** The bits of all groups that stand for something. */
  public final long bits;

  public final Field freeCount;

  private final VolumeIo io;
  private final SystemZones zones;
  private final Field place;
  private final Field sum;
  private final int missing;

  StoredBitmaps(VolumeIo io, SystemZones zones, boolean ofBlocks) {
    this.io = io;
    this.zones = zones;
    this.ofBlocks = ofBlocks;
    groupSize = ofBlocks ? io.geometry.clustersPerGroup : io.geometry.inodesPerGroup;
    bits = ofBlocks ? io.geometry.clusters() : io.geometry.inodes;
    freeCount = ofBlocks ? Descriptor.FREE_BLOCKS : Descriptor.FREE_INODES;
    place = ofBlocks ? Descriptor.BLOCK_BITMAP : Descriptor.INODE_BITMAP;
    sum = ofBlocks ? Descriptor.BLOCK_BITMAP_SUM : Descriptor.INODE_BITMAP_SUM;
    missing = ofBlocks ? Descriptor.NO_BLOCK_BITMAP : Descriptor.NO_INODE_BITMAP;
  }

  /** Sets a range of bits. */
  public static void set(ByteBuffer bitmap, int from, int to) {
    for (int word = from / 64; word * 64 < to; word++) {
      bitmap.putLong(word * 8, bitmap.getLong(word * 8) | mask(word, from, to));
    }
  }

  /** Counts the bits that are set in a range. */
  public static int count(ByteBuffer bitmap, int from, int to) {
    int count = 0;
    for (int word = from / 64; word * 64 < to; word++) {
      count += Long.bitCount(bitmap.getLong(word * 8) & mask(word, from, to));
    }
    return count;
  }

  /** Returns how many of a group's bits stand for something. The rest of its block is padding. */
  public int limit(int group) {
    return (int) Math.min(groupSize, bits - (long) group * groupSize);
  }

  /** Returns whether a group has no bitmap on the disk yet, and the {@link #unused} one counts. */
  public boolean isImplied(Descriptor descriptor) {
    return descriptor.has(missing);
  }

  public long placeOf(Descriptor descriptor) {
    return descriptor.get(place);
  }

  /** Returns a group's bits, which are valid until the next call of the cache. */
  public ByteBuffer read(Descriptor descriptor) throws IOException {
    return isImplied(descriptor) ? unused(descriptor.group) : io.read(placeOf(descriptor));
  }

  /** Returns the bitmap of a group that no file uses. */
  public ByteBuffer unused(int group) {
    ByteBuffer bitmap = io.newBlock();
    set(bitmap, limit(group), io.blockSize * Byte.SIZE);
    for (Run run : systemBits(group)) {
      set(bitmap, (int) run.start(), (int) run.end());
    }
    return bitmap;
  }

  public int countFree(int group, ByteBuffer bitmap) {
    return limit(group) - count(bitmap, 0, limit(group));
  }

  public boolean hasBadChecksum(Descriptor descriptor, ByteBuffer bitmap) {
    return io.hasChecksums && !isImplied(descriptor) && !descriptor.holds(sum, checksum(bitmap));
  }

  /** Writes a whole bitmap, and enters it in a descriptor that the caller stores. */
  public void write(Descriptor descriptor, ByteBuffer bitmap) throws IOException {
    io.write(placeOf(descriptor), bitmap, WriteOrder.DATA);
    descriptor.clear(missing);
    describe(descriptor, bitmap, countFree(descriptor.group, bitmap));
  }

  /** Says why something that a bitmap has as free may be in use; null if it looks right. */
  public @Nullable String doubt(Descriptor descriptor, ByteBuffer bitmap) {
    int group = descriptor.group;
    if (io.verifiesBlocks() && hasBadChecksum(descriptor, bitmap)) {
      return "has a bad checksum";
    }
    if (!io.hasChecksums && !io.wasCut && countFree(group, bitmap) > descriptor.get(freeCount)) {
      return "has more free bits than the descriptor says";
    }
    for (Run run : systemBits(group)) {
      if (count(bitmap, (int) run.start(), (int) run.end()) != run.length()) {
        return "has the volume's own tables as free";
      }
    }
    boolean stray = !ofBlocks && !io.wasCut && count(bitmap, descriptor.usedSlots(), groupSize) > 0;
    return stray ? "has inodes that the descriptor has as never used" : null;
  }

  void describe(Descriptor descriptor, ByteBuffer bitmap, long free) {
    descriptor.set(freeCount, free);
    if (io.hasChecksums) {
      descriptor.set(sum, checksum(bitmap));
    }
  }

  private List<Run> systemBits(int group) {
    Geometry geometry = io.geometry;
    List<Run> runs = new ArrayList<>();
    if (ofBlocks) {
      long base = (long) group * groupSize;
      for (Run run : zones.within(geometry.startOf(group), geometry.endOf(group))) {
        long first = geometry.bitOf(run.start());
        runs.add(new Run(first - base, geometry.bitOf(run.end() - 1) + 1 - first));
      }
    }
    return runs;
  }

  private int checksum(ByteBuffer bitmap) {
    return new Crc(io.seed).bytes(bitmap, 0, groupSize / Byte.SIZE).value();
  }

  private static long mask(int word, int from, int to) {
    long low = from > word * 64 ? -1L << from : -1L;
    return to < word * 64 + 64 ? low & ~(-1L << to) : low;
  }
}
