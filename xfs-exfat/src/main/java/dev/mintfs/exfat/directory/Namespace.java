package dev.mintfs.exfat.directory;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.exfat.layout.Attributes;
import dev.mintfs.exfat.layout.EntrySet;
import dev.mintfs.exfat.layout.UpCase;
import dev.mintfs.exfat.layout.VolumeIo;
import dev.mintfs.exfat.space.Allocator;
import dev.mintfs.exfat.space.ClusterChain;
import dev.mintfs.parts.NodeNumbers;
import dev.mintfs.parts.RemovedNames;
import dev.mintfs.parts.WindowsNames;
import dev.mintfs.xfs.Stat;
import dev.mintfs.xfs.Volume;
import java.io.IOException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Finds, makes, moves and removes names. Each operation checks everything before it changes. */
public final class Namespace {
  private final VolumeIo io;
  private final Nodes nodes;
  private final UpCase upCase;
  private final Allocator allocator;
  private final Attributes attributes;
  private final RemovedNames removed;

  public Namespace(
      VolumeIo io, Nodes nodes, UpCase upCase, Allocator allocator, Attributes attributes) {
    this.io = io;
    this.nodes = nodes;
    this.upCase = upCase;
    this.allocator = allocator;
    this.attributes = attributes;
    removed = new RemovedNames(io, 8192);
  }

  public void list(long parent, long cursor, Volume.EntryVisitor visitor) throws IOException {
    Directory directory = nodes.open(parent);
    for (int slot = (int) cursor; slot < directory.end(); ) {
      EntrySet set = directory.file.read(slot);
      int next = slot + set.slots();
      if (set.isFile()
          && !visitor.visit(
              directory.name(slot, set), nodes.of(parent, directory, slot, set), next)) {
        return;
      }
      slot = next;
    }
    if (parent != nodes.root && !nodes.isBelieved(parent, nodes.entry(parent))) {
      throw MintException.damaged(
          "the directory's entry set has a wrong checksum, so files may be missing; run check --repair");
    }
    directory.requireComplete();
  }

  public long lookup(long parent, String name) throws IOException {
    Directory directory = nodes.open(parent);
    int slot = directory.find(name);
    if (slot == Directory.NONE) {
      directory.file.chain.requireSound();
      return Volume.NONE;
    }
    return nodes.of(parent, directory, slot, directory.file.read(slot));
  }

  public long create(long parent, String name, Stat initial) throws IOException {
    WindowsNames.requireValid(name, "an exFAT name");
    Directory directory = nodes.open(parent);
    EntrySet set = attributes.create(initial).named(name, upCase);
    int slot = directory.place(set);
    allocator.begin(directory.growthFor(slot, set) + (set.isDirectory() ? 1 : 0));
    touch(parent);
    if (set.isDirectory()) {
      ClusterChain chain = new ClusterChain(io);
      allocator.extendDirectory(chain);
      chain.fill(set).seal();
    }
    awaitRemoval(parent, name, slot);
    directory.add(slot, set, allocator);
    return nodes.numbers.created(
        parent,
        Nodes.place(directory, slot),
        set.isDirectory() ? set.cluster(1) : NodeNumbers.FILE);
  }

  /** A set is not sound without a name, so it has one that is never stored. */
  public long createUnnamed(Stat initial) throws IOException {
    return nodes.numbers.unnamed(attributes.create(initial).named("_", upCase));
  }

  public void linkOver(long parent, String name, long node) throws IOException {
    Name target = nodes.open(parent).find(name) == Directory.NONE ? null : changeable(parent, name);
    giveName(node, parent, parent, name, target, target);
  }

  public void remove(long parent, String name) throws IOException {
    Name old = changeable(parent, name);
    allocator.begin(0);
    touch(parent);
    remove(parent, old.slot, old.set);
    nodes.numbers.unlinked(old.node, old.set);
  }

  /** Makes the new name before it removes the old one. */
  public void rename(long fromParent, String fromName, long toParent, String toName)
      throws IOException {
    Name source = changeable(fromParent, fromName);
    int found = nodes.open(toParent).find(toName);
    boolean within = fromParent == toParent;
    Name target =
        found == Directory.NONE || (within && found == source.slot)
            ? null
            : changeable(toParent, toName);
    Name old = target != null ? target : within ? source : null;
    int slot = giveName(source.node, fromParent, toParent, toName, target, old);
    if (!within || source.slot != slot) {
      remove(fromParent, source.slot, source.set);
      // The old name would keep the old size, and two moves could leave each inside the other.
      if (source.set.isDirectory()) {
        io.barrier();
      }
    }
  }

