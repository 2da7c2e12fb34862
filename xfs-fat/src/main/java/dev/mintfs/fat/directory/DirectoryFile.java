package dev.mintfs.fat.directory;

import dev.mintfs.bio.MintException;
import dev.mintfs.fat.layout.DirEntry;
import dev.mintfs.fat.layout.Layout;
import dev.mintfs.fat.layout.VolumeIo;
import dev.mintfs.fat.layout.WriteOrder;
import dev.mintfs.fat.space.Allocator;
import dev.mintfs.fat.space.ClusterChain;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A directory as a row of slots, in a chain of clusters or in the fixed place of the root. */
public final class DirectoryFile {
  /** The format's limit, to which we let a directory grow. */
  static final int MAX_SLOTS = 65536;

  /** Not every writer keeps that limit. */
  private static final int MAX_READABLE_SLOTS = 2 * MAX_SLOTS;

  private static final int SCANNED_SLOTS = 1024;

  public final VolumeIo io;

  /** The slots in a physical sector, which a power cut cannot tear. */
  final int slotsPerAtom;

  private final @Nullable ClusterChain chain;
  private final int slotsPerCluster;

  /** Makes a view of a chain, or without one of the fixed root. */
  public DirectoryFile(VolumeIo io, @Nullable ClusterChain chain) {
    this.io = io;
    this.chain = chain;
    slotsPerAtom = io.atomSize / DirEntry.SIZE;
    slotsPerCluster = io.layout.clusterSize / DirEntry.SIZE;
  }

  /** Opens the directory that starts at a cluster; 0 means the fixed root. */
  public static DirectoryFile open(VolumeIo io, int cluster) throws IOException {
    int limit = maxClusters(io.layout);
    return new DirectoryFile(
        io, cluster == 0 ? null : ClusterChain.ofDirectory(io, cluster, limit));
  }

  /** Makes a directory with its dot entries, and points {@code entry} at it. */
  static DirectoryFile create(VolumeIo io, Allocator allocator, DirEntry entry, int parent)
      throws IOException {
    ClusterChain chain = new ClusterChain(io);
    allocator.extendDirectory(chain);
    entry.setCluster(chain.first(), io.layout.width);
    DirectoryFile file = new DirectoryFile(io, chain);
    byte[] dots = new byte[2 * DirEntry.SIZE];
    System.arraycopy(file.dots(1, entry, parent).bytes, 0, dots, 0, DirEntry.SIZE);
    System.arraycopy(file.dots(2, entry, parent).bytes, 0, dots, DirEntry.SIZE, DirEntry.SIZE);
    io.write(file.offset(0), dots, WriteOrder.DATA);
    return file;
  }

  /** Returns the most clusters of a directory that are read. */
  public static int maxClusters(Layout layout) {
    return layout.clustersFor((long) MAX_READABLE_SLOTS * DirEntry.SIZE);
  }

  /** Returns the entry {@code .} or {@code ..}. In the latter, the root is always cluster 0. */
  public DirEntry dots(int count, DirEntry own, int parent) {
    int up = parent == io.layout.rootCluster ? 0 : parent;
    return DirEntry.dots(count, own, count == 1 ? cluster() : up, io.layout.width);
  }

  /** Points the entry {@code ..} at another directory. Some writers put long names before it. */
  public void setParent(int parent) throws IOException {
    for (int slot = 0; slot < Math.min(slots(), slotsPerAtom); slot++) {
      DirEntry entry = read(slot);
      if (entry.dotCount() == 2 && !entry.isLongNameSlot()) {
        entry.setCluster(parent == io.layout.rootCluster ? 0 : parent, io.layout.width);
        io.write(offset(slot), entry.bytes, WriteOrder.REMOVAL);
        return;
      }
    }
  }

