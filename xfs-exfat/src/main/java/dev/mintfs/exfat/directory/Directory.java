package dev.mintfs.exfat.directory;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.exfat.layout.EntrySet;
import dev.mintfs.exfat.layout.UpCase;
import dev.mintfs.exfat.layout.WriteOrder;
import dev.mintfs.exfat.space.Allocator;
import dev.mintfs.exfat.space.ClusterChain;
import dev.mintfs.parts.BoundedCache;
import dev.mintfs.parts.NameIndex;
import dev.mintfs.parts.SlotMap;
import dev.mintfs.parts.WindowsNames;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The names of one directory, and its free slots. Any number of threads may read it. */
public final class Directory implements BoundedCache.Weighed {
  public static final int NONE = NameIndex.NONE;

  /** Keeps names from being chosen to collide. Nothing that is stored depends on it. */
  private static final long SEED = System.nanoTime();

  /** Stores the size of a directory that has grown. */
  public interface Owner {
    void resized(ClusterChain chain) throws IOException;
  }

  public final DirectoryFile file;

  /** What the sets are listed as whose own name is unusable, or was met before; by slot. */
  public final Map<Integer, String> aliases = new TreeMap<>();

  private final UpCase upCase;
  private final Owner owner;
  private final NameIndex index = new NameIndex();
  private final SlotMap slots = new SlotMap(DirectoryFile.ATOM, DirectoryFile.MAX_SLOTS);

  /** The slot of the end marker, or the number of slots. */
  private int end;

  /** Whether it holds entries that may once have been a file's. */
  private boolean junk;

  public Directory(DirectoryFile file, UpCase upCase, Owner owner) throws IOException {
    this.file = file;
    this.upCase = upCase;
    this.owner = owner;
    List<Integer> misnamed = new ArrayList<>();
    while (end < file.slots()) {
      EntrySet set = file.read(end);
      if (set.type() == 0) {
        break;
      }
      if (set.type() >= EntrySet.IN_USE) {
        slots.take(end, end + set.slots());
      }
      String name = set.isFile() ? set.name() : null;
      junk |= name == null && set.isJunk();
      int hash = name != null ? hash(name) : 0;
      if (name != null && WindowsNames.isUsable(name) && find(name, hash) == NONE) {
        index.add(hash, end);
      } else if (name != null) {
        misnamed.add(end);
      }
      end += set.slots();
    }
    for (int slot : misnamed) {
      // A cut in a change of case leaves both spellings, and each still opens its own entry.
      String name = file.read(slot).name();
      int rival = WindowsNames.isUsable(name) ? find(name) : NONE;
      boolean keeps =
          rival != NONE
              && !name(rival).equals(name)
              && index.next(hash(name), index.next(hash(name), NONE)) == NONE;
      aliases.put(slot, keeps ? name : spareName(slot));
      index.add(hash(name(slot)), slot);
    }
  }

  /** Returns a free and valid name that resembles that of the set in a slot. */
  public String spareName(int slot) throws IOException {
    StringBuilder name = new StringBuilder();
    for (int c : file.read(slot).name().codePoints().toArray()) {
      name.appendCodePoint(c == '.' || WindowsNames.isUsable(Character.toString(c)) ? c : '_');
    }
    String stem = name.toString().replaceAll("[\"*:<>?|]|[. ]$", "_");
    for (int number = slot; ; number++) {
      String spare = WindowsNames.numbered(stem, number, 255);
      if (find(spare) == NONE) {
        return spare;
      }
    }
  }

  /** Returns the slot of a name in any case, or {@link #NONE}. */
  public int find(String name) throws IOException {
    return find(name, hash(name));
  }

  private int find(String name, int hash) throws IOException {
    int found = NONE;
    for (int slot = index.next(hash, NONE); slot != NONE; slot = index.next(hash, slot)) {
      String other = name(slot);
      if (other.equals(name)) {
        return slot;
      }
      found = found == NONE && upCase.key(other).equals(upCase.key(name)) ? slot : found;
    }
    return found;
  }

  /** Returns the slot of the first entry of a type, or {@link #NONE}. */
  public int findType(int type) throws IOException {
    for (int slot = 0; slot < end; slot++) {
      if (!slots.isFree(slot, slot + 1) && file.read(slot).type() == type) {
        return slot;
      }
    }
    return NONE;
  }

