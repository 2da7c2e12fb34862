package dev.mintfs.hdi.container;

import dev.mintfs.hdi.Container;
import dev.mintfs.hdi.Packing;
import dev.mintfs.hdi.host.ByteStore;
import dev.mintfs.hdi.sector.Sectors;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Knows the formats by their signatures. A format's own class is loaded only when {@code formatOf}
 * is asked for it, so nothing else here may touch one.
 */
public final class Containers {
  /** The bytes at a file's start that hold every signature. */
  private static final int HEAD = 32;

  static final String NHD_MAGIC = "T98HDDIMAGE.R0";
  static final int FLASH_PAGE = 4096;
  static final int VHD_FOOTER = 512;

  /** A dump of up to this size is searched for the end of a wear-levelled partition. */
  private static final int LARGEST_FLASH = 32 << 20;

  private static final int LARGEST_WEAR_LEVELLED = 256 << 20;
  private static final int MOST_FLOPPY_CYLINDERS = 100;

  private Containers() {}

  public static Packing packingOf(ByteStore file) throws IOException {
    ByteBuffer head = file.head(HEAD);
    if (Sectors.holds(head, 0, "\037\213\010")) {
      return Packing.GZIP;
    }
    if (Sectors.holds(head, 0, "\3757zXZ\0")) {
      return Packing.XZ;
    }
    if (Sectors.holds(head, 0, "BZh") && head.get(3) >= '1' && head.get(3) <= '9') {
      return Packing.BZIP2;
    }
    // A frame with data, or one to be skipped.
    if (Sectors.holds(head, 0, "(\265/\375") || (head.getInt(0) & 0xF0FFFFFF) == 0x502A4D18) {
      return Packing.ZSTD;
    }
    return Sectors.holds(head, 0, "PK\3\4") ? Packing.ZIP : Packing.NONE;
  }

  /** Returns whether a file's signature is proof that it will never be written. */
  public static boolean isOnlyRead(ByteStore file) throws IOException {
    return packingOf(file) != Packing.NONE || onlyRead(file.head(HEAD)) != null;
  }

  private static @Nullable Container onlyRead(ByteBuffer head) {
    if (Sectors.holds(head, 0, "QFI\373")) {
      return Container.QCOW2;
    }
    if (Sectors.holds(head, 0, "conectix")) {
      return Container.VHD;
    }
    if (Sectors.holds(head, 0, "RSY\0")) {
      return Container.STX;
    }
    return Sectors.holds(head, 0, "IMD ") ? Container.IMD : null;
  }

  /**
   * Returns the containers that a file may be, the surest first. If none opens it, it is raw.
   *
   * @param offset where the user says the disk is, who has then counted any plain header in
   */
  public static List<Container> candidatesFor(ByteStore file, long offset) throws IOException {
    ByteBuffer head = file.head(HEAD).order(ByteOrder.LITTLE_ENDIAN);
    List<Container> candidates = new ArrayList<>(0);
    int sectorSize = head.getInt(16);
    Container onlyRead = onlyRead(head);
    if (onlyRead != null) {
      candidates.add(onlyRead);
    } else if (Sectors.holds(head, 0, "\016\017")) {
      candidates.add(Container.MSA);
    } else if (offset == 0 && Sectors.holds(head, 0, "BB")) {
      candidates.add(Container.DIM);
    } else if (offset == 0 && Sectors.holds(head, 0, NHD_MAGIC)) {
      candidates.add(Container.NHD);
    } else if (offset == 0 && head.getInt(0) == 0 && Integer.bitCount(sectorSize) == 1) {
      boolean floppy = head.getInt(24) <= 2 && head.getInt(28) <= MOST_FLOPPY_CYLINDERS;
      candidates.add(floppy ? Container.FDI : Container.HDI);
    }
    long size = file.size();
    if (onlyRead == null && endsFixedVhd(file, size)) {
      return List.of(Container.FIXED_VHD);
    }
    // Erased memory, a boot sector such as an ESP32 writes, or its firmware.
    boolean flash =
        head.getInt(0) == -1
            || head.get(1) == (byte) 0xFE
            || head.getChar(11) == FLASH_PAGE
            || (offset > 0 && head.get(0) == (byte) 0xE9);
    if (offset % FLASH_PAGE == 0
        && ((flash && size <= LARGEST_FLASH) || endsWearLevelling(file, offset, size - offset))) {
      candidates.add(Container.ESP32);
    }
    return candidates;
  }

  /** The footer has the size of the disk at byte 48, and then at 60 its type, 2 for fixed. */
  private static boolean endsFixedVhd(ByteStore file, long size) throws IOException {
    if (size <= VHD_FOOTER || size % VHD_FOOTER != 0) {
      return false;
    }
    ByteBuffer footer = ByteBuffer.allocate(64);
    file.read(size - VHD_FOOTER, footer);
    return Sectors.holds(footer, 0, "conectix")
        && footer.getLong(48) == size - VHD_FOOTER
        && footer.getInt(60) == 2;
  }

  /** Returns whether a range ends with the settings of wear levelling, which state its length. */
  static boolean endsWearLevelling(ByteStore file, long start, long length) throws IOException {
    if (length <= 0 || length > LARGEST_WEAR_LEVELLED || length % FLASH_PAGE != 0) {
      return false;
    }
    ByteBuffer settings = ByteBuffer.allocate(16).order(ByteOrder.LITTLE_ENDIAN);
    file.read(start + length - FLASH_PAGE, settings);
    return settings.getInt(0) == 0
        && settings.getInt(4) == length
        && settings.getInt(8) == FLASH_PAGE
        && settings.getInt(12) == FLASH_PAGE;
  }

  /** Returns the container that the name of a new file asks for. */
  public static Container impliedBy(Path path) {
    return path.toString().toLowerCase(Locale.ROOT).endsWith(".msa")
        ? Container.MSA
        : Container.RAW;
  }

  public static ContainerFormat formatOf(Packing packing) {
    // As an expression, javac 25 gives this switch the formats' common superclass for its type, and
    // the verifier then loads them all.
    ContainerFormat format = null;
    switch (packing) {
      case NONE -> throw new IllegalArgumentException("the file is not compressed");
      case GZIP -> format = new GzipFormat();
      case XZ -> format = new XzFormat();
      case ZIP -> format = new ZipFormat();
      case BZIP2 -> format = new Bzip2Format();
      case ZSTD -> format = new ZstdFormat();
    }
    return Objects.requireNonNull(format);
  }

  public static ContainerFormat formatOf(Container container) {
    return switch (container) {
      case RAW -> throw new IllegalArgumentException("a raw file has no container");
      case MSA -> new MsaFormat();
      case FDI, HDI, NHD -> new Pc98Format();
      case ESP32 -> new WearLevelFormat();
      case QCOW2 -> new Qcow2Format();
      case VHD -> new VhdFormat();
      case FIXED_VHD -> new FixedVhdFormat();
      case DIM, STX, IMD -> new FloppyFormat(container);
    };
  }
}
