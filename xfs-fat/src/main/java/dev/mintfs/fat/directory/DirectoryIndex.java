package dev.mintfs.fat.directory;

import dev.mintfs.fat.directory.DirectoryScanner.Found;
import dev.mintfs.fat.layout.DirEntry;
import dev.mintfs.fat.layout.FatWidth;
import dev.mintfs.fat.layout.Nodes;
import dev.mintfs.parts.WindowsNames;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The files and directories in one directory, by name, by alias and by slot. */
public final class DirectoryIndex {
  /** What the index knows of an entry. The rest changes too often, and is read from the slot. */
  public static final class Entry {

    final String name;
    final String aliasKey;
    public final int first;
    public final int slot;

    /** The first cluster, if this is a directory, or else {@link Nodes#FILE}. */
    final int directory;

    Entry(String name, String aliasKey, int first, int slot, int directory) {
      this.name = name;
      this.aliasKey = aliasKey;
      this.first = first;
      this.slot = slot;
      this.directory = directory;
    }
  }

  private final Map<String, Entry> byKey = new HashMap<>();
  private @Nullable Entry[] bySlot = new Entry[16];

  /** Entries from the disk that wait for {@link #finishLoading}. */
  private final List<Entry> unnamed = new ArrayList<>(0);

  /** Takes an entry from the disk. */
  void load(Found found, Naming naming, FatWidth width) {
    DirEntry raw = found.entry();
    byte[] shortName = naming.shortNames.of(raw);
    String spelt = naming.shortNames.spell(shortName, raw.caseFlags());
    String longName = found.longName();
    boolean isLong = longName != null && WindowsNames.isUsable(longName);
    String name = longName != null && isLong ? longName : spelt;
    int directory = raw.isDirectory() ? raw.cluster(width) : Nodes.FILE;
    Entry entry = new Entry(name, Naming.key(spelt), found.first(), found.slot(), directory);
    place(entry);
    if ((!isLong && isEscaped(spelt, shortName))
        || byKey.putIfAbsent(isLong ? Naming.key(name) : entry.aliasKey, entry) != null) {
      unnamed.add(entry);
    }
  }

  /**
   * Makes every entry reachable. Real names come first, then aliases, then made-up spellings; an
   * entry whose name is taken gets its slot number added.
   */
  void finishLoading() {
    for (Entry entry : bySlot) {
      if (entry != null) {
        byKey.putIfAbsent(entry.aliasKey, entry);
      }
    }
    for (Entry entry : unnamed) {
      String name = entry.name;
      for (int number = entry.slot;
          byKey.getOrDefault(Naming.key(name), entry) != entry;
          number += 2 * DirectoryFile.MAX_SLOTS) {
        name = WindowsNames.numbered(entry.name, number, LongName.MAX_LENGTH);
      }
      Entry named = new Entry(name, entry.aliasKey, entry.first, entry.slot, entry.directory);
      byKey.replace(entry.aliasKey, entry, named);
      byKey.put(Naming.key(name), named);
      place(named);
    }
    unnamed.clear();
  }

  @Nullable Entry get(String key) {
    return byKey.get(key);
  }

  /** Returns the first entry in this slot or a later one. */
  @Nullable Entry from(long slot) {
    for (long i = slot; i < bySlot.length; i++) {
      if (bySlot[(int) i] != null) {
        return bySlot[(int) i];
      }
    }
    return null;
  }

  void add(String key, Entry entry) {
    byKey.put(key, entry);
    byKey.put(entry.aliasKey, entry);
    place(entry);
  }

  void remove(String key, Entry entry) {
    byKey.remove(key, entry);
    byKey.remove(entry.aliasKey, entry);
    bySlot[entry.slot] = null;
  }

  private void place(Entry entry) {
    if (entry.slot >= bySlot.length) {
      bySlot = Arrays.copyOf(bySlot, 2 * entry.slot);
    }
    bySlot[entry.slot] = entry;
  }

  private static boolean isEscaped(String spelt, byte[] shortName) {
    int added = 0;
    for (int at = spelt.indexOf('%'); at >= 0; at = spelt.indexOf('%', at + 1)) {
      added++;
    }
    for (int i = 0; added > 0 && i < shortName.length; i++) {
      added -= shortName[i] == '%' ? 1 : 0;
    }
    return added > 0;
  }
}
