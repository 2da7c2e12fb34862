package dev.mintfs.fat.layout;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import org.jspecify.annotations.Nullable;

/** Where the parts of a volume are, in bytes from its start. Immutable. */
public final class Layout {
  public static final int FIRST_CLUSTER = 2;

  /** Microsoft's rule: a volume with more clusters is not FAT12. */
  public static final int MAX_FAT12_CLUSTERS = 4084;

  public final FatWidth width;

  public final Dialect dialect;

  /** The parameters, if they are not in the first sector. */
  public final @Nullable BootSector standIn;

  /** Whether the entries of the table have the high byte first. */
  public final boolean bigEndian;

  public final int sectorSize;
  public final int clusterSize;
  public final int clusters;
  public final int tables;
  public final long tableStart;
  public final long tableSize;

  /** The one table that is in use, or -1 if all are kept equal. */
  public final int onlyTable;

  public final long rootStart;
  public final int rootEntries;

  /** The root directory's first cluster, or 0 where it has a fixed place. */
  public final int rootCluster;

  public final long dataStart;
  public final long size;

  /**
   * Works out the layout that a boot sector describes.
   *
   * @param small the width to assume if the number of clusters allows both 12 and 16 bits
   * @throws MintException if it describes none
   */
  public Layout(BootSector boot, Dialect dialect, FatWidth small) throws MintException {
    this.dialect = dialect;
    standIn = boot.isStandIn() ? boot : null;
    sectorSize = boot.sectorSize();
    require(sectorSize >= 512 && Integer.bitCount(sectorSize) == 1, "sector size", sectorSize);
    int perCluster = boot.sectorsPerCluster();
    require(Integer.bitCount(perCluster) == 1, "number of sectors per cluster", perCluster);
    clusterSize = perCluster * sectorSize;

    // TOS does not look at these two fields, so some of its formatters leave them zero.
    tables = boot.fats() == 0 && !boot.isPc() ? 2 : boot.fats();
    tableStart = (long) Math.max(1, boot.reservedSectors()) * sectorSize;
    require(tables >= 1 && tables <= 16, "number of FATs", tables);
    tableSize = boot.fatSectors() * sectorSize;
    require(tableSize > 0, "FAT size", 0);
    onlyTable = boot.onlyTable();
    require(onlyTable < tables, "active FAT", onlyTable);
    require(boot.version() == 0, "FAT32 version", boot.version());

    rootStart = tableStart + tables * tableSize;
    require(boot.isFat32() || boot.rootEntries() > 0, "number of root entries", 0);
    rootEntries = boot.rootEntries();
    long rootSectors = ((long) rootEntries * DirEntry.SIZE + sectorSize - 1) / sectorSize;
    dataStart = rootStart + rootSectors * sectorSize;
    size = boot.sectors() * sectorSize;
    long room = (size - dataStart) / clusterSize;
    require(room > 0, "number of sectors", boot.sectors());

    width = boot.isFat32() ? FatWidth.FAT32 : widthFor(room, tableSize, small);
    bigEndian = boot.bigEndian && width == FatWidth.FAT16;
    long entries = tableSize * 8 / width.bits - FIRST_CLUSTER;
    clusters = (int) Math.min(room, Math.min(entries, width.maxClusters()));
    rootCluster = boot.rootCluster();
    require(!boot.isFat32() || isCluster(rootCluster), "root cluster", rootCluster);
  }

  private static FatWidth widthFor(long clusters, long tableSize, FatWidth small) {
    boolean holds16 = tableSize >= FatWidth.FAT16.tableBytes(clusters);
    if (clusters <= MAX_FAT12_CLUSTERS) {
      return holds16 ? small : FatWidth.FAT12;
    }
    if (tableSize < FatWidth.FAT16.tableBytes(MAX_FAT12_CLUSTERS)) {
      return FatWidth.FAT12; // No FAT16 has so short a table: it is the total that is wrong.
    }
    // Some formatters draw the line two clusters higher, which the table's length gives away.
    return holds16 || clusters > MAX_FAT12_CLUSTERS + 2 ? FatWidth.FAT16 : FatWidth.FAT12;
  }

  private static void require(boolean valid, String field, long value) throws MintException {
    if (!valid) {
      throw new MintException(
          ErrorCode.EMEDIUMTYPE, "not a FAT volume: the boot sector's " + field + " is " + value);
    }
  }

  /** Returns whether a fixed root has a size that formatters choose. */
  public boolean hasCustomaryRoot() {
    return Integer.bitCount(rootEntries) == 1
        || rootEntries == 112
        || rootEntries == 224
        || (rootEntries % 96 == 0 && !dialect.followsSpecification() && sectorSize > 512)
        || (rootEntries == 240 && size == 2880 << 10);
  }

  /** Returns whether the tables, the root and each cluster are where another layout has them. */
  public boolean hasPlacesOf(Layout other) {
    return width == other.width
        && clusterSize == other.clusterSize
        && tableStart == other.tableStart
        && tableSize == other.tableSize
        && tables == other.tables
        && onlyTable == other.onlyTable
        && dataStart == other.dataStart
        && rootCluster == other.rootCluster;
  }

  /** Returns a cluster's entry, whose first byte is at {@code at}. */
  public int entry(byte[] table, int at, int cluster) {
    int entry = width.entry(table, at, cluster);
    return bigEndian ? Character.reverseBytes((char) entry) : entry;
  }

  /** Returns the number after the last cluster's. */
  public int endCluster() {
    return FIRST_CLUSTER + clusters;
  }

  public boolean isCluster(int value) {
    return value >= FIRST_CLUSTER && value < endCluster();
  }

  /** Returns whether a table entry marks its cluster as unusable. FreeMiNT has eight such marks. */
  public boolean isBad(int value) {
    return value >= width.end - (dialect == Dialect.TOS ? 15 : 8)
        && !width.isEnd(value)
        && !isCluster(value);
  }

  public long clusterStart(long cluster) {
    return dataStart + (cluster - FIRST_CLUSTER) * clusterSize;
  }

  /** Returns the clusters that this many bytes take, up to the size of the largest file. */
  public int clustersFor(long bytes) {
    return (int) ((bytes + clusterSize - 1) / clusterSize);
  }

  /** Returns the table that is read. */
  public int activeTable() {
    return Math.max(0, onlyTable);
  }

  public long tableStart(int copy) {
    return tableStart + copy * tableSize;
  }
}
