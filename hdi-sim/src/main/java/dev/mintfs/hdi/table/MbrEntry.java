package dev.mintfs.hdi.table;

import java.nio.ByteBuffer;
import java.util.HexFormat;

/** An entry of a master or extended boot record, in a little-endian buffer. */
record MbrEntry(int status, int type, long start, long sectors) {
  static final int SIZE = 16;
  static final int SLOTS = 4;
  static final int FIRST_AT = 0x1BE;
  static final int ACTIVE = 0x80;
  static final int EXTENDED = 0x05;
  static final int EXTENDED_LBA = 0x0F;
  static final int MINIX = 0x81;
  static final int PROTECTIVE = 0xEE;

  /** The first sector that cylinder, head and sector numbers cannot name. */
  static final long CHS_LIMIT = 1024L * 255 * 63;

  private static final int EXTENDED_LINUX = 0x85;
  private static final int SIGNATURE_AT = 0x1FE;
  private static final short SIGNATURE = (short) 0xAA55;

  static MbrEntry read(ByteBuffer sector, int slot) {
    int at = FIRST_AT + slot * SIZE;
    return new MbrEntry(
        sector.get(at) & 0xFF,
        sector.get(at + 4) & 0xFF,
        Integer.toUnsignedLong(sector.getInt(at + 8)),
        Integer.toUnsignedLong(sector.getInt(at + 12)));
  }

  static boolean isSigned(ByteBuffer sector) {
    return sector.getShort(SIGNATURE_AT) == SIGNATURE;
  }

  static boolean isExtended(int type) {
    return type == EXTENDED || type == EXTENDED_LBA || type == EXTENDED_LINUX;
  }

  /** Writes the entry, whose start counts from {@code base}, and signs the sector. */
  void write(ByteBuffer sector, int slot, long base) {
    ByteBuffer entry = sector.slice(FIRST_AT + slot * SIZE, SIZE).order(sector.order());
    putChs(entry.put((byte) status), base + start);
    putChs(entry.put((byte) type), base + start + sectors - 1);
    entry.putInt((int) start).putInt((int) sectors);
    sector.putShort(SIGNATURE_AT, SIGNATURE);
  }

  boolean exists() {
    return type != 0 && sectors > 0;
  }

  boolean hasValidStatus() {
    return status == 0 || status == ACTIVE;
  }

  static String idOf(int type) {
    return "0x" + HexFormat.of().withUpperCase().toHexDigits((byte) type);
  }

  /** Uses the customary 255 heads and 63 sectors a track. */
  private static void putChs(ByteBuffer entry, long sector) {
    long named = Math.min(sector, CHS_LIMIT - 1);
    long cylinder = named / (255 * 63);
    entry.put((byte) (named / 63 % 255));
    entry.put((byte) ((named % 63 + 1) | ((cylinder >> 8) << 6)));
    entry.put((byte) cylinder);
  }
}
