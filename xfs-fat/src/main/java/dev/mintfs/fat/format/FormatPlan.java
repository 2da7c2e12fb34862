package dev.mintfs.fat.format;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.fat.layout.BootSector;
import dev.mintfs.fat.layout.Dialect;
import dev.mintfs.fat.layout.DirEntry;
import dev.mintfs.fat.layout.FatWidth;
import dev.mintfs.fat.layout.Floppies;
import dev.mintfs.fat.layout.Geometry;
import dev.mintfs.xfs.Options;
import dev.mintfs.xfs.Sizes;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Chooses the geometry of a new volume from its type, its size and the user's options. */
public final class FormatPlan {
  public static final List<String> TYPES = List.of("fat", "fat12", "fat16", "fat32", "tos");

  /** The most sectors that TOS can count. */
  private static final int MAX_TOS_SECTORS = 65531;

  private static final int MAX_TOS_SECTOR_SIZE = 16384;
  private static final int MAX_ROOT_ENTRIES = 32768;
  private static final int MAX_CLUSTER_SIZE = 64 << 10;
  private static final long MIB = 1 << 20;

  private final String type;
  private final int physicalSectorSize;
  private final int rootSlots;

  // The user's choices; 0 where there is none.
  private final int sectorSize;
  private final int clusterSize;
  private final int rootEntries;
  private final int fats;
  private final int reservedSectors;
  private final int heads;
  private final int sectorsPerTrack;

  /** Reads the options for a volume whose root must have at least {@code rootSlots} slots. */
  FormatPlan(String type, Options options, int physicalSectorSize, int rootSlots)
      throws MintException {
    if (!TYPES.contains(type)) {
      throw refusal("the type must be one of " + String.join(", ", TYPES) + ", not " + type);
    }
    this.type = type;
    this.physicalSectorSize = physicalSectorSize;
    this.rootSlots = rootSlots;
    boolean tos = type.equals("tos");
    sectorSize =
        powerOfTwo(options, "sectorSize", physicalSectorSize, tos ? MAX_TOS_SECTOR_SIZE : 4096);
    int sector = Math.max(sectorSize, physicalSectorSize);
    clusterSize = powerOfTwo(options, "clusterSize", sector, tos ? 32768 : 128 * sector);
    rootEntries = (int) options.number("rootEntries", 1, MAX_ROOT_ENTRIES).orElse(0);
    fats = (int) options.number("fats", 1, 2).orElse(0);
    int leastReserved = type.equals("fat32") ? BootSector.USUAL_BACKUP + 2 : 1;
    reservedSectors = (int) options.number("reservedSectors", leastReserved, 0xFFFF).orElse(0);
    heads = (int) options.number("heads", 1, 255).orElse(0);
    sectorsPerTrack = (int) options.number("sectorsPerTrack", 1, 255).orElse(0);
    if (rootEntries != 0 && type.equals("fat32")) {
      throw refusal("rootEntries does not apply to FAT32, whose root directory grows");
    }
    if (rootEntries != 0 && rootEntries < rootSlots) {
      throw refusal("rootEntries must be at least " + rootSlots + " for these files");
    }
  }

  // Systems disagree about the width of volumes close to the limits, so we keep clear of them.
  private static int leastClusters(FatWidth width) {
    return width == FatWidth.FAT12 ? 1 : width == FatWidth.FAT16 ? 4087 : 65527;
  }

  private static int mostClusters(FatWidth width) {
    return width == FatWidth.FAT12 ? 4078 : width == FatWidth.FAT16 ? 65518 : 0x0FFFFFEE;
  }

  /**
   * Returns the geometry for a drive of this many bytes.
   *
   * @param id the partition's id, or empty for a whole disk
   */
  Geometry geometry(long bytes, String id) throws MintException {
    Geometry geometry = find(bytes, id);
    if (geometry != null) {
      return geometry;
    }
    String range =
        switch (type) {
          case "fat12" -> "up to 255 MiB";
          case "fat16" -> "from 2.1 MiB to 4 GiB";
          case "fat32" -> "from 33 MiB to 2 TiB";
          case "tos" -> "up to 1 GiB";
          default -> "from 8 KiB to 2 TiB";
        };
    boolean chosen = (sectorSize | clusterSize | rootEntries | reservedSectors) != 0;
    throw refusal(
        "a "
            + type
            + " volume cannot have "
            + Sizes.format(bytes)
            + (rootSlots > MAX_ROOT_ENTRIES ? " with so many files in its root" : "")
            + (chosen ? " with these options; without them its size is " : "; its size is ")
            + range);
  }

