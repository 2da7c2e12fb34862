package dev.mintfs.hdi.floppy;

import dev.mintfs.hdi.host.ByteStore;
import dev.mintfs.hdi.host.ReadOnlyStore;
import dev.mintfs.xhdi.XhdiError;
import dev.mintfs.xhdi.XhdiException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Recorded tracks as a disk. A sector that is bad, protected or missing is a read error. */
final class Floppy extends ReadOnlyStore {
  private static final int MAX_FILE = 16 << 20;

  private final String format;
  private final Tracks tracks;
  private final Layout layout;

  private Floppy(ByteStore file, String format, Tracks tracks, Layout layout) {
    super(file, layout.sectors() * layout.sectorSize());
    this.format = format;
    this.tracks = tracks;
    this.layout = layout;
  }

  static ByteStore of(ByteStore file, String format, Tracks tracks) throws IOException {
    if (tracks.all.isEmpty()) {
      throw new IOException(
          "damaged " + format + " file: " + (tracks.damage != null ? tracks.damage : "no sectors"));
    }
    return new Floppy(file, format, tracks, Layout.of(tracks));
  }

  /** Returns a whole file, little-endian. */
  static ByteBuffer load(ByteStore file, String format) throws IOException {
    if (file.size() > MAX_FILE) {
      throw new IOException("the " + format + " file is above the limit of 16 MiB");
    }
    return file.head((int) file.size()).order(ByteOrder.LITTLE_ENDIAN);
  }

  @Override
  protected void readSome(long position, ByteBuffer buffer) throws IOException {
    int index = (int) (position / layout.sectorSize());
    int within = (int) (position % layout.sectorSize());
    int cylinder = index / layout.perCylinder();
    int side = index / layout.perTrack() % layout.sides();
    int number = layout.first() + index % layout.perTrack();
    Sector sector = tracks.get(cylinder, side, number);
    String fault;
    if (sector == null) {
      fault = "is missing" + (tracks.damage == null ? "" : ", since " + tracks.damage);
    } else if (sector.size() != layout.sectorSize()) {
      fault = "has " + sector.size() + " bytes, unlike the others";
    } else if (sector.fault() != null) {
      fault = sector.fault();
    } else {
      ByteBuffer part = take(buffer, layout.sectorSize() - within);
      part.put(0, sector.data(), within, part.limit());
      return;
    }
    throw new XhdiException(
        XhdiError.READ_ERROR,
        format
            + " image: track "
            + cylinder
            + ", side "
            + side
            + ", sector "
            + number
            + " "
            + fault);
  }
}
