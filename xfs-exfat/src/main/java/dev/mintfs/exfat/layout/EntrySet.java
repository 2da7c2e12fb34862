package dev.mintfs.exfat.layout;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.parts.WindowsNames;

/**
 * A copy of a primary entry and its secondary ones. A file has a stream entry, entries with its
 * name, and perhaps some that we do not know.
 */
public final class EntrySet {
  public static final int SLOT = 32;

  /** The types of entries. One below {@link #IN_USE} is free, and 0 ends the directory. */
  public static final int IN_USE = 0x80,
      BITMAP = 0x81,
      UP_CASE = 0x82,
      LABEL = 0x83,
      FILE = 0x85,
      BENIGN = 0xA0,
      STREAM = 0xC0,
      NAME = 0xC1;

  public static final int DIRECTORY = 0x10;

  private static final int NAME_UNITS = 15;
  private static final int MAY_ALLOCATE = 1;
  private static final int NO_FAT_CHAIN = 2;

  public final byte[] bytes;

  public EntrySet(byte[] bytes) {
    this.bytes = bytes;
  }

  /** Returns that of an empty file, which still needs to be {@link #named}. */
  public static EntrySet ofFile(int attributes) {
    EntrySet set = new EntrySet(new byte[2 * SLOT]).put(0, 1, FILE).put(4, 2, attributes);
    return set.put(SLOT, 1, STREAM).put(SLOT + 1, 1, MAY_ALLOCATE);
  }

  /** Returns the root's entry for the bitmap, or for the up-case table with its checksum. */
  public static EntrySet ofTable(int type, int cluster, long size, int checksum) {
    return new EntrySet(new byte[SLOT])
        .put(0, 1, type)
        .put(4, 4, checksum)
        .put(20, 4, cluster)
        .put(24, 8, size);
  }

  /** Returns the root's entry for a label, or refuses it. */
  public static EntrySet ofLabel(String label) throws MintException {
    if (label.length() > 11) {
      throw new MintException(ErrorCode.ENAMETOOLONG, "an exFAT label has at most 11 characters");
    }
    WindowsNames.requireValid(label, "an exFAT label");
    EntrySet set = new EntrySet(new byte[SLOT]).put(0, 1, LABEL).put(1, 1, label.length());
    for (int i = 0; i < label.length(); i++) {
      set.put(2 + 2 * i, 2, label.charAt(i));
    }
    return set;
  }

  /** Returns the slots of a file with a name of this length. */
  public static int slotsFor(int nameLength) {
    return 2 + (nameLength + NAME_UNITS - 1) / NAME_UNITS;
  }

  public EntrySet copy() {
    return new EntrySet(bytes.clone());
  }

  public int type() {
    return bytes[0] & 0xFF;
  }

  public int slots() {
    return bytes.length / SLOT;
  }

  /** Returns the slots that the first entry says the set has. */
  public int statedSlots() {
    return type() > LABEL && type() < STREAM ? 1 + get(1, 1) : 1;
  }

  /** Returns whether this has all the entries of a file or directory. */
  public boolean isFile() {
    boolean whole = type() == FILE && slots() > 2 && get(SLOT, 1) == STREAM && nameLength() > 0;
    for (int slot = 2; whole && slot < slotsFor(nameLength()); slot++) {
      whole = slot < slots() && get(slot * SLOT, 1) == NAME;
    }
    return whole;
  }

  /** Returns whether this is in use and not to be ignored, but incomplete or impossible. */
  public boolean isJunk() {
    boolean matters = type() < BENIGN || (slots() > 1 && get(SLOT, 1) == STREAM);
    return type() == FILE ? !isFile() : type() > LABEL && matters && !isSealed();
  }

  public boolean isDirectory() {
    return (get(4, 2) & DIRECTORY) != 0;
  }

  public void makeFile() {
    put(4, 2, get(4, 2) & ~DIRECTORY);
  }

  public boolean isSealed() {
    return slots() == statedSlots() && get(2, 2) == checksum();
  }

  /** Renews the count of entries and the checksum. */
  public EntrySet seal() {
    return put(1, 1, slots() - 1).put(2, 2, checksum());
  }

  /** Returns a file's name, or the label, which some formatters let fill its entry. */
  public String name() {
    boolean label = type() == LABEL;
    char[] name = new char[label ? Math.min(NAME_UNITS, get(1, 1)) : nameLength()];
    for (int i = 0; i < name.length; i++) {
      int at = label ? 2 + 2 * i : nameUnit(i);
      name[i] = (char) ((bytes[at] & 0xFF) | bytes[at + 1] << 8);
    }
    return new String(name);
  }

  /** Renews the hash of a file's name, and returns whether it was wrong. */
  public boolean rehash(UpCase upCase) {
    int old = get(SLOT + 4, 2);
    return put(SLOT + 4, 2, upCase.hash(name())).get(SLOT + 4, 2) != old;
  }

