package dev.mintfs.parts;

import dev.mintfs.bio.Di;
import dev.mintfs.bio.MintException;
import dev.mintfs.xfs.BootCode;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** The first KiB of a Unix volume, which the format leaves to boot code. */
public final class BootBlock {
  /** Its bytes. */
  public static final int SIZE = 1024;

  /** The last word but one of the first sector. */
  private static final int SPARE = BootCode.SECTOR - 4;

  private BootBlock() {}

  /** Describes a block. */
  public static BootCode of(byte[] block) {
    return new BootCode(
        block,
        !BootCode.isFilling(block, 0, BootCode.SECTOR - 2),
        BootCode.hasPcSignature(block) || BootCode.hasAtariChecksum(block));
  }

  /** Returns whether a drive is a partition in an Atari's table. */
  public static boolean isOnAtari(Di di) {
    return di.id().length() == 3;
  }

  /**
   * Returns the block for some code. For an Atari it gets the checksum, unless the code runs on
   * through the word that would hold that.
   */
  public static byte[] holding(byte[] code, boolean atari) throws MintException {
    byte[] block = BootCode.padded(code, SIZE, "the boot block");
    boolean free =
        BootCode.isFilling(block, BootCode.SECTOR, SIZE)
            || ByteBuffer.wrap(block).getChar(510) == 0;
    if (atari && free && !BootCode.hasPcSignature(block)) {
      byte[] sealed = block.clone();
      BootCode.setAtariChecksum(sealed, true, SPARE);
      if (ByteBuffer.wrap(block).getChar(SPARE) == 0
          || Arrays.equals(block, 0, SPARE + 2, sealed, 0, SPARE + 2)) {
        return sealed;
      }
    }
    return block;
  }

  /** Returns a block that no Atari runs. */
  public static byte[] disabled(byte[] block) {
    byte[] copy = block.clone();
    BootCode.setAtariChecksum(copy, false, SPARE);
    return copy;
  }
}
