package dev.mintfs.fat.layout;

import org.jspecify.annotations.Nullable;

/** The standard floppy formats, all with 512-byte sectors, one of them reserved, and two tables. */
public final class Floppies {
  // Sides, tracks, sectors per track, sectors per cluster, root entries, table sectors, media byte.
  private static final int[][] PC = {
    {1, 40, 8, 1, 64, 1, 0xFE},
    {1, 40, 9, 1, 64, 2, 0xFC},
    {2, 40, 8, 2, 112, 1, 0xFF},
    {2, 40, 9, 2, 112, 2, 0xFD},
    {2, 80, 8, 2, 112, 2, 0xFB},
    {2, 80, 9, 2, 112, 3, 0xF9},
    {2, 80, 15, 1, 224, 7, 0xF9},
    {2, 80, 18, 1, 224, 9, 0xF0},
    {2, 80, 36, 2, 240, 9, 0xF0},
  };
  private static final int[][] ATARI = {
    {1, 40, 9, 1, 64, 2, 0xFC},
    {2, 80, 18, 2, 224, 5, 0xF0},
    {2, 80, 36, 2, 224, 10, 0xF0},
  };

  private Floppies() {}

  /** Returns the PC's format of this many bytes, if there is one. */
  public static @Nullable Geometry pc(long bytes) {
    return find(PC, bytes, false);
  }

  /** Returns the Atari's format of this many bytes, with the extended ones of up to 84 tracks. */
  public static @Nullable Geometry atari(long bytes) {
    for (int sides = 1; sides <= 2; sides++) {
      for (int sectors = 9; sectors <= 11; sectors++) {
        for (int tracks = 80; tracks <= 84; tracks++) {
          if (bytes == 512L * sides * tracks * sectors) {
            return geometry(new int[] {sides, tracks, sectors, 2, 112, 5, 0xF7 + sides}, true);
          }
        }
      }
    }
    return find(ATARI, bytes, true);
  }

  private static @Nullable Geometry find(int[][] formats, long bytes, boolean tos) {
    for (int[] format : formats) {
      if (bytes == 512L * format[0] * format[1] * format[2]) {
        return geometry(format, tos);
      }
    }
    return null;
  }

  private static Geometry geometry(int[] format, boolean tos) {
    Geometry geometry = new Geometry();
    geometry.tos = tos;
    geometry.sectors = (long) format[0] * format[1] * format[2];
    geometry.heads = format[0];
    geometry.sectorsPerTrack = format[2];
    geometry.sectorsPerCluster = format[3];
    geometry.rootEntries = format[4];
    geometry.fatSectors = format[5];
    geometry.media = format[6];
    return geometry;
  }
}
