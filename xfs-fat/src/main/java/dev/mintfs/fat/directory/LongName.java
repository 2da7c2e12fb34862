package dev.mintfs.fat.directory;

import dev.mintfs.fat.layout.DirEntry;
import dev.mintfs.fat.layout.LittleEndian;
import org.jspecify.annotations.Nullable;

/**
 * The slots before an entry that hold its long name: 13 UTF-16 units each, numbered from 1, last
 * part first. An instance collects the slots of one name at a time.
 */
public final class LongName {
  public static final int MAX_LENGTH = 255;
  public static final int CHARS_PER_SLOT = 13;
  static final int MAX_SLOTS = 20;

  private static final int LAST_PART = 0x40;
  private static final int ATTRIBUTES = 11;
  private static final int TYPE = 12;
  private static final int CHECKSUM = 13;
  private static final int CLUSTER = 26;
  private static final int[] CHAR_OFFSETS = {1, 3, 5, 7, 9, 14, 16, 18, 20, 22, 24, 28, 30};

  private final char[] chars = new char[MAX_SLOTS * CHARS_PER_SLOT];

  /** The slots that the name has, or 0 while there is no name. */
  private int slots;

  private int missing;
  private byte checksum;
  private boolean tidy;

  public static int slotsFor(int length) {
    return (length + CHARS_PER_SLOT - 1) / CHARS_PER_SLOT;
  }

  /** Returns the slots of a name, which may be empty, followed by its entry. */
  public static byte[] encode(String name, DirEntry entry) {
    int count = slotsFor(name.length());
    byte[] bytes = new byte[(count + 1) * DirEntry.SIZE];
    byte checksum = entry.checksum();
    for (int part = 0; part < count; part++) {
      int at = (count - 1 - part) * DirEntry.SIZE;
      bytes[at] = (byte) (part + 1);
      bytes[at + ATTRIBUTES] = DirEntry.LONG_NAME;
      bytes[at + CHECKSUM] = checksum;
      for (int i = 0; i < CHARS_PER_SLOT; i++) {
        int index = part * CHARS_PER_SLOT + i;
        int unit = index < name.length() ? name.charAt(index) : index == name.length() ? 0 : 0xFFFF;
        LittleEndian.put16(bytes, at + CHAR_OFFSETS[i], unit);
      }
    }
    bytes[0] |= LAST_PART;
    System.arraycopy(entry.bytes, 0, bytes, count * DirEntry.SIZE, DirEntry.SIZE);
    return bytes;
  }

  /** Returns whether a slot has a possible number, and zeros in the fields that it does not use. */
  static boolean isWellFormed(DirEntry slot) {
    int number = slot.bytes[0] & ~LAST_PART;
    return number >= 1 && number <= MAX_SLOTS && isTidy(slot);
  }

  private static boolean isTidy(DirEntry slot) {
    return slot.attributes() == DirEntry.LONG_NAME
        && slot.bytes[TYPE] == 0
        && LittleEndian.u16(slot.bytes, CLUSTER) == 0;
  }

  /** Takes the next slot. One that is out of sequence drops the name. */
  void add(DirEntry slot) {
    int number = slot.bytes[0] & ~LAST_PART;
    if ((slot.bytes[0] & LAST_PART) != 0) {
      slots = number;
      missing = number;
      checksum = slot.bytes[CHECKSUM];
      tidy = true;
    }
    if (number < 1 || number > MAX_SLOTS || number != missing || slot.bytes[CHECKSUM] != checksum) {
      reset();
      return;
    }
    missing--;
    tidy &= isTidy(slot);
    for (int i = 0; i < CHARS_PER_SLOT; i++) {
      chars[missing * CHARS_PER_SLOT + i] = (char) LittleEndian.u16(slot.bytes, CHAR_OFFSETS[i]);
    }
  }

  /** Returns the slots of the name that {@link #nameOf} has found. */
  int slots() {
    return slots;
  }

  /** Returns whether all of those slots are well formed. */
  boolean allWellFormed() {
    return tidy;
  }

  /** Returns the name, if it is complete and belongs to this entry. */
  @Nullable String nameOf(DirEntry entry) {
    if (slots == 0 || missing > 0 || checksum != entry.checksum()) {
      return null;
    }
    int length = 0;
    while (length < slots * CHARS_PER_SLOT && chars[length] != 0 && chars[length] != 0xFFFF) {
      length++;
    }
    return new String(chars, 0, length);
  }

  void reset() {
    slots = 0;
    missing = 0;
  }
}
