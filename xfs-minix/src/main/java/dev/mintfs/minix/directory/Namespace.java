package dev.mintfs.minix.directory;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.minix.layout.Attributes;
import dev.mintfs.minix.layout.DirEntry;
import dev.mintfs.minix.layout.Inode;
import dev.mintfs.minix.layout.InodeTable;
import dev.mintfs.minix.layout.VolumeIo;
import dev.mintfs.minix.layout.WriteOrder;
import dev.mintfs.minix.space.Allocator;
import dev.mintfs.minix.space.FileContents;
import dev.mintfs.minix.space.VolumeState;
import dev.mintfs.minix.space.ZoneMap;
import dev.mintfs.parts.ByteNames;
import dev.mintfs.parts.RemovedNames;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The operations that make, move and remove names. Each finds out all that could refuse it, then
 * begins, then makes its changes in the {@link WriteOrder}. On the disk a link count is never below
 * the number of names.
 */
public final class Namespace {
  private static final int MAX_REMOVED_NAMES = 16384;

  private final Structures volume;
  private final VolumeIo io;
  private final VolumeState state;
  private final InodeTable inodes;
  private final Allocator allocator;
  private final ZoneMap map;
  private final FileContents contents;
  private final Directories directories;
  private final ByteNames names;
  private final RemovedNames removed;
  private boolean inodeMapVerified;

  /** The inodes that have got a further name in this mount, which the disk may not have yet. */
  private final Set<Integer> linked = new HashSet<>();

  public Namespace(Structures volume) {
    this.volume = volume;
    io = volume.io;
    state = volume.state;
    inodes = volume.inodes;
    allocator = volume.allocator;
    map = volume.map;
    contents = volume.contents;
    directories = volume.directories;
    names = volume.names;
    removed = new RemovedNames(io, MAX_REMOVED_NAMES);
  }

  public @Nullable DirEntry find(Inode directory, String name) throws IOException {
    byte[] bytes = names.bytesOf(name);
    return bytes == null ? null : directories.find(directory, bytes);
  }

  /**
   * Makes an inode with one name.
   *
   * @param target that of a symbolic link, which is shorter than a block; otherwise null
   */
  public Inode create(Inode parent, String name, Stat initial, byte @Nullable [] target, long now)
      throws IOException {
    byte[] bytes = names.bytesOfNew(name);
    NodeType type = target == null ? initial.type() : NodeType.SYMLINK;
    boolean directory = type == NodeType.DIRECTORY;
    Attributes.requireStorableDevice(initial);
    if (directory) {
      requireRoomForLink(parent);
    }
    int slot = directories.freeSlot(parent);
    int ownZones = directory || target != null ? 1 : 0;
    int number = allocator.nextInode();
    requireUnnamed(number);
    allocator.begin(directories.zonesToAdd(parent, slot) + ownZones);

    Inode inode = allocator.takeInode(number);
    Attributes.initialize(inode, io.version, type, initial, now);
    if (directory) {
      directories.forget(inode);
      ByteBuffer dots =
          Directories.empty(io.superblock, directories.entrySize, inode.number, parent.number);
      contents.put(inode, 0, dots, ownZones);
    } else if (target != null) {
      contents.put(inode, 0, ByteBuffer.wrap(target), ownZones);
    }
    inodes.store(inode, WriteOrder.INODE);
    touch(parent, directory ? 1 : 0, now, WriteOrder.INODE);
    add(parent, slot, name, bytes, inode);
    return inode;
  }

  /** Makes an inode that is no directory, without a name. */
  public Inode createUnnamed(Stat initial, byte @Nullable [] target, long now) throws IOException {
    Attributes.requireStorableDevice(initial);
    int number = allocator.nextInode();
    requireUnnamed(number);
    allocator.begin(target == null ? 0 : 1);

    Inode inode = allocator.takeInode(number);
    Attributes.initialize(
        inode, io.version, target == null ? initial.type() : NodeType.SYMLINK, initial, now);
    if (target != null) {
      contents.put(inode, 0, ByteBuffer.wrap(target), 1);
    }
    relink(inode, 0, now, WriteOrder.INODE);
    return inode;
  }

