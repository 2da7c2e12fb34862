package dev.mintfs.fat;

/** The numbers of a volume that is being planned. The defaults suit a PC's hard disk. */
final class Geometry {
  FatWidth width = FatWidth.FAT12;
  boolean tos;
  long sectors;
  int sectorSize = 512;
  int sectorsPerCluster = 1;
  int reservedSectors = 1;
  int fats = 2;
  int fatSectors;
  int rootEntries = 512;
  int media = 0xF8;
  int sectorsPerTrack = 32;
  int heads = 64;

  int clusterSize() {
    return sectorsPerCluster * sectorSize;
  }

  /** Returns the sectors before the first cluster. */
  long systemSectors() {
    int rootSectors = (rootEntries * DirEntry.SIZE + sectorSize - 1) / sectorSize;
    return reservedSectors + (long) fats * fatSectors + rootSectors;
  }

  long clusters() {
    return Math.max(0, sectors - systemSectors()) / sectorsPerCluster;
  }

  /** Lengthens the tables until they have an entry for every cluster. */
  void fitTables() {
    for (long missing; (missing = width.tableBytes(clusters()) - tableBytes()) > 0; ) {
      // A longer table leaves fewer clusters, so small steps end at the shortest that will do.
      fatSectors += (int) Math.max(1, missing / sectorSize / 2);
    }
  }

  /** Leaves the sectors after this many clusters out of the volume. */
  void limitClusters(long clusters) {
    sectors = Math.min(sectors, systemSectors() + clusters * sectorsPerCluster);
  }

  private long tableBytes() {
    return (long) fatSectors * sectorSize;
  }
}
