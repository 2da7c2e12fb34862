package dev.mintfs.fat.layout;

import static dev.mintfs.fat.layout.LittleEndian.i32;
import static dev.mintfs.fat.layout.LittleEndian.put16;
import static dev.mintfs.fat.layout.LittleEndian.put32;
import static dev.mintfs.fat.layout.LittleEndian.u16;
import static dev.mintfs.fat.layout.LittleEndian.u32;

import java.util.Arrays;

/** A copy of one directory slot, read as an 8.3 entry. Times are as {@link DosTime} packs them. */
public final class DirEntry {
  public static final int SIZE = 32;
  public static final int NAME_LENGTH = 11;
  public static final int STEM_LENGTH = 8;

  /** The length of a name on an X68000: the eleven bytes, and then ten more of the stem. */
  public static final int X68000_NAME_LENGTH = 21;

  public static final long MAX_FILE_SIZE = 0xFFFFFFFFL;

  /** The first byte of the slot after the last one that was ever used. */
  public static final byte END = 0;

  /** The first byte of a slot that is free again. */
  public static final byte DELETED = (byte) 0xE5;

  public static final int LABEL = 0x08;
  public static final int DIRECTORY = 0x10;
  public static final int LONG_NAME = 0x0F;
  public static final int LOWER_CASE_STEM = 0x08;
  public static final int LOWER_CASE_EXTENSION = 0x10;

  /** Stands for a first byte that equals {@link #DELETED}. */
  private static final byte ESCAPED = 0x05;

  private static final int ATTRIBUTES = 11;
  private static final int CASE = 12;
  private static final int CREATED_CENTISECONDS = 13;
  private static final int CREATED = 14;
  private static final int ACCESSED = 18;
  private static final int CLUSTER_HIGH = 20;
  private static final int MODIFIED = 22;
  private static final int CLUSTER_LOW = 26;
  private static final int FILE_SIZE = 28;

  public final byte[] bytes;

  /** Makes a nameless entry. */
  public DirEntry(int attributes) {
    bytes = new byte[SIZE];
    setAttributes(attributes);
  }

  /** Copies a slot. */
  public DirEntry(byte[] slots, int at) {
    bytes = Arrays.copyOfRange(slots, at, at + SIZE);
  }

  /** Makes the entry {@code .} or {@code ..}, with the times of its directory's own entry. */
  public static DirEntry dots(int count, DirEntry directory, int cluster, FatWidth width) {
    DirEntry entry = directory.copy();
    Arrays.fill(entry.bytes, 0, NAME_LENGTH, (byte) ' ');
    Arrays.fill(entry.bytes, 0, count, (byte) '.');
    entry.bytes[CASE] = 0;
    entry.setAttributes(DIRECTORY);
    entry.setCluster(cluster, width);
    entry.setSize(0);
    return entry;
  }

  public DirEntry copy() {
    return new DirEntry(bytes, 0);
  }

  public boolean isFree() {
    return bytes[0] == END || bytes[0] == DELETED;
  }

  public boolean isLongNameSlot() {
    return (attributes() & 0x3F) == LONG_NAME;
  }

  public boolean isLabel() {
    return (attributes() & (LABEL | DIRECTORY)) == LABEL;
  }

  public boolean isDirectory() {
    return (attributes() & DIRECTORY) != 0;
  }

  /** Returns 1 for the entry {@code .}, 2 for {@code ..}, and otherwise 0. */
  public int dotCount() {
    int dots = bytes[0] != '.' ? 0 : bytes[1] != '.' ? 1 : 2;
    for (int i = dots; dots > 0 && i < NAME_LENGTH; i++) {
      if (bytes[i] != ' ' && bytes[i] != 0) {
        return 0;
      }
    }
    return dots;
  }

  /** Returns the eleven bytes of the name. */
  public byte[] name() {
    byte[] name = Arrays.copyOf(bytes, NAME_LENGTH);
    name[0] = name[0] == ESCAPED ? DELETED : name[0];
    return name;
  }