  /** Returns a copy with another name, or refuses one that leaves no room for unknown entries. */
  public EntrySet named(String name, UpCase upCase) throws MintException {
    int unknown = bytes.length - slotsFor(nameLength()) * SLOT;
    byte[] all = new byte[slotsFor(name.length()) * SLOT + unknown];
    if (all.length > 256 * SLOT) {
      throw new MintException(
          ErrorCode.ENAMETOOLONG, "the file's entry set has no room for the name");
    }
    System.arraycopy(bytes, 0, all, 0, 2 * SLOT);
    System.arraycopy(bytes, bytes.length - unknown, all, all.length - unknown, unknown);
    for (int i = 0; i < name.length(); i++) {
      int at = nameUnit(i);
      all[at & -SLOT] = (byte) NAME;
      all[at] = (byte) name.charAt(i);
      all[at + 1] = (byte) (name.charAt(i) >> 8);
    }
    return new EntrySet(all)
        .put(SLOT + 3, 1, name.length())
        .put(SLOT + 4, 2, upCase.hash(name))
        .seal();
  }

  /** Returns a copy that has the attributes and the stream of another file. */
  public EntrySet standingFor(EntrySet other) {
    byte[] all = bytes.clone();
    System.arraycopy(other.bytes, 0, all, 0, 2 * SLOT);
    return new EntrySet(all).put(SLOT + 3, 3, get(SLOT + 3, 3)).seal();
  }

  /** Returns whether an entry of the set that we do not know has clusters. */
  public boolean hasForeignSpace(int slot) {
    return (get(slot * SLOT, 1) & BENIGN) == BENIGN
        && (flags(slot) & MAY_ALLOCATE) != 0
        && size(slot) != 0;
  }

  /** Returns the first cluster of an entry of the set. A file's stream is in slot 1. */
  public int cluster(int slot) {
    return get(slot * SLOT + 20, 4);
  }

  /** Returns the bytes of an entry of the set, unsigned. */
  public long size(int slot) {
    return get(bytes, slot * SLOT + 24, 8);
  }

  public boolean isContiguous(int slot) {
    return type() > LABEL && (flags(slot) & NO_FAT_CHAIN) != 0;
  }

  /** Returns the bytes of a file after which it reads as zeros, but no more than its size. */
  public long validSize() {
    return Long.compareUnsigned(statedValidSize(), size(1)) < 0 ? statedValidSize() : size(1);
  }

  public long statedValidSize() {
    return get(bytes, SLOT + 8, 8);
  }

  /** Returns whether a file's valid length is within its size, and an empty one has no cluster. */
  public boolean hasTidyStream() {
    return validSize() == statedValidSize()
        && (size(1) != 0 || (cluster(1) == 0 && !isContiguous(1)));
  }

  /** Changes a file's stream. An empty one has neither a cluster nor the flag for no chain. */
  public EntrySet setStream(int cluster, boolean contiguous, long size, long validSize) {
    int flags =
        (flags(1) & ~NO_FAT_CHAIN) | MAY_ALLOCATE | (contiguous && size > 0 ? NO_FAT_CHAIN : 0);
    put(SLOT + 1, 1, flags).put(SLOT + 8, 8, validSize);
    return put(SLOT + 20, 4, size > 0 ? cluster : 0).put(SLOT + 24, 8, size);
  }

  public int tableChecksum() {
    return get(4, 4);
  }

  /** Returns which FAT a bitmap goes with. */
  public int bitmapNumber() {
    return get(1, 1) & 1;
  }

  int get(int at, int length) {
    return (int) get(bytes, at, length);
  }

  static long get(byte[] bytes, int at, int length) {
    long value = 0;
    for (int i = at + length - 1; i >= at; i--) {
      value = value << 8 | (bytes[i] & 0xFF);
    }
    return value;
  }

  EntrySet put(int at, int length, long value) {
    for (int i = 0; i < length; i++) {
      bytes[at + i] = (byte) (value >> (8 * i));
    }
    return this;
  }

  private int flags(int slot) {
    return get(slot == 0 ? 4 : slot * SLOT + 1, 1);
  }

  private int nameLength() {
    return bytes[SLOT + 3] & 0xFF;
  }

  private static int nameUnit(int index) {
    return (2 + index / NAME_UNITS) * SLOT + 2 + 2 * (index % NAME_UNITS);
  }

  private int checksum() {
    int sum = 0;
    for (int at = 0; at < bytes.length; at += at == 1 ? 3 : 1) {
      sum = ((sum << 15 | sum >>> 1) + (bytes[at] & 0xFF)) & 0xFFFF;
    }
    return sum;
  }
}
