package dev.mintfs.hdi.signature;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.sector.Sectors;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The marks of formats that mintfs does not read. Each search returns a name, or null. */
public final class ForeignSignatures {
  private record Signature(int at, String bytes, String name) {}

  private static final List<Signature> FILES =
      List.of(
          new Signature(0, "RSY\0", "STX (Pasti) floppy image"),
          new Signature(0, "CAPS", "IPF floppy image"),
          new Signature(0, "STEM\0", "STT floppy image"),
          new Signature(0, "HXCPICFE", "HFE floppy image"),
          new Signature(0, "HXCHFEV3", "HFE floppy image"),
          new Signature(0, "SCP", "SuperCard Pro flux image"),
          new Signature(0, "TD\0", "Teledisk floppy image"),
          new Signature(0, "td\0", "Teledisk floppy image"),
          new Signature(0, "86BF", "86F floppy image"),
          new Signature(0, "IMD ", "ImageDisk floppy image"),
          new Signature(
              0xAB, "DIFC HEADER", "X68000 DIM floppy image; a whole one opens at offset 256"),
          new Signature(0, "QFI\373\0\0\0\1", "qcow image"),
          new Signature(0, "QFI\373", "qcow2 image"),
          new Signature(0, "conectix", "VHD image"),
          new Signature(0, "vhdxfile", "VHDX image"),
          new Signature(0, "KDMV", "VMDK image"),
          new Signature(0, "COWD", "VMDK image"),
          new Signature(0, "# Disk DescriptorFile", "VMDK image"),
          new Signature(64, "\177\020\332\276", "VDI image"),
          new Signature(0, "MComprHD", "CHD image"),
          new Signature(0, "EVF\t\r\n\377\0", "EWF (E01) image"),
          new Signature(0, "\037\213\010", "gzip file"),
          new Signature(0, "\3757zXZ\0", "xz file"),
          new Signature(0, "PK\3\4", "zip archive"),
          new Signature(0, "BZh", "bzip2 file"),
          new Signature(0, "(\265/\375", "Zstandard file"),
          new Signature(0, "7z\274\257'\034", "7z archive"),
          new Signature(0, "Rar!\032\007", "RAR archive"),
          new Signature(257, "ustar", "tar archive"),
          new Signature(0, "\016\017\0", "MSA floppy image with an impossible header"));

  private static final List<Signature> TRAILERS =
      List.of(new Signature(0, "conectix", "VHD image"), new Signature(0, "koly", "DMG image"));

  /** Long signatures come before those of two bytes, which chance can produce. */
  private static final List<Signature> VOLUMES =
      List.of(
          new Signature(3, "EXFAT   ", "exFAT volume"),
          new Signature(3, "NTFS    ", "NTFS volume"),
          new Signature(3, "-FVE-FS-", "BitLocker volume"),
          new Signature(0, "LUKS\272\276", "LUKS volume"),
          new Signature(0, "XFSB", "XFS volume"),
          new Signature(0, "hsqs", "SquashFS volume"),
          new Signature(32, "NXSB", "APFS volume"),
          new Signature(512, "LABELONE", "LVM volume"),
          new Signature(1024, "H+\0\4", "HFS+ volume"),
          new Signature(1024, "HX\0\5", "HFS+ volume"),
          new Signature(4086, "SWAPSPACE2", "Linux swap area"),
          new Signature(4096, "\374N+\251\1\0\0\0", "member of an md array"),
          new Signature(0x8001, "CD001", "ISO 9660 volume"),
          new Signature(0x8001, "BEA01", "UDF volume"),
          new Signature(0x10040, "_BHRfS_M", "Btrfs volume"),
          new Signature(0, "\316\372\255\033", "BFS volume"),
          new Signature(0, "DOS\0", "Amiga volume"),
          new Signature(0, "DOS\1", "Amiga volume"),
          new Signature(1080, "S\357", "ext2/ext3/ext4 volume"));

  private ForeignSignatures() {}

  public static @Nullable String onDisk(Disk disk) throws IOException {
    String name = find(FILES, disk, 0);
    if (name == null && isD88(Sectors.peek(disk, 0, 36))) {
      name = "D88 floppy image";
    }
    if (name == null) {
      name = volumeAt(disk, 0);
    }
    if (name == null) {
      name = find(TRAILERS, disk, disk.sizeInBytes() - Sectors.MIN_SIZE);
    }
    return name;
  }

  public static @Nullable String volumeIn(Disk disk, long position, long length)
      throws IOException {
    return find(VOLUMES, disk, position, length);
  }

  public static @Nullable String volumeAt(Disk disk, long position) throws IOException {
    return find(VOLUMES, disk, position);
  }

  /** It has no magic: after a title come protection, density, its length and the first track. */
  private static boolean isD88(ByteBuffer head) {
    int firstTrack = head.getInt(32);
    return (head.get(26) & ~0x10) == 0
        && (head.get(27) & ~0x70) == 0
        && (firstTrack == 0x2B0 || firstTrack == 0x2A0)
        && head.getInt(28) >= firstTrack
        && head.getInt(28) < 16 << 20;
  }

  private static @Nullable String find(List<Signature> signatures, Disk disk, long start)
      throws IOException {
    return find(signatures, disk, start, Long.MAX_VALUE);
  }

  private static @Nullable String find(
      List<Signature> signatures, Disk disk, long start, long length) throws IOException {
    for (Signature signature : signatures) {
      if (signature.at() < length) {
        ByteBuffer found = Sectors.peek(disk, start + signature.at(), signature.bytes().length());
        if (Sectors.holds(found, 0, signature.bytes())) {
          return signature.name();
        }
      }
    }
    return null;
  }
}
