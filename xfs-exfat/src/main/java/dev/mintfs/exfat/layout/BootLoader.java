package dev.mintfs.exfat.layout;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.xfs.BootCode;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** The code in the first sector of a boot region. The extended boot sectors are left alone. */
public final class BootLoader {
  private static final int JUMP = 2;
  private static final int START = 120;
  private static final int END = BootCode.SECTOR - 2;

  private BootLoader() {}

  public static BootCode describe(VolumeIo io) throws IOException {
    byte[] sector = new byte[BootCode.SECTOR];
    io.sectors.readBytes(0, ByteBuffer.wrap(sector));
    return new BootCode(
        sector, !BootCode.isFilling(sector, START, END), BootCode.hasPcSignature(sector));
  }

  /** The backup goes first, so that a cut leaves one region with a right checksum. */
  public static void install(VolumeIo io, byte[] given) throws IOException {
    byte[] code = BootCode.padded(given, BootCode.SECTOR, "a boot sector");
    byte[] region = new byte[BootSector.REGION * io.sectorSize];
    io.sectors.readBytes(0, ByteBuffer.wrap(region));
    if (!BootSector.sealed(ByteBuffer.wrap(region)).equals(ByteBuffer.wrap(region))) {
      throw MintException.damaged("the boot region has a wrong checksum; run check --repair");
    } else if (!Arrays.equals(code, 0, JUMP, region, 0, JUMP)) {
      throw new MintException(
          ErrorCode.EINVAL, "code for exFAT must start with the jump EB 76, to byte " + START);
    }
    System.arraycopy(code, START, region, START, END - START);
    ByteBuffer sealed = BootSector.sealed(ByteBuffer.wrap(region));
    io.sectors.writeBytes(region.length, sealed.duplicate(), WriteOrder.DATA);
    io.barrier();
    io.sectors.writeBytes(0, sealed, WriteOrder.DATA);
  }
}
