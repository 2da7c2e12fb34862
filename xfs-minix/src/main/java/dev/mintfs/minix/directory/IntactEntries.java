package dev.mintfs.minix.directory;

import dev.mintfs.minix.layout.DirEntry;
import dev.mintfs.minix.layout.Inode;
import dev.mintfs.minix.layout.VolumeIo;
import dev.mintfs.minix.space.PointerJudge;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** A directory as a check reads it: whatever of it lies in sound zones. */
public final class IntactEntries {
  private final Structures volume;
  private final VolumeIo io;
  private final Inode directory;
  private final List<Part> parts = new ArrayList<>();

  private record Part(long zone, long index) {}

  public IntactEntries(Structures volume, PointerJudge pointers, Inode directory)
      throws IOException {
    this.volume = volume;
    this.directory = directory;
    io = volume.io;
    pointers.forEachDataZone(
        directory,
        directory.size,
        (zone, index) -> {
          pointers.spend();
          parts.add(new Part(zone, index));
        });
  }

  /** Returns how many zones the directory lacks. */
  public long holes() {
    return io.zonesIn(directory.size) - parts.size();
  }

  /** Shows the entries that are not free. The visitor may use the cache, and change its entry. */
  public void forEach(Visitor visitor) throws IOException {
    Directories directories = volume.directories;
    int slots = directories.slots(directory);
    int perZone = io.zoneSize / directories.entrySize;
    ByteBuffer copy = ByteBuffer.allocate(io.blockSize).order(io.superblock.order());
    DirEntry entry = directories.newEntry();
    for (Part part : parts) {
      long end = Math.min(slots, (part.index() + 1) * perZone);
      for (int slot = (int) (part.index() * perZone); slot < end; slot++) {
        if (directories.offset(slot) == 0) {
          copy.clear().put(io.read(directories.block(directory, part.zone(), slot)));
        }
        entry.load(copy, directories.offset(slot), slot);
        if (!entry.isFree()) {
          visitor.visit(entry);
        }
      }
    }
  }

  /** Returns one of the first two entries as it is now; a free one if it lies in a hole. */
  public DirEntry dotSlot(int slot) throws IOException {
    DirEntry entry = volume.directories.newEntry();
    if (!parts.isEmpty() && parts.get(0).index() == 0) {
      entry.load(io.read(io.blockOf(parts.get(0).zone())), volume.directories.offset(slot), slot);
    }
    return entry;
  }

  /** Receives entries. */
  @FunctionalInterface
  public interface Visitor {
    void visit(DirEntry entry) throws IOException;
  }
}
