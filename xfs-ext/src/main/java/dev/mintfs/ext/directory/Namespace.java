package dev.mintfs.ext.directory;

import static java.util.Objects.requireNonNull;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.ext.layout.Attributes;
import dev.mintfs.ext.layout.FeatureFlag;
import dev.mintfs.ext.layout.Inode;
import dev.mintfs.ext.layout.InodeTable;
import dev.mintfs.ext.layout.VolumeIo;
import dev.mintfs.ext.layout.WriteOrder;
import dev.mintfs.parts.Barriers;
import dev.mintfs.parts.ByteNames;
import dev.mintfs.parts.RemovedNames;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.time.Instant;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The changes that make, move and remove names, each within an operation. They come in the {@link
 * WriteOrder}, so that on the disk a link count is never below the number of names.
 */
public final class Namespace {
  private static final int MAX_REMOVED_NAMES = 16384;
  private static final int FROZEN = Inode.IMMUTABLE | Inode.APPEND_ONLY;

  private final Structures volume;
  private final VolumeIo io;
  private final InodeTable inodes;
  private final Directories directories;
  private final ByteNames names;
  private final Barriers barriers = new Syncs();
  private final RemovedNames removed = new RemovedNames(barriers, MAX_REMOVED_NAMES);

  /** The inodes that have got a further name in this mount, which the disk may not have yet. */
  private final Set<Long> linked = new HashSet<>();

  public Namespace(Structures volume) {
    this.volume = volume;
    io = volume.io;
    inodes = volume.inodes;
    directories = volume.directories;
    names = volume.names;
  }

  /**
   * Makes an inode with one name, and returns its number.
   *
   * @param target that of a symbolic link, which is shorter than a block; otherwise null
   */
  public long create(
      long directory, String name, Stat initial, byte @Nullable [] target, Instant now)
      throws IOException {
    Inode parent = volume.directory(directory);
    byte[] bytes = claim(parent, name);
    Inode inode = newInode(initial, target, now);
    if (inode.isDirectory()) {
      inode.setLinks(2);
      directories.blocks.initialize(inode, parent.number, true);
    }
    inodes.store(inode, WriteOrder.INODE);
    touch(parent, inode.isDirectory() ? 1 : 0, now, WriteOrder.INODE);
    directories.add(parent, Entry.of(bytes, inode));
    return inode.number;
  }

  /** Makes an orphan that is no directory, and returns its number. */
  public long createUnnamed(Stat initial, byte @Nullable [] target, Instant now)
      throws IOException {
    Inode inode = newInode(initial, target, now);
    inode.setLinks(0);
    volume.orphans.add(inode, now);
    inodes.store(inode, WriteOrder.INODE);
    return inode.number;
  }

  public void link(long directory, String name, long node, Instant now) throws IOException {
    if (volume.node(node).links() == 0) {
      throw new MintException(ErrorCode.ENOENT);
    }
    linkOver(directory, name, node, now);
  }

  /**
   * Gives an inode a name that another may have. This takes the ranks of making a file, so that any
   * number of both share their flushes.
   */
  public void linkOver(long directory, String name, long node, Instant now) throws IOException {
    Inode parent = volume.directory(directory);
    byte[] bytes = claim(parent, name);
    Inode inode = volume.node(node);
    countName(inode, now);
    Inode replaced = directories.find(parent, bytes) == 0 ? null : removable(parent, name);
    touch(parent, 0, now, WriteOrder.INODE);
    if (replaced == null) {
      directories.add(parent, Entry.of(bytes, inode));
      return;
    }
    int rank = linked.contains(replaced.number) ? WriteOrder.REPLACE : WriteOrder.NAME;
    directories.retarget(parent, Entry.of(bytes, inode), rank);
    inodes.postpone(unlinked(replaced, now));
  }

  public void remove(long directory, String name, Instant now) throws IOException {
    Inode parent = volume.directory(directory);
    Inode inode = removable(parent, name);
    drop(parent, name);
    touch(parent, inode.isDirectory() ? -1 : 0, now, WriteOrder.UNLINK);
    inodes.store(unlinked(inode, now), WriteOrder.UNLINK);
  }

  /** Renames by making the new entry and then removing the old. */
  public void rename(
      long fromDirectory, String fromName, long toDirectory, String toName, Instant now)
      throws IOException {
    Inode from = volume.directory(fromDirectory);
    Inode to = toDirectory == fromDirectory ? from : volume.directory(toDirectory);
    byte[] bytes = claim(to, toName);
    Inode inode = child(from, fromName);
    long old = directories.find(to, bytes);
    if (old == inode.number) {
      return;
    }
    Inode replaced = old == 0 ? null : removable(to, toName);
    if (inode.number == to.number || old == from.number) {
      throw inode.damaged("it lies within itself");
    }
    boolean directory = inode.isDirectory();
    boolean moves = directory && fromDirectory != toDirectory;
    int links = inode.links();
    if (!directory) {
      relink(inode, Math.min(0xFFFF, links + 1), now, WriteOrder.INODE);
    } else if (replaced != null) {
      // Files that left the replaced directory must have their new names before it goes.
      io.draft.fence();
    }
    touch(to, moves && replaced == null ? 1 : 0, now, WriteOrder.INODE);
    if (replaced == null) {
      directories.add(to, Entry.of(bytes, inode));
    } else {
      directories.retarget(to, Entry.of(bytes, inode));
    }
    if (moves) {
      directories.retarget(inode, Entry.dots(2, to.number));
    }
    drop(from, fromName);
    relink(inode, links, now, WriteOrder.UNLINK);
    touch(from, moves || (directory && replaced != null) ? -1 : 0, now, WriteOrder.UNLINK);
    if (replaced != null) {
      inodes.store(unlinked(replaced, now), WriteOrder.UNLINK);
    }
    if (directory) {
      // Two half-done moves could make two directories each other's parent.
      io.draft.fence();
    }
  }

