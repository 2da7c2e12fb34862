package dev.mintfs.cache;

import dev.mintfs.bio.Device;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A device in memory that logs its transfers. Sector n starts out filled with the byte n. */
final class RamDevice implements Device {
  /** Runs before a transfer, to fail or delay it. */
  interface Hook {
    void before(long sector, ByteBuffer buffer) throws IOException;
  }

  static final Hook PASS = (sector, buffer) -> {};
  static final Hook FAIL =
      (sector, buffer) -> {
        throw new IOException("bad sector");
      };

  volatile Hook onRead = PASS;
  volatile Hook onWrite = PASS;
  volatile Hook onFlush = PASS;
  volatile boolean changed;
  volatile boolean logging = true;
  volatile int sectorSize = 512;

  private final byte[] bytes;
  private final List<String> log = new ArrayList<>();

  RamDevice(int sectors) {
    bytes = new byte[sectors * 512];
    for (int sector = 0; sector < sectors; sector++) {
      Arrays.fill(bytes, sector * 512, sector * 512 + 512, (byte) sector);
    }
  }

  int sectors() {
    return bytes.length / 512;
  }

  synchronized byte[] contents() {
    return bytes.clone();
  }

  synchronized int firstByteOf(int sector) {
    return bytes[sector * 512];
  }

  /** Returns the transfers since the last call, such as "R4+2", "W0+1" and "F". */
  synchronized List<String> takeLog() {
    List<String> taken = List.copyOf(log);
    log.clear();
    return taken;
  }

  @Override
  public void read(long sector, ByteBuffer buffer) throws IOException {
    onRead.before(sector, buffer);
    synchronized (this) {
      note("R", sector, buffer);
      buffer.put(bytes, (int) sector * sectorSize, buffer.remaining());
    }
  }

  @Override
  public void write(long sector, ByteBuffer buffer) throws IOException {
    onWrite.before(sector, buffer);
    synchronized (this) {
      note("W", sector, buffer);
      buffer.get(bytes, (int) sector * sectorSize, buffer.remaining());
    }
  }

  @Override
  public void flush() throws IOException {
    onFlush.before(-1, ByteBuffer.allocate(0));
    synchronized (this) {
      if (logging) {
        log.add("F");
      }
    }
  }

  @Override
  public boolean diskChanged() {
    return changed;
  }

  private void note(String kind, long sector, ByteBuffer buffer) {
    if (logging) {
      log.add(kind + sector + "+" + buffer.remaining() / sectorSize);
    }
  }
}