  /** Returns what {@link #geometry} does, or null where that refuses. */
  @Nullable Geometry find(long bytes, String id) {
    Geometry geometry = type.equals("tos") ? tos(bytes, id) : pc(bytes, id);
    if (geometry != null) {
      geometry.heads = heads != 0 ? heads : geometry.heads;
      geometry.sectorsPerTrack = sectorsPerTrack != 0 ? sectorsPerTrack : geometry.sectorsPerTrack;
    }
    return geometry;
  }

  /** A partition is never a floppy to TOS, and anything else that can be one is. */
  private @Nullable Geometry tos(long bytes, String id) {
    Geometry geometry = null;
    boolean extraDensity = bytes <= Floppies.LARGEST && bytes % (2 * 80 * 512) == 0;
    if (id.isEmpty() && (bytes < 2 * MIB || extraDensity)) {
      Geometry standard = Floppies.atari(bytes);
      geometry = floppy(standard != null ? standard : otherTosFloppy(bytes));
    }
    return geometry != null ? geometry : tosHardDisk(bytes);
  }

  private static Geometry otherTosFloppy(long bytes) {
    Geometry geometry = new Geometry();
    geometry.dialect = Dialect.TOS;
    geometry.sectors = bytes / geometry.sectorSize;
    geometry.sectorsPerCluster = 2;
    geometry.rootEntries = bytes < MIB ? 112 : 224;
    geometry.heads = 2;
    geometry.sectorsPerTrack = bytes < MIB ? 9 : bytes < 2 * MIB ? 18 : 36;
    Floppies.shape(geometry, bytes);
    geometry.media = bytes < MIB ? 0xF7 + geometry.heads : 0xF0;
    return geometry;
  }

  private @Nullable Geometry pc(long bytes, String id) {
    List<FatWidth> widths = new ArrayList<>(widths(bytes));
    FatWidth promised = FatWidth.namedBy(id);
    // Clusters of 64 KiB would be needed beyond this, which DOS cannot use.
    if (type.equals("fat")
        && promised != null
        && (promised == FatWidth.FAT32 || bytes < 2048 * MIB)) {
      widths.add(0, promised);
    }
    for (FatWidth width : widths) {
      boolean floppy = id.isEmpty() && bytes <= Floppies.LARGEST;
      Geometry geometry =
          floppy && width == FatWidth.FAT12 ? floppy(Floppies.pc(bytes, heads)) : null;
      if (geometry != null) {
        return geometry;
      }
      geometry = pcHardDisk(bytes, width);
      if (geometry == null) {
        continue;
      }
      if (floppy && Floppies.shape(geometry, bytes)) {
        geometry.media = 0xF0;
      } else if (!id.isEmpty()) {
        geometry.heads = 255;
        geometry.sectorsPerTrack = 63;
      }
      return geometry;
    }
    return null;
  }

  private List<FatWidth> widths(long bytes) {
    return switch (type) {
      case "fat12" -> List.of(FatWidth.FAT12);
      case "fat16" -> List.of(FatWidth.FAT16);
      case "fat32" -> List.of(FatWidth.FAT32);
      default ->
          bytes <= 8 * MIB
              ? List.of(FatWidth.FAT12, FatWidth.FAT16)
              : bytes < 512 * MIB
                  ? List.of(FatWidth.FAT16, FatWidth.FAT12, FatWidth.FAT32)
                  : List.of(FatWidth.FAT32, FatWidth.FAT16, FatWidth.FAT12);
    };
  }

  private @Nullable Geometry floppy(@Nullable Geometry standard) {
    if (standard == null
        || physicalSectorSize > standard.sectorSize
        || (sectorSize != 0 && sectorSize != standard.sectorSize)
        || (clusterSize != 0 && clusterSize < standard.sectorSize)) {
      return null;
    }
    if (clusterSize != 0) {
      standard.sectorsPerCluster = clusterSize / standard.sectorSize;
    }
    return complete(standard, 1) ? standard : null;
  }

