package dev.mintfs.fat.recognition;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.fat.layout.BootSector;
import dev.mintfs.fat.layout.Floppies;
import dev.mintfs.fat.layout.Layout;
import dev.mintfs.fat.layout.TrackMap;
import java.io.IOException;

/**
 * Finds a floppy's tracks in a dump that is larger than the volume. It may just be padded, or have
 * more tracks. But it may also have a second side, or more sectors, between them.
 */
final class TrackSearch {
  private static final int MOST_EXTRA_SECTORS = 4;

  private TrackSearch() {}

  /**
   * Returns the map for which the volume speaks most.
   *
   * @throws MintException if the files could as well be in either of two places
   */
  static TrackMap run(RawBytes raw, BootSector boot, Layout layout) throws IOException {
    int sides = boot.heads();
    long track = (long) boot.sectorsPerTrack() * layout.sectorSize;
    TrackMap best = TrackMap.NONE;
    if (sides < 1 || sides > 2 || track == 0) {
      return best;
    }
    Testimony leader = null;
    boolean open = false;
    for (int dumped = sides; dumped <= 2; dumped++) {
      for (int extra = 0; extra <= MOST_EXTRA_SECTORS; extra++) {
        long cylinder = dumped * (track + (long) extra * layout.sectorSize);
        TrackMap map = new TrackMap(track, cylinder / sides);
        if (!map.hasGaps()
            || raw.size % cylinder != 0
            || raw.size / cylinder > Floppies.MOST_TRACKS
            || map.room(raw.size) < layout.size) {
          continue;
        }
        leader = leader != null ? leader : new Testimony(raw, layout, Testimony.ALL).hearTree();
        Testimony other = new Testimony(raw.through(map), layout, Testimony.ALL).hearTree();
        if (wins(other, leader, raw, map)) {
          best = map;
          leader = other;
          open = false;
        } else {
          open |= isAsGood(other, leader) && !isBlank(raw, layout.size, raw.size, raw.size);
        }
      }
    }
    if (open && !best.hasGaps()) {
      throw new MintException(
          ErrorCode.EMEDIUMTYPE,
          "the dump has more sides or sectors than its FAT volume of "
              + (layout.size >> 10)
              + " KiB, and nothing shows which of them hold the files");
    }
    return best;
  }

  /** Files may well be blank, so that alone counts only if the gaps are too. */
  private static boolean wins(Testimony other, Testimony leader, RawBytes raw, TrackMap map)
      throws IOException {
    if ((other.objects() && !(other.tablesAgree() && other.dots > leader.dots))
        || other.support() < leader.support()) {
      return false;
    }
    if (other.support() > leader.support()) {
      return true;
    }
    if (leader.objects()) {
      return isBlank(raw, map.track(), map.stride(), map.stride());
    }
    if (other.zeroTails() != leader.zeroTails()) {
      return other.zeroTails() > leader.zeroTails()
          && other.blankSectors() <= leader.blankSectors();
    }
    return other.blankSectors() < leader.blankSectors()
        && isBlank(raw, map.track(), map.stride(), map.stride());
  }

  private static boolean isAsGood(Testimony other, Testimony leader) throws IOException {
    return other.linkedChains > 0
        && other.dots == 0
        && other.support() == leader.support()
        && leader.zeroTails() == 0
        && other.blankSectors() <= leader.blankSectors();
  }

  /** Returns whether the sectors of a range, which comes again after each period, are unused. */
  private static boolean isBlank(RawBytes raw, long from, long to, long period) throws IOException {
    for (long at = 0; at < raw.size; at += BootSector.SIZE) {
      boolean within = at % period >= from && at % period < to;
      if (within && !RawBytes.isUniform(raw.read(at, BootSector.SIZE))) {
        return false;
      }
    }
    return true;
  }
}
