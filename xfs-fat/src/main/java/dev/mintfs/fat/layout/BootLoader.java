package dev.mintfs.fat.layout;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.xfs.BootCode;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Optional;

/** The code around the parameters in the boot sector of a PC's or an Atari's volume. */
public final class BootLoader {
  private static final int PC_JUMP = 3;
  private static final int TOS_SERIAL = 8;

  /** Where the parameters end: those of TOS, those with a count of 32 bits, and DOS 4's. */
  private static final int TOS_END = 30;

  private static final int LARGE_END = 36;
  private static final int EXTENDED_END = 62;
  private static final int FAT32_END = 90;
  private static final int LAST_WORD = BootSector.SIZE - 2;

  private final VolumeIo io;
  private final BootSector boot;
  private final byte[] bytes;
  private final boolean tos;

  public BootLoader(VolumeIo io) throws IOException {
    this.io = io;
    bytes = io.read(0, BootSector.SIZE);
    boot = new BootSector(bytes);
    tos = io.layout.dialect == Dialect.TOS;
  }

  /** Formatters leave a stub, or the pattern of an empty track, and neither counts as code. */
  public Optional<BootCode> describe() {
    if (!tos && !io.layout.dialect.followsSpecification()) {
      return Optional.empty();
    }
    boolean executable = boot.isExecutable();
    int start = endOfParameters();
    int stub = start + BootSector.NOT_BOOTABLE.length;
    if (Arrays.equals(bytes, start, stub, BootSector.NOT_BOOTABLE, 0, stub - start)) {
      start = stub;
    }
    boolean present =
        executable
            || ((tos ? boot.isForM68k() : boot.hasJump())
                && !BootCode.isFilling(bytes, start, LAST_WORD));
    return Optional.of(new BootCode(bytes, present, executable || (!tos && boot.hasSignature())));
  }

  public void install(byte[] given) throws IOException {
    if (!tos && io.layout.dialect != Dialect.PC) {
      throw new MintException(
          ErrorCode.ENOSYS,
          "boot code is not supported on a volume for " + io.layout.dialect.title);
    } else if (io.readBoot(0).isStandIn()) {
      throw new MintException(
          ErrorCode.ENOSYS, "the boot sector has no parameter block that could be kept");
    }
    BootSector code = new BootSector(BootCode.padded(given, BootSector.SIZE, "a boot sector"));
    if (tos ? code.hasJump() : code.isForM68k()) {
      throw new MintException(
          ErrorCode.EINVAL,
          tos
              ? "the code is for a PC, and the volume is an Atari's"
              : "the code is for an Atari, and the volume is a PC's; format it with the type tos");
    }
    if (tos) {
      takeAtariCode(code);
    } else {
      takePcCode(code);
    }
    BootCode.setAtariChecksum(bytes, tos, TOS_SERIAL);
    write();
  }

  public void disable() throws IOException {
    if (boot.isExecutable()) {
      BootCode.setAtariChecksum(bytes, false, TOS_SERIAL);
      io.writeBoot(0, boot, WriteOrder.DATA);
    }
  }

  private void takePcCode(BootSector sector) throws MintException {
    byte[] code = sector.bytes();
    if (!sector.hasJump()) {
      throw new MintException(
          ErrorCode.EINVAL, "the code does not start with a jump over the parameter block");
    }
    ByteBuffer jump = ByteBuffer.wrap(code).order(ByteOrder.LITTLE_ENDIAN);
    int entry = code[0] == (byte) 0xEB ? 2 + code[1] : 3 + jump.getShort(1);
    int start = endOfParameters();
    if (entry < start) {
      throw misfit(start);
    } else if (sector.impossibleFields() == 0 && sector.isFat32() != boot.isFat32()) {
      throw new MintException(
          ErrorCode.EINVAL,
          "the code is for "
              + (sector.isFat32() ? "FAT32" : "FAT12 or FAT16")
              + ", and the volume is "
              + io.layout.width);
    }
    System.arraycopy(code, 0, bytes, 0, PC_JUMP);
    System.arraycopy(code, start, bytes, start, LAST_WORD - start);
    boot.setSignature();
  }

  /** The fields that DOS has added give way to code, since TOS does without them. */
  private void takeAtariCode(BootSector sector) throws MintException {
    byte[] code = sector.bytes();
    int least = boot.get(BootSector.Field.SECTORS_16) == 0 ? LARGE_END : TOS_END;
    int entry = 2 + (code[1] != 0 ? code[1] : ByteBuffer.wrap(code).getShort(2));
    boolean hasParameters = sector.impossibleFields() == 0;
    if (sector.isForM68k()
        ? entry >= TOS_SERIAL && entry < least
        : !hasParameters && !isZero(code, TOS_SERIAL, least)) {
      throw misfit(least);
    }
    boolean spares =
        sector.isForM68k()
            && entry >= EXTENDED_END
            && (sector.isExtended() || isZero(code, TOS_END, EXTENDED_END));
    int start = spares && boot.isExtended() ? EXTENDED_END : least;
    if (start == LARGE_END && !hasParameters && !isZero(code, TOS_END, LARGE_END)) {
      throw misfit(least);
    }
    System.arraycopy(code, 0, bytes, 0, TOS_SERIAL);
    System.arraycopy(code, start, bytes, start, LAST_WORD - start);
    Arrays.fill(bytes, LAST_WORD, BootSector.SIZE, (byte) 0);
  }

  /** The backup goes first, so that a cut leaves one whole sector of the two. */
  private void write() throws IOException {
    if (boot.backupSector() != 0) {
      BootSector copy = boot.forStoring();
      if (copy.isDirty()) {
        copy.setDirty(false);
      }
      io.writeBoot(boot.backupSector(), copy, WriteOrder.DATA);
      io.barrier();
    }
    io.writeBoot(0, boot, WriteOrder.DATA);
  }

  private int endOfParameters() {
    if (io.layout.width == FatWidth.FAT32) {
      return FAT32_END;
    } else if (boot.isExtended()) {
      return EXTENDED_END;
    }
    return tos ? TOS_END : LARGE_END;
  }

  private static MintException misfit(int start) {
    return new MintException(
        ErrorCode.EFBIG,
        "the code does not fit: it starts within the parameter block, which takes the first "
            + start
            + " bytes");
  }

  private static boolean isZero(byte[] bytes, int from, int to) {
    return bytes[from] == 0 && BootCode.isFilling(bytes, from, to);
  }
}
