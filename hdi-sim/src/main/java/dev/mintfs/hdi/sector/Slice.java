package dev.mintfs.hdi.sector;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ForwardingDisk;
import dev.mintfs.hdi.ImageFile;
import java.io.IOException;
import java.nio.ByteBuffer;

/** A run of another disk's sectors. It ends early if that disk does. */
public final class Slice extends ForwardingDisk {
  private final Disk whole;
  private final long first;
  private final long sectors;
  private final String name;

  public Slice(Disk whole, long first, long sectors, String name) {
    super(whole);
    this.whole = whole;
    this.first = first;
    this.sectors = Math.max(0, Math.min(sectors, whole.sectors() - first));
    this.name = name;
  }

  /** Does what {@link ImageFile#skipHole} does, for any disk. */
  public static long skipHole(Disk disk, long sector) throws IOException {
    if (disk instanceof Slice slice) {
      return skipHole(slice.whole, slice.first + sector) - slice.first;
    }
    return disk instanceof ImageFile file ? file.skipHole(sector) : sector;
  }

  /** Says why a disk cannot be written, given that it cannot. */
  public static String readOnlyReason(Disk disk) {
    if (disk instanceof Slice slice) {
      return readOnlyReason(slice.whole);
    }
    String otherwise = "it is read-only";
    return disk instanceof ImageFile file ? file.readOnlyReason().orElse(otherwise) : otherwise;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public long sectors() {
    return sectors;
  }

  @Override
  public void read(long sector, ByteBuffer buffer) throws IOException {
    Sectors.checkRange(this, sector, buffer);
    super.read(first + sector, buffer);
  }

  @Override
  public void write(long sector, ByteBuffer buffer) throws IOException {
    Sectors.checkRange(this, sector, buffer);
    super.write(first + sector, buffer);
  }
}
