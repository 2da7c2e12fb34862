package dev.mintfs.minix.directory;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.minix.layout.BitOrder;
import dev.mintfs.minix.layout.EntrySize;
import dev.mintfs.minix.layout.InodeTable;
import dev.mintfs.minix.layout.Superblock;
import dev.mintfs.minix.layout.VolumeIo;
import dev.mintfs.minix.space.Allocator;
import dev.mintfs.minix.space.FileContents;
import dev.mintfs.minix.space.VolumeState;
import dev.mintfs.minix.space.ZoneMap;
import dev.mintfs.parts.ByteNames;
import dev.mintfs.xfs.Options;
import java.io.Closeable;
import java.io.IOException;

/** The layers of one open volume, each built on those before it. */
public final class Structures implements Closeable {
  public final VolumeIo io;
  public final InodeTable inodes;
  public final ByteNames names;
  public final VolumeState state;
  public final Allocator allocator;
  public final ZoneMap map;
  public final FileContents contents;
  public final Directories directories;

  public Structures(Bio bio, Di di, Superblock superblock, Options options) throws IOException {
    superblock.requireKnownFeatures();
    io = new VolumeIo(bio, di, superblock);
    inodes = new InodeTable(io);
    int entrySize = EntrySize.of(io, inodes, options);
    names = new ByteNames(ByteNames.charsetIn(options), entrySize - io.version.numberSize);
    BitOrder bitOrder = BitOrder.chosenIn(options);
    if (bitOrder == null && superblock.isFreeMint() && entrySize > EntrySize.SMALLEST) {
      // No other system has such entries.
      bitOrder = BitOrder.WORDS_16;
    }
    state = new VolumeState(io);
    allocator = new Allocator(io, state, inodes, bitOrder);
    map = new ZoneMap(io, allocator);
    contents = new FileContents(io, state, inodes, allocator, map);
    directories = new Directories(io, inodes, map, contents, entrySize);
  }

  @Override
  public void close() throws IOException {
    state.close();
  }
}
