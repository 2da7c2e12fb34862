package dev.mintfs.minix;

import dev.mintfs.bio.MintException;
import dev.mintfs.xfs.Options;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.OptionalLong;

/**
 * Finds the size of a volume's directory entries. FreeMiNT makes them up to 16 times as large as
 * the magic number says and records that nowhere, so it is measured by where {@code ..} stands.
 */
final class EntrySize {
  static final int SMALLEST = 16;
  static final int LARGEST = 256;

  /** How many inodes are searched for an intact directory, if the root is none. */
  private static final int SEARCHED_INODES = 8192;

  private EntrySize() {}

  static int of(Disk disk, InodeTable inodes, Options options) throws IOException {
    int magic = disk.superblock.magic();
    if (magic == Superblock.V3) {
      return 64;
    }
    if (magic == Superblock.V1_30 || magic == Superblock.V2_30) {
      return 32;
    }
    for (int number = Inode.ROOT; number <= Math.min(inodes.count, SEARCHED_INODES); number++) {
      int size = measure(disk, inodes.read(number));
      if (size > 0) {
        return size;
      }
    }
    OptionalLong given = options.number("nameLength", SMALLEST - 2, LARGEST - 2);
    if (given.isPresent() && Long.bitCount(given.getAsLong() + 2) == 1) {
      return (int) given.getAsLong() + 2;
    }
    if (disk.superblock.isFreeMint()) {
      throw MintException.damaged(
          "no directory has a '..' entry to tell the length of names; set the option nameLength to"
              + " 14, 30, 62, 126 or 254");
    }
    return SMALLEST;
  }

  private static int measure(Disk disk, Inode inode) throws IOException {
    long zone = inode.zones[0];
    if (!inode.isDirectory() || !disk.isDataZone(zone) || zone >= disk.presentZones) {
      return 0;
    }
    ByteBuffer block = disk.read(disk.blockOf(zone));
    Entry entry = new Entry(disk.version, SMALLEST);
    // Largest first: the junk that may follow the name "." can hold an older "..".
    for (int size = LARGEST; size >= SMALLEST; size /= 2) {
      entry.load(block, size, 1);
      if (2L * size <= inode.size && entry.isNamed(Entry.dots(2))) {
        return size;
      }
    }
    return 0;
  }
}