  private Inode newInode(Stat initial, byte @Nullable [] target, Instant now) throws IOException {
    NodeType type = target == null ? initial.type() : NodeType.SYMLINK;
    Inode inode = volume.allocator.takeInode(type.modeBits());
    Attributes.initialize(inode, initial, now);
    if (target != null) {
      volume.contents.writeTarget(inode, target);
    } else if (type == NodeType.FILE) {
      volume.contents.startMap(inode, volume.contents.newMap());
    }
    return inode;
  }

  /** Returns the bytes of a name that is about to be made. */
  private byte[] claim(Inode parent, String name) throws IOException {
    parent.requireNone(Inode.IMMUTABLE);
    byte[] bytes = names.bytesOfNew(name);
    if (removed.slotOf(parent.number, name) != RemovedNames.NOWHERE) {
      barriers.barrier();
    }
    return bytes;
  }

  private Inode child(Inode parent, String name) throws IOException {
    byte[] bytes = names.bytesOf(name);
    long number = bytes == null ? 0 : directories.find(parent, bytes);
    if (number == 0) {
      throw new MintException(ErrorCode.ENOENT);
    }
    if (number == Inode.ROOT || number == parent.number) {
      throw parent.damaged("an entry leads back to inode " + number);
    }
    Inode inode = volume.node(number);
    parent.requireNone(FROZEN);
    inode.requireNone(FROZEN);
    return inode;
  }

  /** An inode that could not be freed must keep its last name. */
  private Inode removable(Inode parent, String name) throws IOException {
    Inode inode = child(parent, name);
    if (inode.links() <= 1 || inode.isDirectory()) {
      volume.contents.requireReleasable(inode);
    }
    return inode;
  }

  private void drop(Inode parent, String name) throws IOException {
    if (io.draft.isStepwise()) {
      removed.removing(parent.number, name, 0);
    }
    directories.remove(parent, requireNonNull(names.bytesOf(name)));
  }

  private void countName(Inode inode, Instant now) throws IOException {
    inode.requireNone(FROZEN);
    if (inode.links() >= Inode.MAX_LINKS) {
      throw new MintException(
          ErrorCode.EMLINK, "too many links: a file has at most " + Inode.MAX_LINKS + " names");
    }
    inode.setLinks(inode.links() + 1);
    if (inode.links() == 1) {
      volume.orphans.remove(inode, now);
    } else if (io.draft.isStepwise()) {
      linked.add(inode.number);
    }
    relink(inode, inode.links(), now, WriteOrder.INODE);
  }

  /** Counts a name less, and returns the inode for the caller to store. */
  private Inode unlinked(Inode inode, Instant now) throws IOException {
    inode.setLinks(inode.isDirectory() ? 0 : Math.max(0, inode.links() - 1));
    if (inode.links() == 0) {
      directories.forget(inode);
      volume.orphans.add(inode, now);
    }
    Attributes.changed(inode, now);
    return inode;
  }

  private void relink(Inode inode, int links, Instant now, int rank) throws IOException {
    inode.setLinks(links);
    Attributes.changed(inode, now);
    inodes.store(inode, rank);
  }

  /** Stamps a directory whose entries change, and counts the directories that it gains. */
  private void touch(Inode directory, int gained, Instant now, int rank) throws IOException {
    // A count of 1 says that there are too many to count.
    int links = directory.links() == 1 ? 1 : Math.max(2, directory.links() + gained);
    if (links > Inode.MAX_LINKS) {
      if (!io.has(FeatureFlag.DIR_NLINK) || !directory.has(Inode.INDEXED)) {
        throw new MintException(
            ErrorCode.EMLINK,
            "too many links: a directory holds at most " + (Inode.MAX_LINKS - 2) + " directories");
      }
      links = 1;
    }
    directory.setLinks(links);
    Attributes.modified(directory, now);
    inodes.store(directory, rank);
  }

  /** Without a journal, the cache has all earlier operations, so a sync is barrier enough. */
  private final class Syncs implements Barriers {
    private long passed;

    @Override
    public void barrier() throws IOException {
      io.blocks.sync();
      passed++;
    }

    @Override
    public long barriersPassed() {
      return passed;
    }
  }
}
