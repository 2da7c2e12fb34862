package dev.mintfs.exfat.directory;

import dev.mintfs.bio.MintException;
import dev.mintfs.exfat.layout.EntrySet;
import dev.mintfs.exfat.layout.UpCase;
import dev.mintfs.exfat.layout.VolumeIo;
import dev.mintfs.exfat.space.ClusterChain;
import dev.mintfs.exfat.space.FileContents;
import dev.mintfs.parts.BoundedCache;
import dev.mintfs.parts.NodeNumbers;
import java.io.IOException;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Finds the entry sets and directories of nodes. The place of a set is its directory's first
 * cluster and its slot there. Any number of threads may read.
 */
public final class Nodes implements FileContents.Entries {
  private static final int SLOT_BITS = 23;
  private static final long PLACES = 1L << (31 + SLOT_BITS);

  public final long root;

  final NodeNumbers<EntrySet> numbers;

  private final VolumeIo io;
  private final UpCase upCase;

  /** Every directory that has been opened, by first cluster: any of them may hold a node's set. */
  private final Map<Integer, DirectoryFile> files = new ConcurrentHashMap<>();

  /**
   * The directories that had no cluster, as Linux may make them. They are numbered as files are.
   */
  private final Set<Long> startless = ConcurrentHashMap.newKeySet();

  private final BoundedCache<Directory> recent = new BoundedCache<>(4 << 20);

  public Nodes(VolumeIo io, DirectoryFile rootFile, UpCase upCase) {
    this.io = io;
    this.upCase = upCase;
    root = PLACES + io.boot.rootCluster();
    numbers = new NodeNumbers<>(PLACES, io.boot.rootCluster());
    files.put(io.boot.rootCluster(), rootFile);
  }

  static long place(Directory directory, int slot) {
    return (long) directory.file.chain.first() << SLOT_BITS | slot;
  }

  static EntrySet fileAt(DirectoryFile file, int slot) throws IOException {
    EntrySet set = file.read(slot);
    if (!set.isFile()) {
      throw MintException.damaged(
          "the directory at cluster " + file.chain.first() + " lies inside another file");
    }
    return set;
  }

  /** Returns the node of the set in a slot of the directory {@code parent}. */
  long of(long parent, Directory directory, int slot, EntrySet set) {
    long asFile = numbers.of(parent, place(directory, slot), NodeNumbers.FILE);
    boolean starts = set.isDirectory() && set.size(1) != 0 && io.isCluster(set.cluster(1));
    return starts && !startless.contains(asFile)
        ? numbers.of(parent, place(directory, slot), set.cluster(1))
        : asFile;
  }

  /** Returns a copy of the set of any node but the root. */
  public EntrySet entry(long node) throws IOException {
    EntrySet orphan = numbers.orphan(node);
    return orphan != null ? orphan.copy() : fileAt(holder(node), slot(node));
  }

  /** A set that a cut can have torn is believed whatever its checksum. */
  boolean isBelieved(long node, EntrySet set) {
    return set.isSealed() || (hasName(node) && DirectoryFile.isSplit(slot(node)));
  }

  /** A directory's set always passes: the sets in it have sums of their own. */
  @Override
  public EntrySet intact(long node) throws IOException {
    EntrySet set = entry(node);
    if (!set.isDirectory() && !isBelieved(node, set)) {
      throw MintException.damaged(
          "the file's entry set has a wrong checksum; check --repair makes it readable");
    }
    return set;
  }

  @Override
  public void store(long node, EntrySet set) throws IOException {
    if (hasName(node)) {
      holder(node).update(slot(node), set);
    } else {
      numbers.unlinked(node, set.seal());
    }
  }

  public boolean hasName(long node) {
    return numbers.orphan(node) == null;
  }

  public Directory open(long node) throws IOException {
    Directory known = recent.get(node);
    if (known != null) {
      return known;
    }
    Directory.Owner owner =
        new Directory.Owner() {
          @Override
          public void resized(ClusterChain chain) throws IOException {
            if (node != root) {
              files.putIfAbsent(chain.first(), new DirectoryFile(io, chain));
              store(node, chain.fill(entry(node)));
            }
          }
        };
    return recent.keep(node, new Directory(file(node), upCase, owner));
  }

  /** Forgets a node that has lost its name. */
  public void released(long node, EntrySet set) {
    if (startless.remove(node) || node / PLACES == 1) {
      files.remove(set.cluster(1));
    }
    recent.remove(node);
    numbers.released(node);
  }

  /** Drops what a failed operation may have left untrue. */
  public void forget() {
    recent.clear();
  }

  /** Returns a directory's slots, or fails if its entry has no claim to them. */
  DirectoryFile file(long node) throws IOException {
    if (node == root) {
      return Objects.requireNonNull(files.get(io.boot.rootCluster()));
    }
    EntrySet set = entry(node);
    if (set.size(1) == 0) {
      startless.add(node);
      return new DirectoryFile(io, new ClusterChain(io));
    } else if (node != PLACES + set.cluster(1) && !startless.contains(node)) {
      throw MintException.damaged(
          "a directory starts at cluster "
              + Integer.toUnsignedString(set.cluster(1))
              + (io.isCluster(set.cluster(1))
                  ? ", which belongs to another directory"
                  : ", which is not on the volume"));
    } else if (!files.containsKey(set.cluster(1))) {
      files.putIfAbsent(set.cluster(1), new DirectoryFile(io, ClusterChain.of(io, set, 1, null)));
    }
    return Objects.requireNonNull(files.get(set.cluster(1)));
  }

  private DirectoryFile holder(long node) throws MintException {
    DirectoryFile file = files.get((int) (numbers.place(node) >> SLOT_BITS));
    if (file == null) {
      throw MintException.damaged("a file's directory was removed under another name");
    }
    return file;
  }

  private int slot(long node) {
    return (int) numbers.place(node) & ((1 << SLOT_BITS) - 1);
  }
}
