package dev.mintfs.fat.directory;

import static java.util.Objects.requireNonNull;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.fat.directory.DirectoryIndex.Entry;
import dev.mintfs.fat.layout.Attributes;
import dev.mintfs.fat.layout.DirEntry;
import dev.mintfs.fat.layout.Nodes;
import dev.mintfs.fat.space.Allocator;
import dev.mintfs.fat.space.VolumeState;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import dev.mintfs.xfs.Volume;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Finds, makes, moves and removes names. Each operation checks everything before it changes. */
public final class Namespace {
  private final Nodes nodes;
  private final Directories directories;
  private final Allocator allocator;
  private final VolumeState state;
  private final Attributes attributes;

  public Namespace(
      Nodes nodes,
      Directories directories,
      Allocator allocator,
      VolumeState state,
      Attributes attributes) {
    this.nodes = nodes;
    this.directories = directories;
    this.allocator = allocator;
    this.state = state;
    this.attributes = attributes;
  }

  public void list(long parent, long cursor, Volume.EntryVisitor visitor) throws IOException {
    Directory directory = open(parent);
    Entry entry = directory.from(cursor);
    while (entry != null
        && visitor.visit(entry.name, node(parent, directory, entry), entry.slot + 1L)) {
      entry = directory.from(entry.slot + 1L);
    }
  }

  public long lookup(long parent, String name) throws IOException {
    Directory directory = open(parent);
    Entry entry = directory.find(name);
    return entry == null ? Volume.NONE : node(parent, directory, entry);
  }

  public long create(long parent, String name, Stat initial) throws IOException {
    boolean isDirectory = initial.type() == NodeType.DIRECTORY;
    if (!isDirectory && initial.type() != NodeType.FILE) {
      throw new MintException(ErrorCode.ENOSYS, "FAT has only regular files and directories");
    }
    Directory directory = open(parent);
    NewName newName = directory.prepare(name, null);
    int first = directory.place(newName, null);
    allocator.require(directory.growthFor(newName, first) + (isDirectory ? 1 : 0));

    state.raise();
    touch(parent);
    DirEntry entry = newEntry(initial);
    if (isDirectory) {
      directories.create(entry, directory);
    }
    Entry added = directory.add(newName, first, entry, null);
    return nodes.created(parent, directory.file.offset(added.slot), added.directory);
  }

  public long createUnnamed(Stat initial) {
    return nodes.unnamed(newEntry(initial));
  }

  /** Takes a name over in one write of its entry, and spells it anew only if that differs. */
  public void linkOver(long parent, String name, long node) throws IOException {
    Directory directory = open(parent);
    Entry target = directory.find(name);
    long replaced = target == null ? Volume.NONE : changeable(parent, directory, target);
    NewName spelling = spelling(directory, name, target);
    int first = spelling == null ? 0 : directory.place(spelling, target);
    allocator.require(spelling == null ? 0 : directory.growthFor(spelling, first));
    DirEntry entry = nodes.entry(node);

    state.raise();
    touch(parent);
    Entry interim = target == null ? null : overwrite(directory, target, replaced, entry);
    Entry result = spelling == null ? interim : directory.add(spelling, first, entry, interim);
    arrive(node, parent, directory, interim, requireNonNull(result));
  }

  public void remove(long parent, String name) throws IOException {
    Directory directory = open(parent);
    Entry entry = existing(directory, name);
    long node = changeable(parent, directory, entry);
    DirEntry stored = nodes.entry(node);

    state.raise();
    touch(parent);
    directory.remove(entry);
    nodes.unlinked(node, stored);
  }

  /**
   * Makes the new name before it removes the old one. A replaced entry is overwritten where it is,
   * so its name always stands for the old file or the new.
   */
  public void rename(long fromParent, String fromName, long toParent, String toName)
      throws IOException {
    Directory from = open(fromParent);
    Directory to = fromParent == toParent ? from : open(toParent);
    Entry source = existing(from, fromName);
    long node = changeable(fromParent, from, source);
    Entry found = to.find(toName);
    Entry target = found == source ? null : found;
    long replaced = target == null ? Volume.NONE : changeable(toParent, to, target);
    Entry superseded = target != null ? target : to == from ? source : null;
    boolean keepsSpelling = found != null && found.name.equals(toName);
    if (keepsSpelling && target == null) {
      return;
    }
    NewName name = keepsSpelling ? null : to.prepare(toName, superseded);
    int first = name == null ? 0 : to.place(name, superseded);
    allocator.require(name == null ? 0 : to.growthFor(name, first));
    DirEntry entry = nodes.entry(node);

    state.raise();
    touch(fromParent);
    touch(toParent);
    // With two moves of directories under way, a cut could leave each inside the other.
    if (entry.isDirectory()) {
      from.file.io.barrier();
    }
    Entry current = target == null ? superseded : overwrite(to, target, replaced, entry);
    Entry result = requireNonNull(name == null ? current : to.add(name, first, entry, current));
    arrive(node, toParent, to, target == null ? null : current, result);
    if (from != to || source.slot != result.slot) {
      from.remove(source);
    }
    if (from != to && source.directory != Nodes.FILE) {
      open(node).file.setParent(to.file.cluster());
    }
  }

  private DirEntry newEntry(Stat initial) {
    boolean isDirectory = initial.type() == NodeType.DIRECTORY;
    DirEntry entry = new DirEntry(isDirectory ? DirEntry.DIRECTORY : 0);
    attributes.write(entry, initial);
    if (!isDirectory) {
      entry.setAttributes(entry.attributes() | Stat.ARCHIVE);
    }
    return entry;
  }

  /** Returns how a name is stored, or null if the entry that has it is listed that way already. */
  private static @Nullable NewName spelling(Directory directory, String name, @Nullable Entry old)
      throws MintException {
    if (old != null && old.name.equals(name)) {
      return null;
    }
    NewName prepared = directory.prepare(name, old);
    return old != null && old.name.equals(prepared.listed()) ? null : prepared;
  }

  private Entry overwrite(Directory directory, Entry target, long replaced, DirEntry entry)
      throws IOException {
    DirEntry old = nodes.entry(replaced);
    Entry written = directory.overwrite(target, entry);
    nodes.unlinked(replaced, old);
    return written;
  }

  /** Notes a node's new entry, and removes the one that it has had under the old spelling. */
  private void arrive(
      long node, long parent, Directory directory, @Nullable Entry interim, Entry result)
      throws IOException {
    nodes.moved(node, directory.file.offset(result.slot), parent);
    if (interim != null && interim.slot != result.slot) {
      directory.remove(interim);
    }
  }

  private Directory open(long directory) throws IOException {
    return directories.get(nodes.cluster(directory));
  }

  private long node(long parent, Directory directory, Entry entry) throws IOException {
    return nodes.of(parent, directory.file.offset(entry.slot), entry.directory);
  }

  private static Entry existing(Directory directory, String name) throws MintException {
    Entry entry = directory.find(name);
    if (entry == null) {
      throw new MintException(ErrorCode.ENOENT);
    }
    return entry;
  }

  /** Returns the node of an entry that is to move or go. */
  private long changeable(long parent, Directory directory, Entry entry) throws IOException {
    directory.requireSound();
    long node = node(parent, directory, entry);
    if (entry.directory != Nodes.FILE) {
      nodes.requireOnlyName(node);
    }
    return node;
  }

  private void touch(long directory) throws IOException {
    if (directory != nodes.root) {
      DirEntry entry = nodes.entry(directory);
      int now = attributes.now();
      if (entry.modified() != now) {
        entry.setModified(now);
        nodes.store(directory, entry);
      }
    }
  }
}
