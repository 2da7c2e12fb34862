package dev.mintfs.minix;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.xfs.Options;
import java.io.Closeable;
import java.io.IOException;

/** The layers of one open volume, each built on those before it. */
final class Layers implements Closeable {
  final Disk disk;
  final InodeTable inodes;
  final Names names;
  final WriteOrder order;
  final Allocator allocator;
  final ZoneMap map;
  final Contents contents;
  final Directories directories;

  Layers(Bio bio, Di di, Superblock superblock, Options options) throws IOException {
    superblock.requireKnownFeatures();
    disk = new Disk(bio, di, superblock);
    inodes = new InodeTable(disk);
    int entrySize = EntrySize.of(disk, inodes, options);
    names = new Names(Names.charsetIn(options), entrySize - disk.version.numberSize);
    BitOrder bitOrder = BitOrder.chosenIn(options);
    if (bitOrder == null && superblock.isFreeMint() && entrySize > EntrySize.SMALLEST) {
      // No other system has such entries.
      bitOrder = BitOrder.WORDS_16;
    }
    order = new WriteOrder(disk);
    allocator = new Allocator(disk, order, inodes, bitOrder);
    map = new ZoneMap(disk, allocator);
    contents = new Contents(disk, order, inodes, allocator, map);
    directories = new Directories(disk, inodes, map, contents, entrySize);
  }

  @Override
  public void close() throws IOException {
    order.close();
  }
}
