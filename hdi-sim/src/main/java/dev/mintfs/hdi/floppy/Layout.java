package dev.mintfs.hdi.floppy;

import dev.mintfs.hdi.sector.Sectors;
import dev.mintfs.hdi.signature.VolumeSigns;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/**
 * Which of a floppy's sectors make up the disk, cylinder by cylinder and side by side.
 *
 * @param first the number of a track's first sector
 */
record Layout(int cylinders, int sides, int perTrack, int first, int sectorSize) {
  private static final int TOTAL_AT = 19;
  private static final int PER_TRACK_AT = 24;
  private static final int SIDES_AT = 26;
  private static final int MOST_PER_TRACK = 63;

  /**
   * Goes by a FAT boot sector as DOS and TOS do, since a floppy may have a side, sectors or
   * cylinders that its volume does not use. Without one, it goes by what most tracks are like.
   */
  static Layout of(Tracks tracks) {
    ByteBuffer boot = bootSector(tracks.get(0, 0, 1));
    int first = boot != null ? 1 : tracks.usualFirstNumber();
    Layout found =
        new Layout(
            tracks.cylinders(),
            tracks.sides(),
            tracks.usualLength(first),
            first,
            tracks.usualSectorSize());
    if (boot == null || VolumeSigns.fatSectorSize(boot) != found.sectorSize) {
      // What a damaged file has lost must show as errors, and not as a smaller disk.
      return tracks.damage == null ? found : found.withCylinders(found.cylinders + 1);
    }
    int total = boot.getChar(TOTAL_AT);
    if (tracks.damage == null && total == found.sectors()) {
      // Some formatters state any geometry.
      return found;
    }
    int sides = boot.getChar(SIDES_AT);
    int perTrack = boot.getChar(PER_TRACK_AT);
    boolean stated = (sides == 1 || sides == 2) && perTrack > 0 && perTrack <= MOST_PER_TRACK;
    Layout layout = stated ? new Layout(0, sides, perTrack, 1, found.sectorSize) : found;
    int cylinders = (total - 1) / layout.perCylinder() + 1;
    while (layout.isWhole(tracks, cylinders)) {
      cylinders++;
    }
    return layout.withCylinders(cylinders);
  }

  private static @Nullable ByteBuffer bootSector(@Nullable Sector sector) {
    if (sector == null || sector.fault() != null || sector.size() < Sectors.MIN_SIZE) {
      return null;
    }
    ByteBuffer boot = sector.data().duplicate().order(ByteOrder.LITTLE_ENDIAN);
    return VolumeSigns.isFat(boot) && boot.getChar(TOTAL_AT) != 0 ? boot : null;
  }

  int perCylinder() {
    return sides * perTrack;
  }

  long sectors() {
    return (long) cylinders * perCylinder();
  }

  private Layout withCylinders(int count) {
    return new Layout(count, sides, perTrack, first, sectorSize);
  }

  private boolean isWhole(Tracks tracks, int cylinder) {
    for (int i = 0; i < perCylinder(); i++) {
      Sector sector = tracks.get(cylinder, i / perTrack, first + i % perTrack);
      if (sector == null || sector.fault() != null || sector.size() != sectorSize) {
        return false;
      }
    }
    return true;
  }
}
