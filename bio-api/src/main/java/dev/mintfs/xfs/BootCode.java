package dev.mintfs.xfs;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * The boot sector or boot block of a volume or a partition table.
 *
 * <p>A PC runs a first sector that ends with the bytes 55 AA. An Atari runs one whose 256
 * big-endian words add up to 0x1234; the last word is there to see to that.
 */
public final class BootCode {
  /** The bytes that either machine looks at. */
  public static final int SECTOR = 512;

  private static final int LAST_WORD = SECTOR - 2;
  private static final int ATARI_SUM = 0x1234;

  private final byte[] bytes;
  private final boolean present;
  private final boolean marked;

  /**
   * Makes one.
   *
   * @param present whether there is code, other than a formatter's filling
   * @param marked whether its machine would run the sector
   */
  public BootCode(byte[] bytes, boolean present, boolean marked) {
    this.bytes = bytes.clone();
    this.present = present;
    this.marked = marked;
  }

  /** Returns the whole sector or block, with the parameters or the table that lie in it. */
  public byte[] bytes() {
    return bytes.clone();
  }

  /** Returns whether there is any code. */
  public boolean isPresent() {
    return present;
  }

  /** Returns whether there is code, and a machine that starts from here would run it. */
  public boolean wouldRun() {
    return present && marked;
  }

  /** Returns whether a PC would run a sector. */
  public static boolean hasPcSignature(byte[] sector) {
    return sector.length >= SECTOR && ByteBuffer.wrap(sector).getChar(LAST_WORD) == 0x55AA;
  }

  /** Returns whether an Atari would run a sector. */
  public static boolean hasAtariChecksum(byte[] sector) {
    return sector.length >= SECTOR && sum(sector) == ATARI_SUM;
  }

  /**
   * Changes one word of a sector, if need be, so that an Atari would run it or would not.
   *
   * @param spare the offset of a word that means nothing. It is changed in place of the last one
   *     where that is, or would become, a PC's signature in either byte order.
   */
  public static void setAtariChecksum(byte[] sector, boolean executable, int spare) {
    if (hasAtariChecksum(sector) != executable) {
      ByteBuffer words = ByteBuffer.wrap(sector);
      // Adding 1 would leave it one flipped bit away from running again.
      int change = executable ? ATARI_SUM - sum(sector) : 2;
      char last = (char) (words.getChar(LAST_WORD) + change);
      int at = hasPcSignature(sector) || last == 0x55AA || last == 0xAA55 ? spare : LAST_WORD;
      words.putChar(at, (char) (words.getChar(at) + change));
    }
  }

  /**
   * Returns a copy of some code that is filled up with zeros.
   *
   * @param place what it is for, such as {@code a boot sector}
   * @throws MintException {@link ErrorCode#EFBIG} if it is longer than {@code size}
   */
  public static byte[] padded(byte[] code, int size, String place) throws MintException {
    if (code.length > size) {
      throw new MintException(
          ErrorCode.EFBIG,
          "the code does not fit: it has " + code.length + " bytes, and " + place + " " + size);
    }
    return Arrays.copyOf(code, size);
  }

  /** Returns whether a range holds one value throughout, as a formatter leaves it. */
  public static boolean isFilling(byte[] bytes, int from, int to) {
    return from >= to || Arrays.equals(bytes, from, to - 1, bytes, from + 1, to);
  }

  private static int sum(byte[] sector) {
    int sum = 0;
    for (int at = 0; at < SECTOR; at += 2) {
      sum += (sector[at] << 8) + (sector[at + 1] & 0xFF);
    }
    return sum & 0xFFFF;
  }
}
