package dev.mintfs.hdi.container;

import dev.mintfs.hdi.host.ByteStore;
import dev.mintfs.hdi.sector.Sectors;
import dev.mintfs.xfs.Sizes;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/** The header of an .msa file: five big-endian words. {@code lastTrack} is inclusive. */
record MsaGeometry(int sectorsPerTrack, int sides, int firstTrack, int lastTrack) {
  static final int SIZE = 10;

  private static final char MAGIC = 0x0E0F;
  private static final int MAX_SECTORS_PER_TRACK = 56;
  private static final int MAX_TRACKS = 87;
  private static final int SINGLE_SIDED_BELOW = 1000;

  /** The track counts of real floppies, likeliest first. */
  private static final int[] USUAL_TRACKS = {80, 81, 82, 83, 84, 85, 86, 40, 41, 42};

  /** Returns the geometry in a file's header, or null if that is no .msa header. */
  static @Nullable MsaGeometry read(ByteStore file) throws IOException {
    ByteBuffer head = file.head(SIZE);
    if (head.getChar(0) != MAGIC) {
      return null;
    }
    MsaGeometry geometry =
        new MsaGeometry(head.getChar(2), head.getChar(4) + 1, head.getChar(6), head.getChar(8));
    return geometry.isValid() ? geometry : null;
  }

  /** Returns the geometry that a boot sector states, if it accounts for the whole disk. */
  static @Nullable MsaGeometry statedBy(byte[] bootSector, long sectors) {
    ByteBuffer boot = ByteBuffer.wrap(bootSector).order(ByteOrder.LITTLE_ENDIAN);
    return boot.getChar(19) == sectors ? of(sectors, boot.getChar(24), boot.getChar(26)) : null;
  }

  /** Returns the likeliest geometry of a floppy of this size. */
  static MsaGeometry guess(long bytes) throws IOException {
    long sectors = bytes / Sectors.MIN_SIZE;
    int usualSides = sectors < SINGLE_SIDED_BELOW ? 1 : 2;
    for (int sides : new int[] {usualSides, 3 - usualSides}) {
      for (int tracks : USUAL_TRACKS) {
        long perTrack = sectors / tracks / sides;
        MsaGeometry geometry = of(sectors, perTrack, sides);
        if (geometry != null && perTrack >= 8 && geometry.lastTrack == tracks - 1) {
          return geometry;
        }
      }
    }
    for (int perTrack = 9; perTrack <= MAX_SECTORS_PER_TRACK; perTrack++) {
      MsaGeometry geometry = of(sectors, perTrack, usualSides);
      if (geometry != null) {
        return geometry;
      }
    }
    throw new IOException(
        "an .msa file holds the whole tracks of a floppy, and no floppy has "
            + Sizes.format(bytes)
            + " ("
            + sectors
            + " sectors)");
  }

  private static @Nullable MsaGeometry of(long sectors, long perTrack, int sides) {
    if (perTrack < 1
        || sides < 1
        || sectors > 2 * MAX_TRACKS * MAX_SECTORS_PER_TRACK
        || sectors % (perTrack * sides) != 0) {
      return null;
    }
    MsaGeometry geometry =
        new MsaGeometry((int) perTrack, sides, 0, (int) (sectors / perTrack / sides) - 1);
    return geometry.isValid() ? geometry : null;
  }

  void write(ByteBuffer out) {
    out.putChar(MAGIC).putChar((char) sectorsPerTrack).putChar((char) (sides - 1));
    out.putChar((char) firstTrack).putChar((char) lastTrack);
  }

  MsaGeometry fromTrackZero() {
    return new MsaGeometry(sectorsPerTrack, sides, 0, lastTrack);
  }

  int trackBytes() {
    return sectorsPerTrack * Sectors.MIN_SIZE;
  }

  /** Returns how many tracks are stored, counting each side. */
  int storedTracks() {
    return (lastTrack - firstTrack + 1) * sides;
  }

  String nameOf(int storedTrack) {
    return "track " + (firstTrack + storedTrack / sides) + ", side " + storedTrack % sides;
  }

  private boolean isValid() {
    return sectorsPerTrack >= 1
        && sectorsPerTrack <= MAX_SECTORS_PER_TRACK
        && sides <= 2
        && firstTrack <= lastTrack
        && lastTrack < MAX_TRACKS;
  }
}
