package dev.mintfs.cli.disk;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ForwardingDisk;
import java.io.IOException;
import java.nio.ByteBuffer;

/** The disk in a fixed VHD, which opens as a raw image whose last sector is the footer. */
final class FixedVhd extends ForwardingDisk {
  private static final int SIZE_AT = 48;
  private static final int TYPE_AT = 60;
  private static final int FIXED = 2;

  private final Disk image;

  private FixedVhd(Disk image) {
    super(image);
    this.image = image;
  }

  /** Returns an image without its footer, or as it is if it has none. */
  static Disk diskIn(Disk image) throws IOException {
    ByteBuffer last = ByteBuffer.allocate(image.sectorSize());
    if (image.sectors() > 1) {
      image.read(image.sectors() - 1, last);
    }
    boolean footer =
        new String(last.array(), 0, 8, US_ASCII).equals("conectix")
            && last.getInt(TYPE_AT) == FIXED
            && last.getLong(SIZE_AT) == image.sizeInBytes() - image.sectorSize();
    return footer ? new FixedVhd(image) : image;
  }

  @Override
  public long sectors() {
    return image.sectors() - 1;
  }

  @Override
  public long skipHole(long sector) throws IOException {
    return Math.min(sectors(), image.skipHole(sector));
  }
}
