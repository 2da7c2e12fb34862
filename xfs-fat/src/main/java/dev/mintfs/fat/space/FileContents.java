package dev.mintfs.fat.space;

import dev.mintfs.bio.MintException;
import dev.mintfs.fat.layout.Attributes;
import dev.mintfs.fat.layout.DirEntry;
import dev.mintfs.fat.layout.Layout;
import dev.mintfs.fat.layout.Nodes;
import dev.mintfs.fat.layout.VolumeIo;
import dev.mintfs.parts.BoundedCache;
import dev.mintfs.parts.FileData;
import dev.mintfs.xfs.Stat;
import dev.mintfs.xfs.Volume;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Reads, writes and resizes regular files. */
public final class FileContents {
  private static final int MAX_CHAINS = 256;

  private final VolumeIo io;
  private final Layout layout;
  private final Nodes nodes;
  private final Allocator allocator;
  private final VolumeState state;
  private final Attributes attributes;
  private final FileData data;

  /** The chains of the files that were used last, by node. */
  private final BoundedCache<ClusterChain> chains = new BoundedCache<>(MAX_CHAINS);

  public FileContents(
      VolumeIo io, Nodes nodes, Allocator allocator, VolumeState state, Attributes attributes) {
    this.io = io;
    this.nodes = nodes;
    this.allocator = allocator;
    this.state = state;
    this.attributes = attributes;
    layout = io.layout;
    data = new FileData(io.data, io.dataOrigin);
  }

  public void map(long file, long position, Volume.RunVisitor visitor) throws IOException {
    long end = nodes.entry(file).size();
    data.map(chainUpTo(file, end), position, end, visitor);
  }

  public void read(long file, long position, ByteBuffer buffer) throws IOException {
    data.read(chainUpTo(file, position + buffer.remaining()), position, buffer);
  }

  /** Writes at a position, after zeros if that lies beyond the end. The buffer may be empty. */
  public void write(long file, long position, ByteBuffer buffer) throws IOException {
    ClusterChain chain = chain(file);
    chain.requireSound();
    DirEntry entry = nodes.entry(file);
    long end = position + buffer.remaining();
    int had = chain.count();
    int missing = Math.max(0, layout.clustersFor(end) - had);
    allocator.require(missing);
    state.raise();
    try {
      allocator.extendFile(chain, missing);
      data.zero(chain, entry.size(), position);
      // In an old cluster, an entry from before a truncation may still show what follows the end.
      data.write(chain, position, buffer, missing > 0);
      update(file, entry, chain.first(), Math.max(end, entry.size()));
    } catch (IOException e) {
      try {
        if (nodes.entry(file).size() < end) {
          allocator.shortenFile(chain, had);
        }
      } catch (IOException also) {
        e.addSuppressed(also);
      }
      throw e;
    }
  }

  public void truncate(long file, long size) throws IOException {
    DirEntry entry = nodes.entry(file);
    if (size > entry.size()) {
      write(file, size, ByteBuffer.allocate(0));
      return;
    }
    ClusterChain chain = chain(file);
    if (size > 0) {
      chain.requireSound();
    }
    state.raise();
    update(file, entry, size == 0 ? 0 : chain.first(), size);
    giveUp(file, chain, layout.clustersFor(size));
  }

  /** Returns the clusters that removing a file would free. */
  public int freeableClusters(long file) throws IOException {
    ClusterChain chain = chain(file);
    return chain.isSound() ? chain.count() : 0;
  }

  /** Frees a file that has lost its name. */
  public void release(long file) throws IOException {
    ClusterChain chain = chain(file);
    chains.remove(file);
    giveUp(file, chain, 0);
  }

  /** Drops what a failed operation may have left untrue. */
  public void forget() {
    chains.clear();
  }

  /** A damaged chain may run through other files, so it is left for a check to sort out. */
  private void giveUp(long file, ClusterChain chain, int kept) throws IOException {
    if (chain.isSound()) {
      allocator.shortenFile(chain, kept);
    } else {
      chains.remove(file);
    }
  }

  private void update(long file, DirEntry old, int cluster, long size) throws IOException {
    DirEntry entry = old.copy();
    entry.setCluster(cluster, layout.width);
    entry.setSize(size);
    entry.setModified(attributes.now());
    entry.setAttributes(entry.attributes() | Stat.ARCHIVE);
    if (!Arrays.equals(entry.bytes, old.bytes)) {
      nodes.store(file, entry);
    }
  }

  private ClusterChain chainUpTo(long file, long end) throws IOException {
    ClusterChain chain = chains.get(file);
    if (chain == null) {
      chain = walk(file);
      // Finding a single cluster again costs less than keeping it.
      chain = chain.count() > 1 ? chains.keep(file, chain) : chain;
    }
    if (layout.clustersFor(end) > chain.count()) {
      chain.requireSound();
      throw MintException.damaged(
          "the entry of the file at cluster " + chain.first() + " lies inside another file");
    }
    return chain;
  }

  private ClusterChain chain(long file) throws IOException {
    ClusterChain known = chains.get(file);
    return known != null ? known : chains.keep(file, walk(file));
  }

  private ClusterChain walk(long file) throws IOException {
    DirEntry entry = nodes.entry(file);
    int needed = layout.clustersFor(entry.size());
    return ClusterChain.ofFile(io, entry.cluster(layout.width), needed);
  }
}
