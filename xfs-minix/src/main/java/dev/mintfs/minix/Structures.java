package dev.mintfs.minix;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.xfs.Options;
import java.io.Closeable;
import java.io.IOException;

/** The layers of one open volume, each built on those before it. */
final class Structures implements Closeable {
  final VolumeIo io;
  final InodeTable inodes;
  final Naming names;
  final WriteOrder order;
  final Allocator allocator;
  final ZoneMap map;
  final FileContents contents;
  final Directories directories;

  Structures(Bio bio, Di di, Superblock superblock, Options options) throws IOException {
    superblock.requireKnownFeatures();
    io = new VolumeIo(bio, di, superblock);
    inodes = new InodeTable(io);
    int entrySize = EntrySize.of(io, inodes, options);
    names = new Naming(Naming.charsetIn(options), entrySize - io.version.numberSize);
    BitOrder bitOrder = BitOrder.chosenIn(options);
    if (bitOrder == null && superblock.isFreeMint() && entrySize > EntrySize.SMALLEST) {
      // No other system has such entries.
      bitOrder = BitOrder.WORDS_16;
    }
    order = new WriteOrder(io);
    allocator = new Allocator(io, order, inodes, bitOrder);
    map = new ZoneMap(io, allocator);
    contents = new FileContents(io, order, inodes, allocator, map);
    directories = new Directories(io, inodes, map, contents, entrySize);
  }

  @Override
  public void close() throws IOException {
    order.close();
  }
}
