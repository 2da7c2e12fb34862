package dev.mintfs.hdi.sim;

/**
 * How long a transfer takes, in nanoseconds: command overhead, a seek, the wait for the first
 * sector to come round, and the time that the sectors take to pass the head.
 *
 * <p>The platters turn all the time, and there is no track buffer: a read of the next sector comes
 * too late for it, and waits a whole turn. Within a transfer, changes of track are free.
 */
final class Mechanics {
  private static final long MINUTE = 60_000_000_000L;

  private final long sectorsPerTrack;
  private final long sectorsPerCylinder;
  private final long longestDistance;
  private final long sectorTime;
  private final long overhead;
  private final long shortestSeek;
  private final long longestSeek;

  Mechanics(SimulatedDisk.Builder settings, long sectors) {
    sectorsPerTrack = settings.sectorsPerTrack;
    sectorsPerCylinder = sectorsPerTrack * settings.heads;
    longestDistance = (sectors - 1) / sectorsPerCylinder;
    sectorTime = MINUTE / settings.rpm / sectorsPerTrack;
    overhead = settings.overhead;
    shortestSeek = settings.shortestSeek;
    longestSeek = settings.longestSeek;
  }

  /** Returns the cylinders between two sectors. */
  long distance(long from, long to) {
    return Math.abs(to / sectorsPerCylinder - from / sectorsPerCylinder);
  }

  /** An arm speeds up for half of the way and then brakes, hence the square root. */
  long seekTime(long from, long to) {
    long distance = distance(from, to);
    if (distance == 0) {
      return 0;
    }
    double share = (double) (distance - 1) / Math.max(1, longestDistance - 1);
    return shortestSeek + (long) ((longestSeek - shortestSeek) * Math.sqrt(share));
  }

  /** Returns when a transfer ends that starts now, with the head over the track of a sector. */
  long finish(long now, long head, long sector, long count) {
    long onTrack = now + overhead + seekTime(head, sector);
    long turn = sectorsPerTrack * sectorTime;
    long rotation = Math.floorMod(sector % sectorsPerTrack * sectorTime - onTrack, turn);
    return onTrack + rotation + count * sectorTime;
  }
}
