package dev.mintfs.hdi;

import java.io.IOException;
import java.nio.ByteBuffer;

/** A layer that passes every call to the disk below. Override the calls to filter. */
public abstract class ForwardingDisk implements Disk {
  private final Disk below;

  /** Stacks the layer on a disk, which is closed with it. */
  protected ForwardingDisk(Disk below) {
    this.below = below;
  }

  @Override
  public String name() {
    return below.name();
  }

  @Override
  public int sectorSize() {
    return below.sectorSize();
  }

  @Override
  public long sectors() {
    return below.sectors();
  }

  @Override
  public boolean isReadOnly() {
    return below.isReadOnly();
  }

  @Override
  public void read(long sector, ByteBuffer buffer) throws IOException {
    below.read(sector, buffer);
  }

  @Override
  public void write(long sector, ByteBuffer buffer) throws IOException {
    below.write(sector, buffer);
  }

  @Override
  public void flush() throws IOException {
    below.flush();
  }

  @Override
  public void force() throws IOException {
    below.force();
  }

  @Override
  public void close() throws IOException {
    below.close();
  }
}