  /** Returns the bytes of the name as a dialect has them. */
  public byte[] name(Dialect dialect) {
    if (dialect != Dialect.X68000) {
      return name();
    }
    byte[] name = Arrays.copyOf(name(), X68000_NAME_LENGTH);
    // What a PC leaves here starts with its case flags, which are no character.
    boolean goesOn = bytes[STEM_LENGTH - 1] != ' ' && (bytes[CASE] & 0xFF) >= ' ';
    for (int at = NAME_LENGTH; goesOn && at < name.length && bytes[at + 1] != 0; at++) {
      name[at] = bytes[at + 1];
    }
    return name;
  }

  /** Takes a name of either length. */
  public void setName(byte[] name, int caseFlags) {
    System.arraycopy(name, 0, bytes, 0, NAME_LENGTH);
    bytes[0] = name[0] == DELETED ? ESCAPED : name[0];
    System.arraycopy(name, NAME_LENGTH, bytes, CASE, name.length - NAME_LENGTH);
    if (name.length > NAME_LENGTH && name[NAME_LENGTH] != 0) {
      return;
    }
    // Windows keeps facts about encrypted files in the other bits.
    bytes[CASE] = (byte) ((bytes[CASE] & ~(LOWER_CASE_STEM | LOWER_CASE_EXTENSION)) | caseFlags);
  }

  public int caseFlags() {
    return bytes[CASE] & (LOWER_CASE_STEM | LOWER_CASE_EXTENSION);
  }

  /** Returns the sum that ties long-name slots to this entry. */
  public byte checksum() {
    int sum = 0;
    for (int i = 0; i < NAME_LENGTH; i++) {
      sum = ((sum & 1) << 7) + ((sum & 0xFF) >> 1) + bytes[i];
    }
    return (byte) sum;
  }

  public int attributes() {
    return bytes[ATTRIBUTES] & 0xFF;
  }

  public void setAttributes(int attributes) {
    bytes[ATTRIBUTES] = (byte) attributes;
  }

  /** Returns the first cluster. Before FAT32, systems used the high word for other things. */
  public int cluster(FatWidth width) {
    int high = width == FatWidth.FAT32 ? u16(bytes, CLUSTER_HIGH) & 0x0FFF : 0;
    return high << 16 | u16(bytes, CLUSTER_LOW);
  }

  /** Returns whether the four bits above a FAT32 cluster number are set, which reading ignores. */
  public boolean hasExcessClusterBits(FatWidth width) {
    return width == FatWidth.FAT32 && (u16(bytes, CLUSTER_HIGH) & 0xF000) != 0;
  }

  public void setCluster(int cluster, FatWidth width) {
    put16(bytes, CLUSTER_LOW, cluster);
    if (width == FatWidth.FAT32) {
      put16(bytes, CLUSTER_HIGH, cluster >> 16);
    }
  }

  public long size() {
    return u32(bytes, FILE_SIZE);
  }

  public void setSize(long size) {
    put32(bytes, FILE_SIZE, (int) size);
  }

  public int modified() {
    return i32(bytes, MODIFIED);
  }

  public void setModified(int stamp) {
    put32(bytes, MODIFIED, stamp);
  }

  int created() {
    return i32(bytes, CREATED);
  }

  /** Returns the hundredths of a second, up to 199, to add to {@link #created}. */
  int createdCentiseconds() {
    return Math.min(199, bytes[CREATED_CENTISECONDS] & 0xFF);
  }

  void setCreated(int stamp, int centiseconds) {
    put32(bytes, CREATED, stamp);
    bytes[CREATED_CENTISECONDS] = (byte) centiseconds;
  }

  /** Returns the start of the day of the last access. */
  int accessed() {
    return u16(bytes, ACCESSED) << 16;
  }

  void setAccessed(int stamp) {
    put16(bytes, ACCESSED, stamp >>> 16);
  }
}