  /**
   * Gives an inode a name that another may have. This takes the ranks of making a file, so that any
   * number of both share their flushes.
   */
  public void linkOver(Inode parent, String name, Inode inode, long now) throws IOException {
    DirEntry entry = find(parent, name);
    if (entry == null) {
      link(parent, name, inode, now);
      return;
    }
    byte[] bytes = names.bytesOfNew(name);
    Inode replaced = removable(parent, entry);
    requireRoomForLink(inode);
    allocator.begin(0);

    countName(inode, now);
    touch(parent, 0, now, WriteOrder.INODE);
    int rank = linked.contains(replaced.number) ? WriteOrder.REPLACE : WriteOrder.NAME;
    directories.put(parent, entry.slot, bytes, inode.number, rank);
    replaced.links = Math.max(0, replaced.links - 1);
    replaced.changed = now;
    inodes.postpone(replaced);
  }

  public void link(Inode parent, String name, Inode inode, long now) throws IOException {
    byte[] bytes = names.bytesOfNew(name);
    requireRoomForLink(inode);
    int slot = directories.freeSlot(parent);
    allocator.begin(directories.zonesToAdd(parent, slot));

    countName(inode, now);
    touch(parent, 0, now, WriteOrder.INODE);
    add(parent, slot, name, bytes, inode);
  }

  public void remove(Inode parent, String name, long now) throws IOException {
    DirEntry entry = existing(parent, name);
    Inode inode = removable(parent, entry);
    allocator.begin(0);

    drop(parent, name, entry);
    unlink(inode, now);
    touch(parent, inode.isDirectory() ? -1 : 0, now, WriteOrder.UNLINK);
  }

  /** Renames within a directory. */
  public void rename(Inode parent, String fromName, String toName, long now) throws IOException {
    if (find(parent, toName) != null) {
      move(parent, fromName, parent, toName, now);
      return;
    }
    byte[] bytes = names.bytesOfNew(toName);
    DirEntry entry = existing(parent, fromName);
    Inode inode = inodes.get(entry.number);
    state.begin();

    relink(inode, inode.links, now, WriteOrder.INODE);
    touch(parent, 0, now, WriteOrder.INODE);
    occupy(parent, toName, entry.slot);
    removed.removing(parent.number, fromName, entry.slot);
    directories.put(parent, entry.slot, bytes, inode.number, WriteOrder.NAME);
  }

  /** Renames by making the new entry and then removing the old. Equal parents are one object. */
  public void move(Inode from, String fromName, Inode to, String toName, long now)
      throws IOException {
    DirEntry source = existing(from, fromName);
    DirEntry target = find(to, toName);
    if (target != null && target.number == source.number) {
      return;
    }
    byte[] bytes = names.bytesOfNew(toName);
    Inode inode = child(from, source);
    Inode replaced = target == null ? null : removable(to, target);
    boolean directory = inode.isDirectory();
    DirEntry dotDot = directory ? directories.find(inode, DirEntry.dots(2)) : null;
    if (directory && replaced == null) {
      requireRoomForLink(to);
    }
    int slot = target == null ? directories.freeSlot(to) : target.slot;
    allocator.begin(directories.zonesToAdd(to, slot));

    int links = inode.links;
    if (!directory) {
      relink(inode, links > io.version.maxLinks ? links : links + 1, now, WriteOrder.INODE);
    } else if (replaced != null) {
      // Files that left the replaced directory must have their new names before it goes.
      io.barrier();
    }
    touch(to, directory && replaced == null ? 1 : 0, now, WriteOrder.INODE);
    if (replaced == null) {
      add(to, slot, toName, bytes, inode);
    } else {
      directories.put(to, slot, bytes, inode.number, WriteOrder.REPLACE);
    }
    if (dotDot != null) {
      directories.put(inode, dotDot.slot, DirEntry.dots(2), to.number, WriteOrder.REPLACE);
    }
    drop(from, fromName, source);
    relink(inode, links, now, WriteOrder.UNLINK);
    if (replaced != null) {
      unlink(replaced, now);
    }
    touch(from, directory ? -1 : 0, now, WriteOrder.UNLINK);
    if (directory) {
      // Two half-done moves could make two directories each other's parent.
      io.barrier();
    }
  }

