package dev.mintfs.hdi.floppy;

import dev.mintfs.hdi.host.ByteStore;
import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * Reads ImageDisk's .imd files: a comment, and then tracks to the end of the file.
 *
 * <p>A track is five bytes (mode, cylinder, side, sectors, size), the sectors' numbers, perhaps the
 * cylinders and sides that they claim, and for each sector a type and its data. Nothing states a
 * track's length, so damage shows only further on. The last track before it is therefore dropped.
 */
public final class ImdFile {
  private static final byte END_OF_TEXT = 0x1A;
  private static final int MAX_MODE = 9;
  private static final int HAS_CYLINDERS = 0x80;
  private static final int HAS_SIDES = 0x40;
  private static final int MAX_SIZE_CODE = 6;
  private static final int MAX_SIZE = 128 << MAX_SIZE_CODE;
  private static final int SIZES_VARY = 0xFF;

  /** Type 0 has no data. Even types have one byte that fills the sector. */
  private static final int FIRST_BAD_TYPE = 5;

  private static final int MAX_TYPE = 8;

  private final ByteBuffer in;
  private final Tracks tracks = new Tracks();
  private final BitSet seen = new BitSet();
  private final @Nullable ByteBuffer[] fills = new ByteBuffer[256];

  /** The track that was begun last. */
  private int cylinder = -1;

  private int side;

  private ImdFile(ByteBuffer in) {
    this.in = in;
  }

  public static ByteStore open(ByteStore file) throws IOException {
    return Floppy.of(file, "IMD", new ImdFile(Floppy.load(file, "IMD")).read());
  }

  private Tracks read() {
    try {
      while (in.get() != END_OF_TEXT) {
        // The comment says nothing of the disk.
      }
      while (tracks.damage == null && !isAtEnd()) {
        if (!readTrack()) {
          tracks.damage = "the file is damaged before byte " + in.position();
        }
      }
    } catch (BufferUnderflowException e) {
      tracks.damage = "the file is cut short";
    }
    if (tracks.damage != null) {
      tracks.remove(cylinder, side);
    }
    return tracks;
  }

  /** Old transfer protocols pad a file. */
  private boolean isAtEnd() {
    int at = in.position();
    while (at < in.limit() && in.get(at) == END_OF_TEXT) {
      at++;
    }
    return at == in.limit();
  }

  private boolean readTrack() {
    int mode = next();
    int nextCylinder = next();
    int flags = next();
    int count = next();
    int sizeCode = next();
    if (mode > MAX_MODE
        || (flags & ~(HAS_CYLINDERS | HAS_SIDES)) > 1
        || (sizeCode > MAX_SIZE_CODE && sizeCode != SIZES_VARY)) {
      return false;
    }
    if (seen.get(2 * nextCylinder + flags % 2)) {
      tracks.remove(nextCylinder, flags % 2);
      return false;
    }
    cylinder = nextCylinder;
    side = flags % 2;
    seen.set(2 * cylinder + side);
    ByteBuffer numbers = take(count);
    ByteBuffer cylinders = take((flags & HAS_CYLINDERS) != 0 ? count : 0);
    take((flags & HAS_SIDES) != 0 ? count : 0);
    ByteBuffer sizes = take(sizeCode == SIZES_VARY ? 2 * count : 0);
    for (int i = 0; i < count; i++) {
      int size = sizes.hasRemaining() ? sizes.getChar() : 128 << sizeCode;
      int type = next();
      if (type > MAX_TYPE || size == 0 || size > MAX_SIZE) {
        return false;
      }
      ByteBuffer data = type % 2 == 1 ? take(size) : filled(type == 0 ? 0 : next(), size);
      boolean stray = cylinders.hasRemaining() && cylinders.get() != (byte) cylinder;
      tracks.add(cylinder, side, numbers.get() & 0xFF, new Sector(data, faultOf(type, stray)));
    }
    return true;
  }

  private static @Nullable String faultOf(int type, boolean stray) {
    if (type == 0 || type >= FIRST_BAD_TYPE) {
      return type == 0 ? Sector.NO_DATA : Sector.BAD_CHECKSUM;
    }
    return stray ? Sector.OTHER_TRACK : null;
  }

  private ByteBuffer filled(int value, int size) {
    ByteBuffer fill = fills[value];
    if (fill == null) {
      fill = ByteBuffer.allocate(MAX_SIZE);
      Arrays.fill(fill.array(), (byte) value);
      fills[value] = fill;
    }
    return fill.slice(0, size);
  }

  private int next() {
    return in.get() & 0xFF;
  }

  private ByteBuffer take(int length) {
    if (length > in.remaining()) {
      throw new BufferUnderflowException();
    }
    in.position(in.position() + length);
    return in.slice(in.position() - length, length).order(in.order());
  }
}