  /** TOS has two sectors in a cluster, and lets the sectors grow. Hard disks are always FAT16. */
  private @Nullable Geometry tosHardDisk(long bytes) {
    Geometry geometry = new Geometry();
    geometry.dialect = Dialect.TOS;
    geometry.width = FatWidth.FAT16;
    geometry.sectorSize =
        sectorSize != 0 ? sectorSize : Math.max(physicalSectorSize, clusterSize / 2);
    while (sectorSize == 0
        && clusterSize == 0
        && geometry.sectorSize < MAX_TOS_SECTOR_SIZE
        && bytes / geometry.sectorSize > 0x10000) {
      geometry.sectorSize *= 2;
    }
    if (bytes / geometry.sectorSize > 0x10000) {
      return null;
    }
    geometry.sectors = Math.min(MAX_TOS_SECTORS, bytes / geometry.sectorSize);
    geometry.sectorsPerCluster = clusterSize != 0 ? clusterSize / geometry.sectorSize : 2;
    geometry.rootEntries = bytes < MIB ? 112 : 512;
    if (!complete(geometry, 1)) {
      return null;
    }
    if (geometry.clusters() < leastClusters(FatWidth.FAT16)) {
      geometry.limitClusters(mostClusters(FatWidth.FAT12));
    }
    return geometry;
  }

  private @Nullable Geometry pcHardDisk(long bytes, FatWidth width) {
    int sector = Math.max(sectorSize, physicalSectorSize);
    if (clusterSize != 0) {
      return pcHardDisk(bytes, width, sector, clusterSize);
    }
    int usual = Math.max(sector, usualClusterSize(bytes, width));
    Geometry geometry = null;
    for (int size = usual; geometry == null && size <= MAX_CLUSTER_SIZE; size *= 2) {
      geometry = pcHardDisk(bytes, width, sector, size);
    }
    for (int size = usual / 2; geometry == null && size >= sector; size /= 2) {
      geometry = pcHardDisk(bytes, width, sector, size);
    }
    return geometry;
  }

  private static int usualClusterSize(long bytes, FatWidth width) {
    if (width != FatWidth.FAT32) {
      return width == FatWidth.FAT12 ? 512 : 2048;
    }
    // 4 KiB up to 8 GiB, then doubling with the size.
    return (int) Math.max(4096, Math.min(32768, Long.highestOneBit(bytes - 1) >> 20));
  }

  private @Nullable Geometry pcHardDisk(long bytes, FatWidth width, int sector, int cluster) {
    Geometry geometry = new Geometry();
    geometry.width = width;
    geometry.sectorSize = sector;
    geometry.sectorsPerCluster = cluster / sector;
    if (bytes / sector > 1L << 32) {
      return null;
    }
    geometry.sectors = Math.min(0xFFFFFFFFL, bytes / sector);
    if (width == FatWidth.FAT32) {
      geometry.reservedSectors = 32;
      geometry.rootEntries = 0;
    } else if (bytes < MIB) {
      geometry.rootEntries = 112;
    }
    return complete(geometry, leastClusters(width)) ? geometry : null;
  }

  /** Applies the options, sizes the tables, and returns whether the clusters suit the width. */
  private boolean complete(Geometry geometry, int leastClusters) {
    boolean fat32 = geometry.width == FatWidth.FAT32;
    geometry.fats = fats != 0 ? fats : geometry.fats;
    geometry.reservedSectors = reservedSectors != 0 ? reservedSectors : geometry.reservedSectors;
    if (!fat32) {
      int wanted = rootEntries != 0 ? rootEntries : Math.max(geometry.rootEntries, rootSlots);
      int perSector = geometry.sectorSize / DirEntry.SIZE;
      geometry.rootEntries = (wanted + perSector - 1) / perSector * perSector;
    }
    long most = mostClusters(geometry.width);
    if (geometry.sectors / geometry.sectorsPerCluster > 2 * most) {
      return false;
    }
    geometry.fitTables();
    if (fat32 && reservedSectors == 0) {
      // Clusters that start at a multiple of their size suit flash memory and the host's pages.
      geometry.reservedSectors +=
          Math.floorMod(-geometry.systemSectors(), geometry.sectorsPerCluster);
    }
    // A little too large is met by leaving the end unused.
    if (geometry.clusters() > most + most / 100) {
      return false;
    }
    if (geometry.clusters() > most) {
      geometry.limitClusters(most);
    }
    return geometry.clusters() >= leastClusters
        && geometry.rootEntries <= MAX_ROOT_ENTRIES
        && (!fat32 || geometry.reservedSectors >= BootSector.USUAL_BACKUP + 2);
  }

  private static int powerOfTwo(Options options, String name, int min, int max)
      throws MintException {
    int value = (int) options.number(name, min, max).orElse(0);
    if (Integer.bitCount(value) > 1) {
      throw refusal(name + " must be a power of two, not " + value);
    }
    return value;
  }

  private static MintException refusal(String message) {
    return new MintException(ErrorCode.EINVAL, message);
  }
}