  /** Returns the first slot from this one on that is neither free nor beyond the drive, or -1. */
  public int nextUsed(int from) throws IOException {
    int perRead = Math.min(chain == null ? Integer.MAX_VALUE : slotsPerCluster, SCANNED_SLOTS);
    for (int slot = from; slot < slots(); ) {
      long offset = offset(slot);
      long present = (io.size - offset) / DirEntry.SIZE;
      int count = (int) Math.min(present, Math.min(slots() - slot, perRead - slot % perRead));
      if (count <= 0) {
        break;
      }
      byte[] bytes = io.read(offset, count * DirEntry.SIZE);
      for (int at = 0; at < bytes.length; at += DirEntry.SIZE, slot++) {
        if (bytes[at] != DirEntry.END && bytes[at] != DirEntry.DELETED) {
          return slot;
        }
      }
    }
    return -1;
  }

  /** Returns the first cluster, or 0 for the fixed root. */
  int cluster() {
    return chain == null ? 0 : chain.first();
  }

  boolean isFixed() {
    return chain == null;
  }

  public int slots() {
    return chain == null ? io.layout.rootEntries : chain.count() * slotsPerCluster;
  }

  void requireSound() throws MintException {
    if (chain != null) {
      chain.requireSound();
    }
  }

  /** Returns where on the drive a slot is. */
  public long offset(int slot) throws IOException {
    if (chain == null) {
      return io.layout.rootStart + (long) slot * DirEntry.SIZE;
    }
    long cluster = chain.run(slot / slotsPerCluster, 1).start();
    return io.layout.clusterStart(cluster) + (long) (slot % slotsPerCluster) * DirEntry.SIZE;
  }

  /** Returns the clusters to add for there to be this many slots. */
  int growthFor(int slots) {
    return Math.max(0, slots - slots() + slotsPerCluster - 1) / slotsPerCluster;
  }

  void growTo(int slots, Allocator allocator) throws IOException {
    while (chain != null && slots() < slots) {
      allocator.extendDirectory(chain);
    }
  }

  /** Gives up the clusters. They are still written, so a check finds them empty. */
  void release(Allocator allocator) throws IOException {
    if (chain != null && chain.isSound()) {
      allocator.release(chain.runsFrom(0));
    }
  }

  public DirEntry read(int slot) throws IOException {
    return new DirEntry(io.read(offset(slot), DirEntry.SIZE), 0);
  }

  /** Stores the slots of one name. Those in the sector of its entry reach the disk last. */
  public void write(int first, byte[] slots) throws IOException {
    int end = first + slots.length / DirEntry.SIZE;
    for (int slot = first; slot < end; ) {
      int next = Math.min(end, atomStart(slot) + slotsPerAtom);
      io.write(
          offset(slot),
          slots,
          (slot - first) * DirEntry.SIZE,
          (next - slot) * DirEntry.SIZE,
          next == end ? WriteOrder.ENTRY : WriteOrder.LINK);
      slot = next;
    }
  }

  /** Deletes the slots of one name. Those in the sector of its entry reach the disk first. */
  public void erase(int first, int entry) throws IOException {
    int split = Math.max(first, atomStart(entry));
    mark(split, entry + 1, DirEntry.DELETED, WriteOrder.REMOVAL);
    mark(first, split, DirEntry.DELETED, WriteOrder.LEFTOVER);
  }

  /** Sets the first byte of each slot in a range. Sectors that have it so are not written. */
  public void mark(int from, int to, byte mark, int rank) throws IOException {
    for (int slot = from; slot < to; ) {
      int next = Math.min(to, atomStart(slot) + slotsPerAtom);
      long offset = offset(slot);
      byte[] bytes = io.read(offset, (next - slot) * DirEntry.SIZE);
      boolean changed = false;
      for (int at = 0; at < bytes.length; at += DirEntry.SIZE) {
        changed |= bytes[at] != mark;
        bytes[at] = mark;
      }
      if (changed) {
        io.write(offset, bytes, rank);
      }
      slot = next;
    }
  }

  /** Returns the first slot of the physical sector that holds this one. */
  int atomStart(int slot) {
    return slot & -slotsPerAtom;
  }
}