  /** Fails if the names that were found may not be all. */
  void requireComplete() throws MintException {
    file.chain.requireSound();
    if (junk) {
      throw MintException.damaged(
          "the directory has entries that cannot be read; check --repair saves their data");
    }
  }

  /** Returns the slot after the last set. */
  int end() {
    return end;
  }

  /** Returns what the set in a slot is listed as. */
  public String name(int slot, EntrySet set) {
    String alias = aliases.isEmpty() ? null : aliases.get(slot);
    return alias != null ? alias : set.name();
  }

  /** Returns the slot for a new set. */
  public int place(EntrySet set) {
    return slots.find(set.slots());
  }

  /** Returns the clusters to add before a set can go in a slot, or refuses it. */
  public int growthFor(int slot, EntrySet set) throws MintException {
    file.chain.requireSound();
    if (slot + set.slots() > DirectoryFile.MAX_SLOTS) {
      throw new MintException(ErrorCode.ENOSPC, "the directory is full");
    }
    return Math.max(
        0, file.io.clustersFor((slot + set.slots()) * (long) EntrySet.SLOT) - file.chain.count());
  }

  /** Adds a set wherever there is room, as an operation of its own, and returns its slot. */
  public int add(EntrySet set, Allocator allocator) throws IOException {
    int slot = place(set);
    allocator.begin(growthFor(slot, set));
    add(slot, set, allocator);
    return slot;
  }

  void add(int slot, EntrySet set, Allocator allocator) throws IOException {
    int had = file.chain.count();
    try {
      for (int missing = growthFor(slot, set); missing > 0; missing--) {
        allocator.extendDirectory(file.chain);
      }
      if (file.chain.count() > had) {
        owner.resized(file.chain);
      }
    } catch (IOException e) {
      file.chain.shorten(had);
      throw e;
    }
    int after = slot + set.slots();
    if (file.chain.count() > had
        && (long) slot * EntrySet.SLOT < (long) had * file.io.clusterSize) {
      file.io.barrier(); // Under the directory's old size, the set would show without its end.
    }
    if (after > end) {
      file.end(after);
    }
    if (slot > end) {
      file.clear(end, slot - end, WriteOrder.ENTRY);
    }
    file.write(slot, set);
    end = Math.max(end, after);
    enter(slot, set);
  }

  /** Gives a set another name in a repair, for which no order is needed. */
  public void rename(int slot, EntrySet old, EntrySet set, Allocator allocator) throws IOException {
    if (set.slots() <= old.slots()) {
      replace(slot, old, set);
    } else {
      add(set, allocator);
      remove(slot, old);
    }
  }

  /** Puts a set in the place of one that is no shorter. A cut can tear it between sectors. */
  void replace(int slot, EntrySet old, EntrySet set) throws IOException {
    byte[] bytes = Arrays.copyOf(set.bytes, old.bytes.length);
    for (int at = set.bytes.length; at < bytes.length; at += EntrySet.SLOT) {
      bytes[at] = EntrySet.NAME - EntrySet.IN_USE;
    }
    file.write(slot, new EntrySet(bytes));
    forget(slot, old);
    enter(slot, set);
  }

  void remove(int slot, EntrySet set) throws IOException {
    file.clear(slot, set.slots(), WriteOrder.REMOVAL);
    forget(slot, set);
  }

  @Override
  public long weight() {
    return 512 + index.weight() + end / 8 + 256L * aliases.size();
  }

  private void enter(int slot, EntrySet set) {
    slots.take(slot, slot + set.slots());
    if (set.isFile()) {
      index.add(hash(set.name()), slot);
    }
  }

  private void forget(int slot, EntrySet set) {
    slots.release(slot, slot + set.slots());
    index.remove(hash(name(slot, set)), slot);
    aliases.remove(slot);
  }

  private String name(int slot) throws IOException {
    return name(slot, Nodes.fileAt(file, slot));
  }

  private int hash(String name) {
    long hash = SEED;
    char[] chars = name.toCharArray();
    for (char c : chars) {
      hash = (hash ^ hash >>> 29 ^ upCase.of(c)) * 0x9E3779B97F4A7C15L;
    }
    return (int) (hash >>> 32);
  }
}
