package dev.mintfs.hdi.table;

import dev.mintfs.hdi.Partition;
import dev.mintfs.hdi.PartitionTable.Scheme;
import java.util.Locale;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The id that each scheme has for a kind of partition. */
public final class PartitionTypes {
  private static final String BASIC_DATA = "EBD0A0A2-B9E5-4433-87C0-68B6B72699C7";
  private static final String LINUX_DATA = "0FC63DAF-8483-4772-8E79-3D69D8477DE4";
  private static final String LINUX_SWAP = "0657FD6D-A4AB-43C4-84E5-0933C84B4F4F";
  private static final String EFI_SYSTEM = "C12A7328-F81F-11D2-BA4B-00A0C93EC93B";
  private static final long MIB = 1 << 20;

  private record Ids(String ahdi, String mbr, String gpt) {}

  private PartitionTypes() {}

  /** Resolves a name or checks an id, and returns it as in {@link Partition#id}. */
  public static String idOf(String type, Scheme scheme, long bytes) {
    Ids named = named(type, bytes);
    String upper = type.toUpperCase(Locale.ROOT);
    String id =
        switch (scheme) {
          case AHDI -> named != null ? named.ahdi : ahdiId(upper);
          case MBR -> named != null ? named.mbr : mbrId(upper);
          default -> named != null ? named.gpt : gptId(upper);
        };
    if (id == null) {
      String example = scheme == Scheme.AHDI ? "BGM" : scheme == Scheme.MBR ? "0x0C" : "a GUID";
      throw new IllegalArgumentException(
          "'"
              + type
              + "' is no type of "
              + scheme
              + " data partition; use fat, fat12, fat16, fat32, exfat, tos, minix, ext4, linux, swap, efi, raw"
              + " or an id such as "
              + example);
    }
    return id;
  }

  /** DOS reaches a FAT16 partition by cylinders unless its type says that they end too early. */
  static String beyondCylinders(String type, String id) {
    return named(type, 0) != null && (id.equals("0x04") || id.equals("0x06")) ? "0x0E" : id;
  }

  private static @Nullable Ids named(String type, long bytes) {
    String tos = bytes < 16 * MIB ? "GEM" : "BGM";
    return switch (type.toLowerCase(Locale.ROOT)) {
      case "fat" ->
          named(bytes <= 4 * MIB ? "fat12" : bytes < 512 * MIB ? "fat16" : "fat32", bytes);
      case "fat12" -> new Ids(tos, "0x01", BASIC_DATA);
      case "fat16", "tos" -> new Ids(tos, bytes < 32 * MIB ? "0x04" : "0x06", BASIC_DATA);
      case "fat32" -> new Ids("F32", "0x0C", BASIC_DATA);
      case "exfat" -> new Ids("RAW", "0x07", BASIC_DATA);
      case "minix", "minix1", "minix2", "minix3", "mint" -> new Ids("MIX", "0x81", LINUX_DATA);
      case "linux", "ext2", "ext3", "ext4" -> new Ids("LNX", "0x83", LINUX_DATA);
      case "swap" -> new Ids("SWP", "0x82", LINUX_SWAP);
      case "efi" -> new Ids("F32", "0xEF", EFI_SYSTEM);
      case "raw" -> new Ids("RAW", "0xDA", LINUX_DATA);
      default -> null;
    };
  }

  private static @Nullable String ahdiId(String id) {
    return AhdiEntry.isId(id) && !id.equals(AhdiEntry.LINK) ? id : null;
  }

  private static @Nullable String mbrId(String id) {
    if (!id.matches("(0X)?[0-9A-F]{1,2}")) {
      return null;
    }
    int type = Integer.parseInt(id.replace("0X", ""), 16);
    boolean data = type != 0 && type != MbrEntry.PROTECTIVE && !MbrEntry.isExtended(type);
    return data ? MbrEntry.idOf(type) : null;
  }

  private static @Nullable String gptId(String id) {
    boolean guid = id.matches("[0-9A-F]{8}(-[0-9A-F]{4}){3}-[0-9A-F]{12}");
    return guid && !UUID.fromString(id).equals(new UUID(0, 0)) ? id : null;
  }
}