  public String label() throws IOException {
    Directory root = nodes.open(nodes.root);
    int slot = root.findType(EntrySet.LABEL);
    return slot == Directory.NONE ? "" : root.file.read(slot).name();
  }

  public void setLabel(String label) throws IOException {
    EntrySet set = EntrySet.ofLabel(label);
    Directory root = nodes.open(nodes.root);
    int slot = root.findType(EntrySet.LABEL);
    if (slot != Directory.NONE) {
      allocator.begin(0);
      root.file.write(slot, set);
    } else if (!label.isEmpty()) {
      root.add(set, allocator);
    }
  }

  /**
   * Stores a node's set under a name, and returns its slot. A replaced set is first given the new
   * stream, so its name always stands for the old file or the new.
   *
   * @param target what has the name now, if that is another node
   * @param old the set whose slots may be taken over
   */
  private int giveName(
      long node,
      long fromParent,
      long toParent,
      String toName,
      @Nullable Name target,
      @Nullable Name old)
      throws IOException {
    Directory to = nodes.open(toParent);
    if (old == null || !old.set.name().equals(toName)) {
      WindowsNames.requireValid(toName, "an exFAT name");
    }
    EntrySet set = nodes.intact(node).named(toName, upCase);
    EntrySet interim = old == null ? set : old.set.standingFor(set);
    boolean stays = old != null && Arrays.equals(interim.bytes, set.bytes);
    boolean fits =
        old != null
            && set.slots() <= old.set.slots()
            && old.slot % DirectoryFile.ATOM + old.set.slots() <= DirectoryFile.ATOM;
    int slot = old != null && (stays || fits) ? old.slot : to.place(set);
    allocator.begin(to.growthFor(slot, set));
    touch(fromParent);
    touch(toParent);
    if (target != null) {
      if (set.isDirectory()) {
        io.barrier(); // What has just left the replaced directory must have its new name first.
      }
      to.file.update(target.slot, interim);
      nodes.numbers.unlinked(target.node, target.set);
    }
    if (!stays) {
      awaitRemoval(toParent, toName, slot);
    }
    if (old != null && fits && !stays) {
      removed.removing(toParent, upCase.key(old.set.name()), slot);
      to.replace(slot, old.set, set);
    } else if (!stays) {
      to.add(slot, set, allocator);
    }
    nodes.numbers.moved(node, toParent, Nodes.place(to, slot));
    if (target != null && target.slot != slot) {
      remove(toParent, target.slot, interim);
    }
    return slot;
  }

  /** Returns a name that is to move or go. */
  private Name changeable(long parent, String name) throws IOException {
    Directory directory = nodes.open(parent);
    directory.file.chain.requireSound();
    int slot = directory.find(name);
    if (slot == Directory.NONE) {
      throw new MintException(ErrorCode.ENOENT);
    }
    EntrySet set = directory.file.read(slot);
    long node = nodes.of(parent, directory, slot, set);
    if (set.isDirectory()) {
      int cluster = nodes.file(node).chain.first();
      if (nodes.numbers.hasTwoNames(node)) {
        throw MintException.damaged("the directory at cluster " + cluster + " has two names");
      }
    }
    return new Name(slot, set, node);
  }

  private void remove(long parent, int slot, EntrySet set) throws IOException {
    removed.removing(parent, upCase.key(set.name()), slot);
    nodes.open(parent).remove(slot, set);
  }

  /** Keeps a cut from showing a name in two sectors. */
  private void awaitRemoval(long parent, String name, int slot) throws IOException {
    int old =
        removed.hasAny(parent) ? removed.slotOf(parent, upCase.key(name)) : RemovedNames.NOWHERE;
    if (old != RemovedNames.NOWHERE && old / DirectoryFile.ATOM != slot / DirectoryFile.ATOM) {
      io.barrier();
    }
  }

  private void touch(long directory) throws IOException {
    if (directory != nodes.root) {
      nodes.store(directory, attributes.touch(nodes.entry(directory)));
    }
  }

  private record Name(int slot, EntrySet set, long node) {}
}
