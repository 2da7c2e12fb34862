package dev.mintfs.minix.check;

import dev.mintfs.minix.directory.Directories;
import dev.mintfs.minix.directory.Namespace;
import dev.mintfs.minix.directory.Structures;
import dev.mintfs.minix.layout.DirEntry;
import dev.mintfs.minix.layout.Inode;
import dev.mintfs.minix.layout.WriteOrder;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * Gives names to what a repair has found: in {@code /lost+found}, or on a full volume in whichever
 * directory has a free slot, the root first.
 */
final class LostAndFound {
  private static final String NAME = "lost+found";

  private final Structures volume;
  private final InodeScan scan;
  private final TreeCheck tree;
  private final FaultLog faults;
  private final Namespace namespace;
  private final long now;

  /** The directories that have not yet refused a name; null before the first. */
  private @Nullable Deque<Integer> homes;

  LostAndFound(Structures volume, InodeScan scan, TreeCheck tree, FaultLog faults, long now) {
    this.volume = volume;
    this.scan = scan;
    this.tree = tree;
    this.faults = faults;
    this.now = now;
    namespace = new Namespace(volume);
  }

  /** Names an inode and has the tree walked from there. Returns the path, or null. */
  @Nullable String adopt(Inode inode, String name) throws IOException {
    if (!faults.isRepairing()) {
      return null;
    }
    if (homes == null) {
      Deque<Integer> all = new ArrayDeque<>(tree.paths.keySet());
      faults.attempt(() -> addHome(all));
      homes = all;
    }
    for (; !homes.isEmpty(); homes.remove()) {
      String path = enter(homes.element(), volume.names.bytesOfNew(name), inode);
      if (path != null) {
        return path;
      }
    }
    return null;
  }

  /** Does as {@link #adopt} in one directory. A name that is taken gives way to another. */
  @Nullable String enter(int home, byte[] wanted, Inode inode) throws IOException {
    if (!faults.isRepairing() || !tree.paths.containsKey(home)) {
      return null;
    }
    Inode parent = volume.inodes.get(home);
    byte[] name = freeName(parent, wanted, inode);
    if (!faults.attempt(() -> add(parent, name, inode))) {
      return null;
    }
    String path = TreeCheck.path(tree.paths.get(home), volume.names.spell(name, name.length));
    tree.walk(inode.number, home, path);
    return path;
  }

  private byte[] freeName(Inode parent, byte[] wanted, Inode inode) throws IOException {
    byte[] name = wanted;
    for (int attempt = 1; volume.directories.find(parent, name) != null; attempt++) {
      String other = Integer.toString(inode.number, 36) + "-" + Integer.toString(attempt, 36);
      name = volume.names.bytesOfNew("#" + other);
    }
    return name;
  }

  private void add(Inode parent, byte[] name, Inode inode) throws IOException {
    Directories directories = volume.directories;
    DirEntry dotDot = inode.isDirectory() ? directories.find(inode, DirEntry.dots(2)) : null;
    int slot = directories.freeSlot(parent);
    volume.allocator.begin(directories.zonesToAdd(parent, slot));
    directories.add(parent, slot, name, inode.number);
    if (dotDot != null) {
      directories.put(inode, dotDot.slot, DirEntry.dots(2), parent.number, WriteOrder.NAME);
    }
    if (inode.isDirectory()) {
      parent.links = Math.min(parent.links + 1, volume.io.version.maxLinks);
      volume.inodes.store(parent, WriteOrder.INODE);
    }
  }

  private void addHome(Deque<Integer> all) throws IOException {
    Inode root = volume.inodes.get(Inode.ROOT);
    DirEntry entry = namespace.find(root, NAME);
    if (entry == null) {
      Instant time = Instant.ofEpochSecond(now);
      Stat initial = Stat.builder(NodeType.DIRECTORY).mode(0700).modified(time).build();
      Inode home = namespace.create(root, NAME, initial, null, now);
      scan.welcome(home);
      tree.walk(home.number, Inode.ROOT, "/" + NAME);
      all.push(home.number);
    } else if (volume.inodes.get(entry.number).isDirectory()) {
      all.push((int) entry.number);
    }
  }
}
