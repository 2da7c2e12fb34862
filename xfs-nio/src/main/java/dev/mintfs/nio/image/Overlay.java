package dev.mintfs.nio.image;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ForwardingDisk;
import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A disk that keeps its writes to itself, and reads the rest from the disk below. The first pages
 * that are written stay on the heap, and the others go to a temporary file.
 */
final class Overlay extends ForwardingDisk {
  /** One for each bit of {@link Page#written}. */
  static final int PAGE_SECTORS = Long.SIZE;

  private static final int HEAP_BYTES = 4 << 20;

  private final Disk base;
  private final int sectorSize;
  private final int pageSize;
  private final byte[] blank;
  private final NavigableMap<Long, Page> pages = new TreeMap<>();

  /** For each 64 pages of which any was read, a bit for each. */
  private final NavigableMap<Long, Long> pagesRead = new TreeMap<>();

  private @Nullable RandomAccessFile spill;
  private @Nullable File spillName;

  /** Closing the overlay leaves the base open. */
  Overlay(Disk base) {
    super(base);
    this.base = base;
    sectorSize = base.sectorSize();
    blank = new byte[sectorSize];
    pageSize = PAGE_SECTORS * sectorSize;
  }

  @Override
  public boolean isReadOnly() {
    return false;
  }

  @Override
  public synchronized void read(long sector, ByteBuffer buffer) throws IOException {
    int start = buffer.position();
    long end = sector + buffer.remaining() / sectorSize;
    base.read(sector, buffer);
    for (long page = sector / PAGE_SECTORS; page * PAGE_SECTORS < end; page++) {
      pagesRead.merge(page / Long.SIZE, 1L << (page % Long.SIZE), (one, other) -> one | other);
    }
    for (long at = nextChange(sector); at < end; at = nextChange(at + 1)) {
      buffer.put(start + (int) (at - sector) * sectorSize, load(at));
    }
  }

  /** A sector that is given what the base has does not count as changed. */
  @Override
  public synchronized void write(long sector, ByteBuffer buffer) throws IOException {
    ByteBuffer old = ByteBuffer.allocate(buffer.remaining());
    base.read(sector, old);
    for (int at = 0; buffer.hasRemaining(); at += sectorSize, sector++) {
      byte[] bytes = new byte[sectorSize];
      buffer.get(bytes);
      if (!Arrays.equals(bytes, 0, sectorSize, old.array(), at, at + sectorSize)) {
        store(sector, bytes);
      } else if (pages.containsKey(sector / PAGE_SECTORS)) {
        page(sector).written &= ~(1L << (sector % PAGE_SECTORS));
      }
    }
  }

  /** Returns the first changed sector from this one on, or {@link Long#MAX_VALUE}. */
  synchronized long nextChange(long sector) {
    for (Map.Entry<Long, Page> entry : pages.tailMap(sector / PAGE_SECTORS, true).entrySet()) {
      long first = entry.getKey() * PAGE_SECTORS;
      long written = entry.getValue().written & (-1L << Math.max(0, sector - first));
      if (written != 0) {
        return first + Long.numberOfTrailingZeros(written);
      }
    }
    return Long.MAX_VALUE;
  }

  /** Returns the start of the next page that anyone has read from, or {@link Long#MAX_VALUE}. */
  synchronized long nextPageRead(long sector) {
    long page = sector / PAGE_SECTORS;
    for (Map.Entry<Long, Long> entry : pagesRead.tailMap(page / Long.SIZE, true).entrySet()) {
      long first = entry.getKey() * Long.SIZE;
      long read = entry.getValue() & (-1L << Math.max(0, page - first));
      if (read != 0) {
        return (first + Long.numberOfTrailingZeros(read)) * PAGE_SECTORS;
      }
    }
    return Long.MAX_VALUE;
  }

  /** Returns whether any sector that holds some of these bytes has changed. */
  boolean hasChanged(long offset, long length) {
    return nextChange(offset / sectorSize) <= (offset + length - 1) / sectorSize;
  }

  /** Shows the changed sectors in rising order, in runs of at most {@link #PAGE_SECTORS}. */
  void forEachChange(ChangeVisitor visitor) throws IOException {
    for (long at = nextChange(0); at != Long.MAX_VALUE; ) {
      int count = 1;
      while (count < PAGE_SECTORS && nextChange(at + count) == at + count) {
        count++;
      }
      ByteBuffer bytes = ByteBuffer.allocate(count * sectorSize);
      read(at, bytes);
      visitor.visit(at, bytes.flip());
      at = nextChange(at + count);
    }
  }

  @Override
  public void flush() {}

  @Override
  public void force() {}

  @Override
  public synchronized void close() throws IOException {
    if (spill != null) {
      spill.close();
    }
    if (spillName != null) {
      Files.deleteIfExists(spillName.toPath());
    }
  }

  private byte[] load(long sector) throws IOException {
    Page page = page(sector);
    int within = (int) (sector % PAGE_SECTORS) * sectorSize;
    if ((page.zeros & 1L << (sector % PAGE_SECTORS)) != 0) {
      return new byte[sectorSize];
    }
    if (page.bytes != null) {
      return Arrays.copyOfRange(page.bytes, within, within + sectorSize);
    }
    byte[] bytes = new byte[sectorSize];
    spillAt(page.offset + within).readFully(bytes);
    return bytes;
  }

  private void store(long sector, byte[] bytes) throws IOException {
    Page page = page(sector);
    int within = (int) (sector % PAGE_SECTORS) * sectorSize;
    long bit = 1L << (sector % PAGE_SECTORS);
    page.zeros &= ~bit;
    if (Arrays.equals(bytes, blank)) {
      page.zeros |= bit;
    } else if (page.bytes != null) {
      System.arraycopy(bytes, 0, page.bytes, within, sectorSize);
    } else {
      spillAt(page.offset + within).write(bytes);
    }
    page.written |= bit;
  }

  private Page page(long sector) {
    Page page = pages.get(sector / PAGE_SECTORS);
    if (page == null) {
      long offset = (long) pages.size() * pageSize - HEAP_BYTES;
      page = new Page(offset < 0 ? new byte[pageSize] : null, offset);
      pages.put(sector / PAGE_SECTORS, page);
    }
    return page;
  }

  /** No channel, since an interrupt would close it. */
  private RandomAccessFile spillAt(long offset) throws IOException {
    if (spill == null) {
      File file = Files.createTempFile("mintfs", ".tmp").toFile();
      spill = new RandomAccessFile(file, "rw");
      spillName = file.delete() ? null : file;
    }
    spill.seek(offset);
    return spill;
  }

  /** Receives runs of changed sectors. */
  @FunctionalInterface
  interface ChangeVisitor {
    void visit(long sector, ByteBuffer bytes) throws IOException;
  }

  /** Consecutive sectors, with their bytes here or at an offset in the temporary file. */
  private static final class Page {
    final byte @Nullable [] bytes;
    final long offset;
    long written;

    /** The sectors of zeros, which take no room: a rehearsal writes little else. */
    long zeros;

    Page(byte @Nullable [] bytes, long offset) {
      this.bytes = bytes;
      this.offset = offset;
    }
  }
}
