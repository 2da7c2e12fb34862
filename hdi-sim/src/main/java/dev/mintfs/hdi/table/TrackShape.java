package dev.mintfs.hdi.table;

/** The geometry in which a table counts cylinders, heads and sectors. */
public record TrackShape(int heads, int sectorsPerTrack) {
  /** What partitioners have used since disks outgrew their geometry. */
  static final TrackShape CUSTOMARY = new TrackShape(255, 63);

  /** Returns the number of a sector on the disk. All three count from 0. */
  long sector(long cylinder, int head, int sector) {
    return (cylinder * heads + head) * sectorsPerTrack + sector;
  }
}
