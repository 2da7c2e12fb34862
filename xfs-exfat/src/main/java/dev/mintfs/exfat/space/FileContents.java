package dev.mintfs.exfat.space;

import dev.mintfs.exfat.layout.Attributes;
import dev.mintfs.exfat.layout.EntrySet;
import dev.mintfs.exfat.layout.VolumeIo;
import dev.mintfs.parts.BoundedCache;
import dev.mintfs.parts.FileData;
import dev.mintfs.parts.FileMap;
import dev.mintfs.parts.FreeSpace;
import dev.mintfs.parts.Run;
import dev.mintfs.xfs.Volume;
import java.io.IOException;
import java.nio.ByteBuffer;

/** Reads, writes and resizes regular files. */
public final class FileContents {
  /** Where the entry sets of nodes are kept. */
  public interface Entries {
    /** Returns a copy of a node's set, and fails if its stream may be damaged. */
    EntrySet intact(long node) throws IOException;

    void store(long node, EntrySet set) throws IOException;
  }

  private final VolumeIo io;
  private final Entries entries;
  private final Allocator allocator;
  private final Attributes attributes;
  private final FileData data;

  /** The chains of the files that were used last, by node. */
  private final BoundedCache<ClusterChain> chains = new BoundedCache<>(256);

  public FileContents(VolumeIo io, Entries entries, Allocator allocator, Attributes attributes) {
    this.io = io;
    this.entries = entries;
    this.allocator = allocator;
    this.attributes = attributes;
    data = new FileData(io.data, io.heapStart);
  }

  public void map(long file, long position, Volume.RunVisitor visitor) throws IOException {
    EntrySet set = entries.intact(file);
    data.map(validPart(file, set), position, Math.max(0, set.size(1)), visitor);
  }

  public void read(long file, long position, ByteBuffer buffer) throws IOException {
    data.read(validPart(file, entries.intact(file)), position, buffer);
  }

  /**
   * Writes at a position, after zeros if that lies beyond the end. The buffer may be empty. All of
   * the file becomes valid, since Linux 6.1 takes the valid length for the size.
   */
  public void write(long file, long position, ByteBuffer buffer) throws IOException {
    EntrySet set = entries.intact(file);
    ClusterChain chain = chain(file, set);
    chain.requireSound();
    long size = Math.max(set.size(1), position + buffer.remaining());
    long valid = set.validSize();
    int had = chain.count();
    int missing = io.clustersFor(size) - had;
    if (size / io.clusterSize >= io.clusters) {
      throw FreeSpace.noSpace(
          size - chain.bytes(), allocator.available(io.clusters) * io.clusterSize);
    }
    allocator.begin(missing);
    try {
      allocator.extend(chain, missing);
      data.zero(chain, valid, Math.max(position, set.size(1)));
      // In an old cluster, an entry from before a truncation may still show what follows the end.
      data.write(chain, position, buffer, missing > 0);
      update(file, set.setStream(chain.first(), chain.isContiguous(), size, size));
    } catch (IOException e) {
      try {
        if (entries.intact(file).size(1) < size) {
          allocator.shorten(chain, had);
        }
      } catch (IOException also) {
        e.addSuppressed(also);
      }
      chains.remove(file);
      throw e;
    }
  }

  public void truncate(long file, long size) throws IOException {
    EntrySet set = entries.intact(file);
    if (size > set.size(1)) {
      write(file, size, ByteBuffer.allocate(0));
      return;
    }
    ClusterChain chain = chain(file, set);
    if (size > 0) {
      chain.requireSound();
    }
    allocator.begin(0);
    chains.remove(file);
    update(
        file,
        set.setStream(chain.first(), chain.isContiguous(), size, Math.min(size, set.validSize())));
    allocator.shorten(chain, io.clustersFor(size));
  }

  /** Frees a file or directory that has lost its name, unless its set is damaged. */
  public void release(long node, EntrySet set) throws IOException {
    ClusterChain known = chains.get(node);
    chains.remove(node);
    for (int slot = 1; slot < set.slots() && set.isSealed(); slot++) {
      if (slot == 1 || set.hasForeignSpace(slot)) {
        allocator.shorten(
            slot == 1 && known != null ? known : ClusterChain.of(io, set, slot, null), 0);
      }
    }
  }

  private void update(long file, EntrySet set) throws IOException {
    entries.store(file, attributes.touch(set));
  }

  private FileMap validPart(long file, EntrySet set) throws IOException {
    // A file in one piece needs no walk, so there is nothing to keep.
    ClusterChain chain = set.isContiguous(1) ? ClusterChain.of(io, set, 1, null) : chain(file, set);
    long valid = set.validSize();
    if (valid == set.size(1)) {
      return chain;
    }
    chain.requireSound();
    return (position, length) ->
        position < valid
            ? chain.locate(position, Math.min(length, valid - position))
            : Run.hole(length);
  }

  private ClusterChain chain(long file, EntrySet set) throws IOException {
    ClusterChain known = chains.get(file);
    return known != null ? known : chains.keep(file, ClusterChain.of(io, set, 1, null));
  }
}
