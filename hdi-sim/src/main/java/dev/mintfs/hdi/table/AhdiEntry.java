package dev.mintfs.hdi.table;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Set;

/** An entry of an AHDI root sector. Numbers are big-endian. */
record AhdiEntry(int flags, String id, long start, long sectors) {
  static final int SIZE = 12;
  static final int PRIMARIES = 4;
  static final int PRIMARY_AT = 0x1C6;
  static final int DISK_SIZE_AT = 0x1C2;
  static final int EXISTS = 0x01;
  static final int BOOTABLE = 0x80;
  static final String LINK = "XGM";

  private static final Set<String> KNOWN_IDS =
      Set.of("GEM", "BGM", LINK, "F32", "RAW", "MIX", "MNX", "LNX", "SWP", "UNX", "MAC", "QWA");

  static AhdiEntry primary(ByteBuffer sector, int slot) {
    return read(sector, PRIMARY_AT + slot * SIZE);
  }

  static AhdiEntry read(ByteBuffer sector, int at) {
    ByteBuffer entry = sector.slice(at, SIZE).order(ByteOrder.BIG_ENDIAN);
    byte[] id = new byte[3];
    entry.get(1, id);
    return new AhdiEntry(
        entry.get(0) & 0xFF,
        new String(id, ISO_8859_1),
        Integer.toUnsignedLong(entry.getInt(4)),
        Integer.toUnsignedLong(entry.getInt(8)));
  }

  static boolean isId(String id) {
    for (int i = 0; i < id.length(); i++) {
      if (id.charAt(i) > 'z' || !Character.isLetterOrDigit(id.charAt(i))) {
        return false;
      }
    }
    return id.length() == 3;
  }

  void write(ByteBuffer sector, int slot) {
    sector
        .slice(PRIMARY_AT + slot * SIZE, SIZE)
        .order(ByteOrder.BIG_ENDIAN)
        .put((byte) flags)
        .put(id.getBytes(ISO_8859_1))
        .putInt((int) start)
        .putInt((int) sectors);
  }

  /** Unused entries may hold anything, so the flag alone is not believed. */
  boolean exists() {
    return (flags & EXISTS) != 0 && isId(id) && (isLink() || (start > 0 && sectors > 0));
  }

  boolean hasKnownId() {
    return KNOWN_IDS.contains(id);
  }

  boolean isLink() {
    return id.equals(LINK);
  }

  boolean isBootable() {
    return (flags & BOOTABLE) != 0;
  }
}
