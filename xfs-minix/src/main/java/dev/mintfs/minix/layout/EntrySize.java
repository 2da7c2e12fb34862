package dev.mintfs.minix.layout;

import dev.mintfs.bio.MintException;
import dev.mintfs.xfs.Options;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.OptionalLong;

/**
 * Finds the size of a volume's directory entries. FreeMiNT makes them up to 16 times as large as
 * the magic number says and records that nowhere, so it is measured by where {@code ..} stands.
 */
public final class EntrySize {
  public static final int SMALLEST = 16;
  static final int LARGEST = 256;

  /** How many inodes are searched for an intact directory, if the root is none. */
  public static final int SEARCHED_INODES = 8192;

  private EntrySize() {}

  /** Returns the size that the magic number gives, or 0 if it has to be measured. */
  public static int stated(Superblock superblock) {
    int magic = superblock.magic();
    return magic == Superblock.V3
        ? 64
        : magic == Superblock.V1_30 || magic == Superblock.V2_30 ? 32 : 0;
  }

  public static int of(VolumeIo io, InodeTable inodes, Options options) throws IOException {
    int size = stated(io.superblock);
    int last = Math.min(inodes.count, SEARCHED_INODES);
    for (int number = Inode.ROOT; size == 0 && number <= last; number++) {
      Inode inode = inodes.read(number);
      if (inode.isDirectory() && io.isPresent(inode.zones[0])) {
        size = measure(io, inode.zones[0], inode.size);
      }
    }
    long first = io.superblock.firstZone();
    if (size == 0 && beginsDirectory(io, first, Inode.ROOT)) {
      size = measure(io, first, io.blockSize);
    }
    if (size > 0) {
      return size;
    }
    OptionalLong given = options.number("nameLength", SMALLEST - 2, LARGEST - 2);
    if (given.isPresent() && Long.bitCount(given.getAsLong() + 2) == 1) {
      return (int) given.getAsLong() + 2;
    }
    if (io.superblock.isFreeMint()) {
      throw MintException.damaged(
          "no directory has a '..' entry to tell the length of names; set the option nameLength to"
              + " 14, 30, 62, 126 or 254");
    }
    return SMALLEST;
  }

  /** Returns whether a zone, be it a data zone or not, starts with the {@code .} of this inode. */
  public static boolean beginsDirectory(VolumeIo io, long zone, int number) throws IOException {
    if (zone == 0 || io.offsetOf(zone) + io.blockSize > io.di.sizeInBytes()) {
      return false;
    }
    DirEntry entry = new DirEntry(io.version, SMALLEST);
    entry.load(io.read(io.blockOf(zone)), 0, 0);
    return entry.number == number && entry.isNamed(DirEntry.dots(1));
  }

  /** Returns the size that puts {@code ..} second in a directory of this length, or 0. */
  public static int measure(VolumeIo io, long zone, long length) throws IOException {
    ByteBuffer block = io.read(io.blockOf(zone));
    DirEntry entry = new DirEntry(io.version, SMALLEST);
    int stated = stated(io.superblock);
    int found = 0;
    // The largest wins: the junk that may follow the name "." can hold an older "..".
    for (int size = SMALLEST; size <= LARGEST && (found == 0 || found != stated); size *= 2) {
      entry.load(block, size, 1);
      if (2L * size <= length && entry.isNamed(DirEntry.dots(2))) {
        found = size;
      }
    }
    return found;
  }
}
