package dev.mintfs.hdi.floppy;

import dev.mintfs.hdi.host.ByteStore;
import dev.mintfs.hdi.sector.Sectors;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/**
 * Reads Pasti's .stx files, which keep the copy protection of Atari floppies.
 *
 * <p>After the header comes a record for each track. A plain track is just its sectors. Any other
 * has a descriptor for each sector, a mask of the bits that vary between readings, and the data.
 */
public final class StxFile {
  /** The length of the file's header, of a track's, and of a descriptor. */
  private static final int HEADER = 16;

  private static final int VERSION_AT = 4;
  private static final int TRACKS_AT = 10;

  private static final int MASK_LENGTH_AT = 4;
  private static final int SECTORS_AT = 8;
  private static final int FLAGS_AT = 10;
  private static final int PLACE_AT = 14;
  private static final int HAS_DESCRIPTORS = 1;
  private static final int MAX_SECTORS = 255;

  private static final int CYLINDER_AT = 8;
  private static final int NUMBER_AT = 10;
  private static final int SIZE_AT = 11;
  private static final int STATUS_AT = 14;
  private static final int CRC_ERROR = 0x08;
  private static final int NOT_FOUND = 0x10;
  private static final int FUZZY = 0x80;

  private static final ByteBuffer NOTHING = ByteBuffer.allocate(1024);

  private StxFile() {}

  public static ByteStore open(ByteStore file) throws IOException {
    ByteBuffer head = file.head(HEADER).order(ByteOrder.LITTLE_ENDIAN);
    if (head.getChar(VERSION_AT) != 3) {
      throw new IOException(
          "an STX image of version " + (int) head.getChar(VERSION_AT) + " is not read");
    }
    ByteBuffer bytes = Floppy.load(file, "STX");
    Tracks tracks = new Tracks();
    int at = HEADER;
    for (int left = head.get(TRACKS_AT) & 0xFF; left > 0 && tracks.damage == null; left--) {
      int length = at > bytes.limit() - HEADER ? Integer.MAX_VALUE : bytes.getInt(at);
      if (length > bytes.limit() - at) {
        tracks.damage = "the file is cut short";
      } else if (length < HEADER
          || !addTrack(bytes.slice(at, length).order(ByteOrder.LITTLE_ENDIAN), tracks)) {
        tracks.damage = "the file has an impossible track at byte " + at;
      } else {
        at += length;
      }
    }
    return Floppy.of(file, "STX", tracks);
  }

  private static boolean addTrack(ByteBuffer track, Tracks tracks) {
    int count = track.getChar(SECTORS_AT);
    int cylinder = track.get(PLACE_AT) & 0x7F;
    int side = track.get(PLACE_AT) < 0 ? 1 : 0;
    if (count == 0 || count > MAX_SECTORS) {
      return count == 0;
    }
    if ((track.getChar(FLAGS_AT) & HAS_DESCRIPTORS) == 0) {
      if (track.limit() != HEADER + count * Sectors.MIN_SIZE) {
        return false;
      }
      for (int i = 0; i < count; i++) {
        ByteBuffer data = track.slice(HEADER + i * Sectors.MIN_SIZE, Sectors.MIN_SIZE);
        tracks.add(cylinder, side, i + 1, new Sector(data, null));
      }
      return true;
    }
    long dataAt = HEADER + count * HEADER + Integer.toUnsignedLong(track.getInt(MASK_LENGTH_AT));
    if (dataAt > track.limit()) {
      return false;
    }
    for (int at = HEADER; at <= count * HEADER; at += HEADER) {
      long start = dataAt + Integer.toUnsignedLong(track.getInt(at));
      int size = sizeOf(track, at);
      String fault = faultOf(track, at, cylinder);
      if (fault == null && (start + size > track.limit() || overlaps(track, at, cylinder))) {
        fault = "has no place of its own in the file";
      }
      ByteBuffer data = fault == null ? track.slice((int) start, size) : NOTHING.slice(0, size);
      tracks.add(cylinder, side, track.get(at + NUMBER_AT) & 0xFF, new Sector(data, fault));
    }
    return true;
  }

  private static int sizeOf(ByteBuffer track, int descriptor) {
    return 128 << (track.get(descriptor + SIZE_AT) & 3);
  }

  /** Odd timing and a mark of deleted data do the contents no harm, and the side is not checked. */
  private static @Nullable String faultOf(ByteBuffer track, int descriptor, int cylinder) {
    int status = track.get(descriptor + STATUS_AT);
    if ((status & FUZZY) != 0) {
      return "is copy-protected: it differs at each reading";
    }
    if ((status & (NOT_FOUND | CRC_ERROR)) != 0) {
      return (status & NOT_FOUND) != 0 ? Sector.NO_DATA : Sector.BAD_CHECKSUM;
    }
    return track.get(descriptor + CYLINDER_AT) == cylinder ? null : Sector.OTHER_TRACK;
  }

  /** Returns whether a sector's data is partly that of another good one. */
  private static boolean overlaps(ByteBuffer track, int descriptor, int cylinder) {
    for (int other = HEADER; other <= track.getChar(SECTORS_AT) * HEADER; other += HEADER) {
      long distance = (long) track.getInt(other) - track.getInt(descriptor);
      if (track.get(other + NUMBER_AT) != track.get(descriptor + NUMBER_AT)
          && distance < sizeOf(track, descriptor)
          && -distance < sizeOf(track, other)
          && faultOf(track, other, cylinder) == null) {
        return true;
      }
    }
    return false;
  }
}
