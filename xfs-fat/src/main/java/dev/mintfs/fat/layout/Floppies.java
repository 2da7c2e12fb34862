package dev.mintfs.fat.layout;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The formats of floppies. All have one reserved sector and two tables. */
public final class Floppies {
  /** Two sides of 80 tracks of 48 sectors, the most that extra-density disks were made to hold. */
  public static final long LARGEST = 3840 << 10;

  /** The media bytes from this one on mean a format of 40 tracks, whatever the boot sector says. */
  public static final int FIRST_DOS1_MEDIA = 0xFC;

  // Sides, tracks, sectors per track, sectors per cluster, root entries, table sectors, media byte,
  // sector size. Of two with one size, the first is made.
  private static final int[][] PC = {
    {1, 40, 8, 1, 64, 1, 0xFE, 512},
    {1, 40, 9, 1, 64, 2, 0xFC, 512},
    {2, 40, 8, 2, 112, 1, 0xFF, 512},
    {2, 40, 9, 2, 112, 2, 0xFD, 512},
    {1, 80, 8, 2, 112, 1, 0xFA, 512},
    {1, 80, 9, 2, 112, 2, 0xF8, 512},
    {2, 80, 8, 2, 112, 2, 0xFB, 512},
    {2, 80, 9, 2, 112, 3, 0xF9, 512},
    {2, 80, 15, 1, 224, 7, 0xF9, 512},
    {2, 77, 8, 1, 192, 2, 0xFE, 1024},
    {2, 80, 18, 1, 224, 9, 0xF0, 512},
    {2, 80, 36, 2, 240, 9, 0xF0, 512},
  };
  private static final int[][] ATARI = {
    {1, 40, 9, 1, 64, 2, 0xFC, 512},
    {2, 80, 18, 2, 224, 5, 0xF0, 512},
    {2, 80, 36, 2, 224, 10, 0xF0, 512},
  };

  /** The numbers of tracks that drives reach, the likeliest first. */
  private static final int[] TRACKS = {80, 81, 82, 83, 84, 85, 86, 40, 41, 42};

  /** These two are the limits of an .msa file. */
  public static final int MOST_TRACKS = 87;

  private static final int MOST_SECTORS = 56;

  private Floppies() {}

  /** Returns the formats that a media byte can stand for. */
  public static List<Geometry> standards() {
    List<Geometry> all = new ArrayList<>();
    for (int[] format : PC) {
      all.add(geometry(format, Dialect.PC));
    }
    for (int[] format : ATARI) {
      all.add(geometry(format, Dialect.TOS));
    }
    return all;
  }

  /** Returns the PC's format of this many bytes, if there is one, with so many heads unless 0. */
  public static @Nullable Geometry pc(long bytes, int heads) {
    return find(PC, bytes, heads, Dialect.PC);
  }

  /** Returns the Atari's format of this many bytes, with the extended ones of up to 84 tracks. */
  public static @Nullable Geometry atari(long bytes) {
    for (int sides = 1; sides <= 2; sides++) {
      for (int sectors = 9; sectors <= 11; sectors++) {
        for (int tracks = 80; tracks <= 84; tracks++) {
          if (bytes == 512L * sides * tracks * sectors) {
            int[] format = {sides, tracks, sectors, 2, 112, 5, 0xF7 + sides, 512};
            return geometry(format, Dialect.TOS);
          }
        }
      }
    }
    return find(ATARI, bytes, 0, Dialect.TOS);
  }

  /** Gives a drive of any other size a floppy's sides and tracks, if it consists of whole ones. */
  public static boolean shape(Geometry geometry, long bytes) {
    long sectors = bytes / geometry.sectorSize;
    int usualSides = sectors < 1000 ? 1 : 2;
    for (int sides : new int[] {usualSides, 3 - usualSides}) {
      for (int tracks : TRACKS) {
        if (sectors / sides / tracks >= 8
            && shape(geometry, sectors, sides, sectors / sides / tracks, tracks)) {
          return true;
        }
      }
    }
    for (int perTrack = 9; perTrack <= MOST_SECTORS; perTrack++) {
      if (shape(geometry, sectors, usualSides, perTrack, sectors / usualSides / perTrack)) {
        return true;
      }
    }
    return false;
  }

  private static boolean shape(
      Geometry geometry, long sectors, int sides, long perTrack, long tracks) {
    boolean fits =
        sectors == sides * perTrack * tracks && perTrack <= MOST_SECTORS && tracks <= MOST_TRACKS;
    if (fits) {
      geometry.heads = sides;
      geometry.sectorsPerTrack = (int) perTrack;
    }
    return fits;
  }

  private static @Nullable Geometry find(int[][] formats, long bytes, int heads, Dialect dialect) {
    for (int[] format : formats) {
      Geometry geometry = geometry(format, dialect);
      if (bytes == geometry.bytes() && (heads == 0 || heads == geometry.heads)) {
        return geometry;
      }
    }
    return null;
  }

  private static Geometry geometry(int[] format, Dialect dialect) {
    Geometry geometry = new Geometry();
    geometry.dialect = dialect;
    geometry.sectors = (long) format[0] * format[1] * format[2];
    geometry.heads = format[0];
    geometry.sectorsPerTrack = format[2];
    geometry.sectorsPerCluster = format[3];
    geometry.rootEntries = format[4];
    geometry.fatSectors = format[5];
    geometry.media = format[6];
    geometry.sectorSize = format[7];
    return geometry;
  }
}
