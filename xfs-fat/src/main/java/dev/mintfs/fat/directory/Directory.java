package dev.mintfs.fat.directory;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.fat.directory.DirectoryIndex.Entry;
import dev.mintfs.fat.directory.DirectoryScanner.Found;
import dev.mintfs.fat.layout.DirEntry;
import dev.mintfs.fat.layout.Nodes;
import dev.mintfs.fat.layout.WriteOrder;
import dev.mintfs.fat.space.Allocator;
import dev.mintfs.parts.BoundedCache;
import dev.mintfs.parts.RemovedNames;
import dev.mintfs.parts.SlotMap;
import java.io.IOException;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * One directory: finds, adds and removes names. It is read once, and any number of threads may
 * search it. Of a damaged directory it has the names before the damage, and refuses changes.
 */
public final class Directory implements BoundedCache.Weighed {
  final DirectoryFile file;

  private final Naming naming;
  private final RemovedNames removed;
  private final Allocator allocator;
  private final DirectoryIndex names = new DirectoryIndex();
  private final SlotMap slots;

  /** The slot of the end marker, or the number of slots. */
  private int end;

  /** The long-name slots without an entry, until {@link #tidy} has been. */
  private @Nullable BitSet strays;

  private @Nullable Found label;
  private @Nullable MintException damage;

  private Directory(DirectoryFile file, Directories all) {
    this.file = file;
    naming = all.naming;
    removed = all.removed;
    allocator = all.allocator;
    // Slots are scarce in a fixed root and in a very large directory.
    slots = new SlotMap(file.slotsPerAtom, file.isFixed() ? 0 : DirectoryFile.MAX_SLOTS / 2);
    if (file.cluster() != file.io.layout.rootCluster) {
      slots.take(0, 2);
    }
  }

  static Directory read(DirectoryFile file, Directories all) throws IOException {
    Directory directory = new Directory(file, all);
    try {
      directory.scan();
      file.requireSound();
    } catch (MintException e) {
      if (e.code() != ErrorCode.EFTYPE) {
        throw e;
      }
      directory.damage = e;
    }
    directory.names.finishLoading();
    return directory;
  }

  /** Takes a directory that has just been made. */
  static Directory empty(DirectoryFile file, Directories all) {
    Directory directory = new Directory(file, all);
    directory.end = 2;
    return directory;
  }

  @Override
  public long weight() {
    return end + 16L;
  }

  /** Returns the entry with this name or alias, in any case. */
  public @Nullable Entry find(String name) throws MintException {
    return orDamage(names.get(Naming.key(name)));
  }

  /** Returns the first entry in this slot or a later one. */
  public @Nullable Entry from(long slot) throws MintException {
    return orDamage(names.from(slot));
  }

  /** Checks a name and chooses its alias, which may be that of the entry it will supersede. */
  public NewName prepare(String name, @Nullable Entry superseded) throws MintException {
    requireSound();
    return naming.prepare(name, new OtherNames(superseded));
  }

  /**
   * Returns the first slot for a name, and changes nothing. If it can, it takes the place of the
   * entry that it will supersede, in a single write.
   *
   * @throws MintException if the directory is full
   */
  public int place(NewName name, @Nullable Entry superseded) throws MintException {
    if (superseded != null) {
      int first = superseded.slot + 1 - name.slots();
      if (first >= file.atomStart(superseded.slot)
          && (first >= superseded.first || slots.isFree(first, superseded.first))) {
        return first;
      }
    }
    int old = removed.slotOf(file.cluster(), name.key());
    int first = old + 1 - name.slots();
    boolean returns = first >= 0 && old < end && slots.isFree(first, old + 1);
    return returns ? first : findSlots(name.slots());
  }

  /** Returns the clusters that {@link #add} will need. */
  public int growthFor(NewName name, int first) {
    return file.growthFor(first + name.slots());
  }

  /**
   * Stores an entry under a name, where {@link #place} said. If that is the slot of the superseded
   * entry, that is gone; otherwise the caller removes it.
   */
  public Entry add(NewName name, int first, DirEntry entry, @Nullable Entry superseded)
      throws IOException {
    int slot = first + name.slots() - 1;
    if (needsBarrier(name, first, slot)) {
      file.io.barrier();
    }
    Entry overwritten = superseded != null && superseded.slot == slot ? superseded : null;
    if (overwritten != null) {
      removed.removing(file.cluster(), Naming.key(overwritten.name), slot);
    }
    entry.setName(name.shortName(), name.caseFlags());
    store(first, LongName.encode(name.longName(), entry));
    if (overwritten != null) {
      file.mark(overwritten.first, first, DirEntry.DELETED, WriteOrder.LEFTOVER);
      forget(overwritten);
    }
    slots.take(first, slot + 1);
    Entry added = new Entry(name.listed(), name.aliasKey(), first, slot, directoryCluster(entry));
    names.add(name.key(), added);
    return added;
  }

  /** Gives the name of {@code old} to another file or directory, in a single write. */
  Entry overwrite(Entry old, DirEntry entry) throws IOException {
    DirEntry stored = file.read(old.slot);
    entry.setName(naming.shortNames.of(stored), stored.caseFlags());
    System.arraycopy(stored.bytes, 0, entry.bytes, 0, DirEntry.NAME_LENGTH);
    file.write(old.slot, entry.bytes);
    Entry added = new Entry(old.name, old.aliasKey, old.first, old.slot, directoryCluster(entry));
    names.add(Naming.key(old.name), added);
    return added;
  }

