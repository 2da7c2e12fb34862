package dev.mintfs.fat.layout;

/** The numbers of a volume that is being planned. The defaults suit a PC's hard disk. */
public final class Geometry {
  public FatWidth width = FatWidth.FAT12;
  public Dialect dialect = Dialect.PC;
  public long sectors;
  public int sectorSize = 512;
  public int sectorsPerCluster = 1;
  public int reservedSectors = 1;
  public int fats = 2;
  public int fatSectors;
  public int rootEntries = 512;
  public int media = 0xF8;
  public int sectorsPerTrack = 32;
  public int heads = 64;

  public long bytes() {
    return sectors * sectorSize;
  }

  public int clusterSize() {
    return sectorsPerCluster * sectorSize;
  }

  /** Returns the sectors before the first cluster. */
  public long systemSectors() {
    int rootSectors = (rootEntries * DirEntry.SIZE + sectorSize - 1) / sectorSize;
    return reservedSectors + (long) fats * fatSectors + rootSectors;
  }

  public long clusters() {
    return Math.max(0, sectors - systemSectors()) / sectorsPerCluster;
  }

  /** Lengthens the tables until they have an entry for every cluster. */
  public void fitTables() {
    for (long missing; (missing = width.tableBytes(clusters()) - tableBytes()) > 0; ) {
      // A longer table leaves fewer clusters, so small steps end at the shortest that will do.
      fatSectors += (int) Math.max(1, missing / sectorSize / 2);
    }
  }

  /** Leaves the sectors after this many clusters out of the volume. */
  public void limitClusters(long clusters) {
    sectors = Math.min(sectors, systemSectors() + clusters * sectorsPerCluster);
  }

  private long tableBytes() {
    return (long) fatSectors * sectorSize;
  }
}
