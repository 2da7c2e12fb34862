package dev.mintfs.fat.directory;

import dev.mintfs.fat.layout.DirEntry;
import dev.mintfs.fat.layout.Layout;
import java.io.IOException;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** Reads a directory's entries in order, labels and dot entries too, each with its long name. */
public final class DirectoryScanner {
  /**
   * An entry.
   *
   * @param first the first of its long-name slots, or {@code slot} without any
   * @param untidy whether those have junk in the fields that they do not use
   */
  public record Found(
      int first, int slot, DirEntry entry, @Nullable String longName, boolean untidy) {}

  /** The least that damage strikes. */
  public static final int SECTOR = 512;

  private final DirectoryFile file;
  private final byte[] atom;
  private final LongName longName = new LongName();
  private final BitSet strays = new BitSet();
  private int loaded = -1;
  private int position;

  public DirectoryScanner(DirectoryFile file) {
    this.file = file;
    atom = new byte[file.io.atomSize];
  }

  /**
   * Returns whether most of the used slots in some bytes cannot be entries.
   *
   * @param stopAtEnd whether to ignore what follows an end marker
   */
  public static boolean isJunk(byte[] slots, Layout layout, boolean stopAtEnd) {
    int balance = 0;
    for (int at = 0; at < slots.length; at += DirEntry.SIZE) {
      if (slots[at] == DirEntry.END && stopAtEnd) {
        break;
      }
      DirEntry entry = new DirEntry(slots, at);
      balance += entry.isFree() ? 0 : isPlausible(entry, layout) ? -1 : 1;
    }
    return balance > 0;
  }

  /** Counts the used slots in a range of bytes that could be entries, or those that could not. */
  public static int count(byte[] slots, int from, int to, Layout layout, boolean plausible) {
    int count = 0;
    for (int at = from; at < to; at += DirEntry.SIZE) {
      DirEntry entry = new DirEntry(slots, at);
      count += !entry.isFree() && isPlausible(entry, layout) == plausible ? 1 : 0;
    }
    return count;
  }

  /** Returns whether an entry is a file or a directory, by everything that can be told from it. */
  public static boolean isConvincing(DirEntry entry, Layout layout) {
    return !entry.isFree()
        && isPlausible(entry, layout)
        && (entry.attributes() & DirEntry.LABEL) == 0
        && entry.cluster(layout.width) != 0
        && entry.isDirectory() == (entry.size() == 0)
        && ShortNames.isValid(entry, layout);
  }

  /** Returns whether a sector holds a convincing entry, and nothing that is none. */
  public static boolean isSound(byte[] slots, int from, Layout layout) {
    for (int at = from; at < from + SECTOR; at += DirEntry.SIZE) {
      if (isConvincing(new DirEntry(slots, at), layout)) {
        return count(slots, from, from + SECTOR, layout, false) == 0;
      }
    }
    return false;
  }

  /** Returns whether a slot that is not free could be part of a directory. */
  public static boolean isPlausible(DirEntry entry, Layout layout) {
    if (entry.isLongNameSlot()) {
      return LongName.isWellFormed(entry);
    }
    int cluster = entry.cluster(layout.width);
    return entry.attributes() <= layout.dialect.attributes()
        && (entry.isLabel()
            || ((cluster == 0 ? entry.size() == 0 : layout.isCluster(cluster))
                && (entry.isDirectory() || entry.size() <= layout.size)));
  }

  /** Returns the next entry, or null at the end. */
  public @Nullable Found next() throws IOException {
    for (; position < file.slots(); position++) {
      DirEntry entry = slot(position);
      if (entry.bytes[0] == DirEntry.END) {
        break;
      }
      if (entry.isFree()) {
        longName.reset();
      } else if (entry.isLongNameSlot()) {
        strays.set(position);
        longName.add(entry);
      } else {
        String name = longName.nameOf(entry);
        int first = name == null ? position : position - longName.slots();
        longName.reset();
        strays.clear(first, position);
        return new Found(first, position++, entry, name, name != null && !longName.allWellFormed());
      }
    }
    return null;
  }

  /** Returns the slot of the end marker, or the number of slots, once {@link #next} is there. */
  public int end() {
    return position;
  }

  /** Goes on at a later slot, as if those in between were deleted. */
  public void skipTo(int slot) {
    position = slot;
    longName.reset();
  }

  /** Returns the long-name slots so far that belong to no entry. */
  public BitSet strays() {
    return strays;
  }

  /** Returns any slot, also one after the end. */
  public DirEntry slot(int slot) throws IOException {
    int start = file.atomStart(slot);
    if (start != loaded) {
      file.io.read(file.offset(start), atom, atom.length);
      loaded = start;
    }
    return new DirEntry(atom, (slot - start) * DirEntry.SIZE);
  }
}