  /** Frees an inode that has lost its last name. */
  public void release(Inode inode) throws IOException {
    map.verify(inode);
    allocator.begin(0);
    directories.forget(inode);
    contents.delete(inode);
    linked.remove(inode.number);
  }

  /** Makes sure that an inode which the bitmap has as free is not a file that somebody can see. */
  private void requireUnnamed(int number) throws IOException {
    if (!inodeMapVerified && inodes.read(number).isInUse()) {
      int named = new UnmarkedInodes(volume).firstNamed();
      if (named != 0) {
        throw inodes.read(named).damaged("it is in use, but the bitmap has it as free");
      }
      inodeMapVerified = true;
    }
  }

  private DirEntry existing(Inode parent, String name) throws IOException {
    DirEntry entry = find(parent, name);
    if (entry == null) {
      throw new MintException(ErrorCode.ENOENT);
    }
    return entry;
  }

  private Inode child(Inode parent, DirEntry entry) throws IOException {
    if (entry.number == Inode.ROOT || entry.number == parent.number) {
      throw parent.damaged("entry " + entry.slot + " leads back to inode " + entry.number);
    }
    return inodes.get(entry.number);
  }

  /** Freeing what a damaged inode points to could take zones from other files. */
  private Inode removable(Inode parent, DirEntry entry) throws IOException {
    Inode inode = child(parent, entry);
    if (inode.links <= 1 || inode.isDirectory()) {
      map.verify(inode);
    }
    return inode;
  }

  private void requireRoomForLink(Inode inode) throws MintException {
    int most = io.version.maxLinks;
    if (inode.links >= most) {
      throw new MintException(
          ErrorCode.EMLINK,
          inode.isDirectory()
              ? "too many links: a directory holds at most " + (most - 2) + " directories"
              : "too many links: a file has at most " + most + " names");
    }
  }

  private void add(Inode parent, int slot, String name, byte[] bytes, Inode inode)
      throws IOException {
    occupy(parent, name, slot);
    directories.add(parent, slot, bytes, inode.number);
  }

  /** Comes before a name takes a slot. */
  private void occupy(Inode parent, String name, int slot) throws IOException {
    int old = removed.slotOf(parent.number, name);
    if (old != RemovedNames.NOWHERE && old != slot) {
      io.barrier();
    }
  }

  private void drop(Inode parent, String name, DirEntry entry) throws IOException {
    removed.removing(parent.number, name, entry.slot);
    directories.remove(parent, entry.slot);
  }

  private void countName(Inode inode, long now) throws IOException {
    if (inode.links > 0) {
      linked.add(inode.number);
    }
    relink(inode, inode.links + 1, now, WriteOrder.INODE);
  }

  private void unlink(Inode inode, long now) throws IOException {
    relink(inode, inode.isDirectory() ? 0 : Math.max(0, inode.links - 1), now, WriteOrder.UNLINK);
  }

  private void relink(Inode inode, int links, long now, int rank) throws IOException {
    inode.links = links;
    inode.changed = now;
    inodes.store(inode, rank);
  }

  /** Stamps a directory whose entries change, and counts the directories that it gains. */
  private void touch(Inode directory, int gained, long now, int rank) throws IOException {
    if (directory.touch(now) || gained != 0) {
      // A stale count must not fall so far that the directory looks deleted.
      directory.links = Math.max(Math.min(2, directory.links), directory.links + gained);
      inodes.store(directory, rank);
    }
  }
}
