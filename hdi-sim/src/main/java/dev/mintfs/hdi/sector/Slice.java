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
  public long skipHole(long sector) throws IOException {
    return Math.min(sectors, whole.skipHole(first + sector) - first);
  }

  @Override
  public void write(long sector, ByteBuffer buffer) throws IOException {
    Sectors.checkRange(this, sector, buffer);
    super.write(first + sector, buffer);
  }
}
