package dev.mintfs.fat.space;

import dev.mintfs.bio.MintException;
import dev.mintfs.fat.layout.Attributes;
import dev.mintfs.fat.layout.DirEntry;
import dev.mintfs.fat.layout.Layout;
import dev.mintfs.fat.layout.Nodes;
import dev.mintfs.fat.layout.VolumeIo;
import dev.mintfs.fat.space.ClusterChain.Run;
import dev.mintfs.xfs.Stat;
import dev.mintfs.xfs.Volume;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;

/** Reads, writes and resizes regular files. */
public final class FileContents {
  private static final int MAX_CHAINS = 256;

  /** From this length on, a gap is read first, in case it holds zeros already. */
  private static final int LARGE_GAP = 1 << 20;

  private final VolumeIo io;
  private final Layout layout;
  private final Nodes nodes;
  private final Allocator allocator;
  private final VolumeState state;
  private final Attributes attributes;

  /** The chains of the files that were used last, by node. Guarded by itself. */
  private final Map<Long, ClusterChain> chains = new LinkedHashMap<>(16, 0.75f, true);

  public FileContents(
      VolumeIo io, Nodes nodes, Allocator allocator, VolumeState state, Attributes attributes) {
    this.io = io;
    this.nodes = nodes;
    this.allocator = allocator;
    this.state = state;
    this.attributes = attributes;
    layout = io.layout;
  }

  public void map(long file, long position, Volume.RunVisitor visitor) throws IOException {
    long end = nodes.entry(file).size();
    ClusterChain chain = chainUpTo(file, end);
    for (long at = position; at < end; ) {
      Piece piece = piece(chain, at, end);
      if (!visitor.visit(at, piece.length(), layout.dataStart + piece.offset())) {
        return;
      }
      at += piece.length();
    }
  }

  public void read(long file, long position, ByteBuffer buffer) throws IOException {
    int limit = buffer.limit();
    long end = position + buffer.remaining();
    ClusterChain chain = chainUpTo(file, end);
    try {
      for (long at = position; at < end; ) {
        Piece piece = piece(chain, at, end);
        io.data.readBytes(piece.offset(), buffer.limit(buffer.position() + (int) piece.length()));
        at += piece.length();
      }
    } finally {
      buffer.limit(limit);
    }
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
    state.beginChange();
    try {
      allocator.extendFile(chain, missing);
      zero(chain, entry.size(), position);
      copy(chain, position, buffer, missing > 0);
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
    state.beginChange();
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
    drop(file);
    giveUp(file, chain, 0);
  }

  /** Drops what a failed operation may have left untrue. */
  public void forget() {
    synchronized (chains) {
      chains.clear();
    }
  }

  /** A damaged chain may run through other files, so it is left for a check to sort out. */
  private void giveUp(long file, ClusterChain chain, int kept) throws IOException {
    if (chain.isSound()) {
      allocator.shortenFile(chain, kept);
    } else {
      drop(file);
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

  private void zero(ClusterChain chain, long from, long to) throws IOException {
    for (long at = from; at < to; ) {
      Piece piece = piece(chain, at, to);
      if (piece.length() >= LARGE_GAP) {
        io.clear(layout.dataStart + piece.offset(), piece.length());
      } else {
        io.data.zero(piece.offset(), piece.length());
      }
      at += piece.length();
    }
  }

  /**
   * Stores a buffer's bytes. Only in a fresh cluster may what follows them be cleared: in an old
   * one, an entry from before a truncation may still be on disk and show it.
   */
  private void copy(ClusterChain chain, long position, ByteBuffer buffer, boolean endsFresh)
      throws IOException {
    int limit = buffer.limit();
    long end = position + buffer.remaining();
    try {
      for (long at = position; at < end; ) {
        Piece piece = piece(chain, at, end);
        buffer.limit(buffer.position() + (int) piece.length());
        if (endsFresh) {
          io.data.appendBytes(piece.offset(), buffer);
        } else {
          io.data.writeBytes(piece.offset(), buffer);
        }
        at += piece.length();
      }
    } finally {
      buffer.limit(limit);
    }
  }

  /** Returns as much of a range of a file as lies in one piece on the disk. */
  private Piece piece(ClusterChain chain, long from, long to) throws IOException {
    int within = (int) from & (layout.clusterSize - 1);
    Run run = chain.run((int) (from / layout.clusterSize), layout.clustersFor(within + to - from));
    long start = layout.clusterStart(run.start()) + within;
    long length = Math.min(to - from, (long) run.length() * layout.clusterSize - within);
    io.requirePresent(start, length);
    return new Piece(start - layout.dataStart, length);
  }

  private ClusterChain chainUpTo(long file, long end) throws IOException {
    ClusterChain chain = chain(file);
    if (layout.clustersFor(end) > chain.count()) {
      chain.requireSound();
      throw MintException.damaged(
          "the entry of the file at cluster " + chain.first() + " lies inside another file");
    }
    return chain;
  }

  private ClusterChain chain(long file) throws IOException {
    synchronized (chains) {
      ClusterChain known = chains.get(file);
      if (known != null) {
        return known;
      }
    }
    DirEntry entry = nodes.entry(file);
    ClusterChain chain =
        ClusterChain.ofFile(io, entry.cluster(layout.width), layout.clustersFor(entry.size()));
    synchronized (chains) {
      chains.put(file, chain);
      if (chains.size() > MAX_CHAINS) {
        Iterator<ClusterChain> oldest = chains.values().iterator();
        oldest.next();
        oldest.remove();
      }
    }
    return chain;
  }

  private void drop(long file) {
    synchronized (chains) {
      chains.remove(file);
    }
  }

  /** Bytes on the disk, from the start of the first cluster. */
  private record Piece(long offset, long length) {}
}