  void remove(Entry entry) throws IOException {
    removed.removing(file.cluster(), Naming.key(entry.name), entry.slot);
    file.erase(entry.first, entry.slot);
    forget(entry);
  }

  /** Copies a name's slots, as they are, to a free place, and deletes the old ones. */
  public void relocate(Entry entry) throws IOException {
    int count = entry.slot + 1 - entry.first;
    int first = findSlots(count);
    allocator.require(file.growthFor(first + count));
    byte[] bytes = new byte[count * DirEntry.SIZE];
    for (int i = 0; i < count; i++) {
      System.arraycopy(
          file.read(entry.first + i).bytes, 0, bytes, i * DirEntry.SIZE, DirEntry.SIZE);
    }
    store(first, bytes);
    file.erase(entry.first, entry.slot);
    slots.take(first, first + count);
  }

  /** Returns the first entry that is a volume label. */
  public @Nullable DirEntry label() {
    return label == null ? null : label.entry();
  }

  /** Returns the slot that the label has or would get. */
  int placeLabel() throws MintException {
    requireSound();
    return label != null ? label.slot() : findSlots(1);
  }

  void setLabel(int slot, DirEntry entry) throws IOException {
    store(slot, entry.bytes);
    if (label != null) {
      file.mark(label.first(), slot, DirEntry.DELETED, WriteOrder.LEFTOVER);
      slots.release(label.first(), slot);
    }
    slots.take(slot, slot + 1);
    label = new Found(slot, slot, entry, null, false);
  }

  void removeLabel() throws IOException {
    if (label != null) {
      file.erase(label.first(), label.slot());
      slots.release(label.first(), label.slot() + 1);
      label = null;
    }
  }

  public void requireSound() throws MintException {
    if (damage != null) {
      throw new MintException(damage.code(), String.valueOf(damage.getMessage()), damage);
    }
  }

  private void scan() throws IOException {
    DirectoryScanner scanner = new DirectoryScanner(file);
    for (Found found; (found = scanner.next()) != null; ) {
      end = found.slot() + 1;
      slots.take(found.first(), end);
      if (found.entry().isLabel()) {
        label = label == null ? found : label;
      } else if (found.entry().dotCount() == 0) {
        names.load(found, naming, file.io.layout.width);
      }
    }
    end = scanner.end();
    strays = scanner.strays();
  }

  private @Nullable Entry orDamage(@Nullable Entry entry) throws MintException {
    if (entry == null) {
      requireSound();
    }
    return entry;
  }

  private int findSlots(int count) throws MintException {
    int first = slots.find(count);
    if (first + count > Math.max(file.slots(), file.isFixed() ? 0 : DirectoryFile.MAX_SLOTS)) {
      String which = file.isFixed() ? "the root directory" : "the directory";
      throw new MintException(
          ErrorCode.ENOSPC, "no space left: " + which + " is full with " + file.slots() + " slots");
    }
    return first;
  }

  /**
   * Returns whether the disk could show a new name together with a removed one: as a duplicate, or
   * as long-name slots of one joined to the entry of the other across a sector boundary. Changes to
   * one sector stay in order, so a name that returns to its old slot is safe.
   */
  private boolean needsBarrier(NewName name, int first, int slot) {
    int old = removed.slotOf(file.cluster(), name.key());
    if (old != RemovedNames.NOWHERE) {
      return old != slot;
    }
    return (first < file.atomStart(slot) || slot == file.atomStart(slot))
        && removed.hasAny(file.cluster());
  }

  private void store(int first, byte[] bytes) throws IOException {
    int next = first + bytes.length / DirEntry.SIZE;
    tidy();
    file.growTo(next, allocator);
    file.mark(end, first, DirEntry.DELETED, WriteOrder.ENTRY);
    file.write(first, bytes);
    end = Math.max(end, next);
  }

  /** Clears what new names could bring to life: stray long names, and junk after the end. */
  private void tidy() throws IOException {
    if (strays != null) {
      for (int slot = strays.nextSetBit(0); slot >= 0; slot = strays.nextSetBit(slot + 1)) {
        file.mark(slot, slot + 1, DirEntry.DELETED, WriteOrder.LINK);
      }
      file.mark(end, file.slots(), DirEntry.END, WriteOrder.LINK);
      strays = null;
    }
  }

  private void forget(Entry entry) {
    names.remove(Naming.key(entry.name), entry);
    slots.release(entry.first, entry.slot + 1);
  }

  private int directoryCluster(DirEntry entry) {
    return entry.isDirectory() ? entry.cluster(file.io.layout.width) : Nodes.FILE;
  }

  /** The names and aliases of all entries but one. */
  private final class OtherNames implements Naming.Taken {
    private final @Nullable Entry except;

    OtherNames(@Nullable Entry except) {
      this.except = except;
    }

    @Override
    public boolean contains(String key) {
      Entry entry = names.get(key);
      return entry != null && entry != except;
    }
  }
}
