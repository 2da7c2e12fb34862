package dev.mintfs.minix;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** A directory as a check reads it: whatever of it lies in sound zones. */
final class Listing {
  private final Layers layers;
  private final Disk disk;
  private final Inode directory;
  private final List<Part> parts = new ArrayList<>();

  private record Part(long zone, long index) {}

  Listing(Layers layers, Sieve sieve, Inode directory) throws IOException {
    this.layers = layers;
    this.directory = directory;
    disk = layers.disk;
    sieve.forEachDataZone(
        directory,
        directory.size,
        (zone, index) -> {
          sieve.spend();
          parts.add(new Part(zone, index));
        });
  }

  /** Returns how many zones the directory lacks. */
  long holes() {
    return disk.zonesIn(directory.size) - parts.size();
  }

  /** Shows the entries that are not free. The visitor may use the cache, and change its entry. */
  void forEach(Visitor visitor) throws IOException {
    Directories directories = layers.directories;
    int slots = directories.slots(directory);
    int perZone = disk.zoneSize / directories.entrySize;
    ByteBuffer copy = ByteBuffer.allocate(disk.blockSize).order(disk.superblock.order());
    Entry entry = directories.newEntry();
    for (Part part : parts) {
      long end = Math.min(slots, (part.index() + 1) * perZone);
      for (int slot = (int) (part.index() * perZone); slot < end; slot++) {
        if (directories.offset(slot) == 0) {
          copy.clear().put(disk.read(directories.block(directory, part.zone(), slot)));
        }
        entry.load(copy, directories.offset(slot), slot);
        if (!entry.isFree()) {
          visitor.visit(entry);
        }
      }
    }
  }

  /** Returns one of the first two entries as it is now; a free one if it lies in a hole. */
  Entry dotSlot(int slot) throws IOException {
    Entry entry = layers.directories.newEntry();
    if (!parts.isEmpty() && parts.get(0).index() == 0) {
      entry.load(
          disk.read(disk.blockOf(parts.get(0).zone())), layers.directories.offset(slot), slot);
    }
    return entry;
  }

  /** Receives entries. */
  @FunctionalInterface
  interface Visitor {
    void visit(Entry entry) throws IOException;
  }
}
