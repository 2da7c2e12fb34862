package dev.mintfs.hdi.table;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.PartitionTable.Scheme;
import dev.mintfs.hdi.sector.Sectors;
import dev.mintfs.hdi.signature.ForeignSignatures;
import dev.mintfs.hdi.signature.VolumeSigns;
import dev.mintfs.xfs.BootCode;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The boot code that shares a disk's first sector with an MBR, a GPT's MBR, or an AHDI table. */
public final class RootCode {
  /** Where the disk's id begins. A spare word and the table follow. */
  private static final int PC_END = 440;

  private static final int PC_SPARE = 444;
  private static final int PC_TABLE = 446;
  private static final int ATARI_END = AhdiEntry.DISK_SIZE_AT;
  private static final int ATARI_SPARE = ATARI_END - 2;
  private static final int LAST_WORD = BootCode.SECTOR - 2;

  private final byte[] sector;
  private final boolean atari;

  private RootCode(byte[] sector, boolean atari) {
    this.sector = sector;
    this.atari = atari;
  }

  /** Returns null for a scheme whose code we do not know. */
  public static @Nullable RootCode read(Disk disk, Scheme scheme) throws IOException {
    return scheme == Scheme.MBR || scheme == Scheme.GPT || scheme == Scheme.AHDI
        ? new RootCode(bytesOf(Sectors.read(disk, 0, 1)), scheme == Scheme.AHDI)
        : null;
  }

  /** Returns what a new table is to keep: any code but that of a volume on the whole disk. */
  public static @Nullable RootCode worthKeeping(Disk disk) throws IOException {
    ByteBuffer head = Sectors.peek(disk, 0, VolumeSigns.HEAD);
    if (disk.sectors() == 0 || VolumeSigns.isFat(head)) {
      return null;
    }
    Scheme scheme = Tables.read(disk).scheme();
    if (scheme == Scheme.NONE
        && !VolumeSigns.isMinix(head)
        && ForeignSignatures.onDisk(disk) == null) {
      // The code may have come before any table.
      byte[] first = bytesOf(head);
      scheme =
          BootCode.hasPcSignature(first)
              ? Scheme.MBR
              : BootCode.hasAtariChecksum(first) ? Scheme.AHDI : Scheme.NONE;
    }
    RootCode code = read(disk, scheme);
    return code != null && code.describe().isPresent() ? code : null;
  }

  public BootCode describe() {
    byte[] first = Arrays.copyOf(sector, BootCode.SECTOR);
    boolean checksum = BootCode.hasAtariChecksum(first);
    int end = atari ? AhdiReader.ICD_AT : endOfCode(first, false);
    return new BootCode(
        first,
        (atari && checksum) || !BootCode.isFilling(first, 0, end),
        checksum || (!atari && BootCode.hasPcSignature(first)));
  }

  /** Takes the code from a whole sector or from its start, and keeps the table. */
  public void install(byte[] given, Disk disk) throws IOException {
    byte[] code = BootCode.padded(given, BootCode.SECTOR, "the table's sector");
    if (atari && BootCode.hasPcSignature(code)) {
      throw new MintException(
          ErrorCode.EINVAL, "the code is for a PC, and the partition table is an Atari's");
    }
    if (!atari && BootCode.hasAtariChecksum(code) && !BootCode.hasPcSignature(code)) {
      throw new MintException(
          ErrorCode.EINVAL, "the code is for an Atari, and the partition table is a PC's");
    }
    if (VolumeSigns.isFat(ByteBuffer.wrap(code).order(ByteOrder.LITTLE_ENDIAN))) {
      throw new MintException(
          ErrorCode.EINVAL,
          "that is the boot sector of a FAT volume, not of a table; choose a partition: its volume's");
    }
    int room = endOfCode(sector, atari);
    int end = endOfCode(code, atari);
    if (!isZero(code, Math.min(room, end), end) || !endsWithTable(code, given.length)) {
      throw new MintException(
          ErrorCode.EFBIG,
          "the code does not fit: the partition table leaves it the first " + room + " bytes");
    }
    Arrays.fill(sector, 0, room, (byte) 0);
    System.arraycopy(code, 0, sector, 0, Math.min(room, end));
    if (atari && ByteBuffer.wrap(sector).getChar(LAST_WORD) == 0x55AA) {
      sector[LAST_WORD] = 0;
    }
    write(disk, atari);
  }

  /** Keeps an Atari from running the sector. */
  public void disable(Disk disk) throws IOException {
    write(disk, false);
  }

  /** Returns whether this is code for the machines that use a scheme. */
  boolean suits(Scheme scheme) {
    return atari == (scheme == Scheme.AHDI);
  }

  /** Puts the code beside a new table. It runs there if it did here. */
  void copyTo(ByteBuffer root) {
    root.put(0, sector, 0, endOfCode(sector, atari));
    if (atari) {
      byte[] sealed = bytesOf(root);
      BootCode.setAtariChecksum(sealed, BootCode.hasAtariChecksum(sector), ATARI_SPARE);
      root.put(0, sealed);
    }
  }

  private void write(Disk disk, boolean checksum) throws IOException {
    BootCode.setAtariChecksum(sector, checksum, atari ? ATARI_SPARE : PC_SPARE);
    disk.write(0, ByteBuffer.wrap(sector));
    disk.flush();
  }

  /** Further entries shorten the code: ICD's, and an Atari's beside those of a PC. */
  private static int endOfCode(byte[] sector, boolean atari) {
    if (AhdiEntry.read(ByteBuffer.wrap(sector), AhdiReader.ICD_AT).hasKnownId()) {
      return AhdiReader.ICD_AT;
    }
    return atari ? ATARI_END : PC_END;
  }

  /** Returns whether what follows the room for code is nothing, or the table of another disk. */
  private boolean endsWithTable(byte[] code, int length) {
    if (atari) {
      return isZero(code, ATARI_END, LAST_WORD)
          || AhdiReader.isTable(ByteBuffer.wrap(code), Long.MAX_VALUE);
    }
    for (int at = PC_TABLE; at < LAST_WORD; at += 16) {
      boolean unused = isZero(code, at, at + 16);
      if (!unused && ((code[at] & 0x7F) != 0 || length < BootCode.SECTOR)) {
        return false;
      }
    }
    return isZero(code, length < PC_TABLE ? PC_END : PC_SPARE, PC_TABLE)
        || (code[PC_SPARE] == 0x5A && code[PC_SPARE + 1] == 0x5A)
        || (length == BootCode.SECTOR && !isZero(code, PC_TABLE, LAST_WORD));
  }

  private static byte[] bytesOf(ByteBuffer buffer) {
    byte[] bytes = new byte[buffer.capacity()];
    buffer.get(0, bytes);
    return bytes;
  }

  private static boolean isZero(byte[] bytes, int from, int to) {
    return from >= to || (bytes[from] == 0 && BootCode.isFilling(bytes, from, to));
  }
}
