package dev.mintfs.xfs;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.Unit;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * A part of a drive, seen as numbered blocks of one size. It turns ranges of bytes into units and
 * large transfers, and uses newer calls of {@link Bio} only where the cache offers them. It keeps
 * no data. Each call counts as a call of {@code Bio}, which ends the validity of unlocked units.
 */
public final class Blocks {
  /** The most bytes that {@link #zero} and {@link #copyBytes} move at once. */
  private static final int CHUNK = 256 << 10;

  /** Up to this size, copying a range costs less than a second transfer. */
  private static final int SCRATCH = 32 << 10;

  private static final byte[] ZEROS = new byte[4096];

  private final Bio bio;
  private final Di di;
  private final long firstSector;
  private final int blockSize;
  private final int sectorsPerBlock;
  private final Queue<ByteBuffer> spareScratch = new ConcurrentLinkedQueue<>();

  /**
   * Makes a view. The DI's logical sector size must not change afterwards.
   *
   * @param firstSector the logical sector at which block 0 starts
   * @param blockSize bytes, a multiple of the logical sector size
   * @throws IOException if the cache cannot hold blocks of that size
   */
  public Blocks(Bio bio, Di di, long firstSector, int blockSize) throws IOException {
    if (blockSize <= 0 || blockSize % di.logicalSectorSize() != 0) {
      throw new IllegalArgumentException(
          "a block of " + blockSize + " bytes is no multiple of the logical sector size");
    }
    bio.validate(di, blockSize);
    this.bio = bio;
    this.di = di;
    this.firstSector = firstSector;
    this.blockSize = blockSize;
    this.sectorsPerBlock = blockSize / di.logicalSectorSize();
  }

  /** Returns the bytes in a block. */
  public int blockSize() {
    return blockSize;
  }

  /** Returns a block with its contents. */
  public Unit read(long block) throws IOException {
    return bio.read(di, sector(block), blockSize);
  }

  /** Returns a block filled with zeros, without reading it. The caller marks it. */
  public Unit zeroed(long block) throws IOException {
    Unit unit = bio.getUnit(di, sector(block), blockSize);
    clear(unit.data(), 0);
    return unit;
  }

  /** Marks a unit as modified: with this rank on revision 3, unordered on an older cache. */
  public void mark(Unit unit, int rank) throws IOException {
    if (bio.revision() >= 3) {
      bio.markModified(unit, rank);
    } else {
      bio.markModified(unit);
    }
  }

  /**
   * Fills the rest of {@code buffer}, starting {@code offset} bytes from the start of block 0. If
   * the drive ends within a block, the sectors present can still be read.
   */
  public void readBytes(long offset, ByteBuffer buffer) throws IOException {
    while (buffer.hasRemaining()) {
      long block = offset / blockSize;
      int within = (int) (offset % blockSize);
      long present = di.sizeInBytes() - sector(block) * di.logicalSectorSize();
      int length = buffer.remaining();
      if (within == 0 && isWorthPadding(buffer) && present >= padded(length)) {
        readPadded(block, buffer);
      } else if (within == 0 && length >= blockSize) {
        length -= length % blockSize;
        bio.lRead(di, sector(block), length / blockSize, blockSize, buffer);
      } else {
        length = Math.min(blockSize - within, length);
        int size = present < blockSize && present >= within + length ? (int) present : blockSize;
        buffer.put(bio.read(di, sector(block), size).data().slice(within, length));
      }
      offset += length;
    }
  }

  /**
   * Does as {@link #readBytes} for the contents of a file. A few bytes at the start of a block get
   * a unit of just their sectors, so that the cache holds many more small files.
   */
  public void readContents(long offset, ByteBuffer buffer) throws IOException {
    int length = buffer.remaining();
    int size = Math.max(di.logicalSectorSize(), Integer.highestOneBit(2 * length - 1));
    long sector = sector(offset / blockSize);
    if (offset % blockSize == 0
        && length > 0
        && length <= blockSize / 2
        && size < blockSize
        && !buffer.isDirect()
        && sector + sectorsPerBlock <= di.sizeInBytes() / di.logicalSectorSize()
        && bio.lookup(di, sector, blockSize) == null) {
      buffer.put(bio.read(di, sector, size).data().slice(0, length));
    } else {
      readBytes(offset, buffer);
    }
  }

  /** Returns a copy of some bytes, big-endian and with position 0. */
  public ByteBuffer readBytes(long offset, int length) throws IOException {
    ByteBuffer buffer = ByteBuffer.allocate(length);
    readBytes(offset, buffer);
    return buffer.flip();
  }

  /** Writes the rest of {@code buffer}, such as a small record, and marks it with a rank. */
  public void writeBytes(long offset, ByteBuffer buffer, int rank) throws IOException {
    while (buffer.hasRemaining()) {
      int within = (int) (offset % blockSize);
      int length = Math.min(blockSize - within, buffer.remaining());
      Unit unit = read(offset / blockSize);
      unit.data().put(within, buffer, buffer.position(), length);
      mark(unit, rank);
      buffer.position(buffer.position() + length);
      offset += length;
    }
  }

  /**
   * Writes the rest of {@code buffer} with rank 0, starting {@code offset} bytes from the start of
   * block 0. The other bytes of the blocks concerned are kept.
   */
  public void writeBytes(long offset, ByteBuffer buffer) throws IOException {
    write(offset, buffer, true);
  }

  /**
   * Writes as {@link #writeBytes} does, but fills the rest of the last block with zeros. That saves
   * reading it, where the range ends at or after the end of a file.
   */
  public void appendBytes(long offset, ByteBuffer buffer) throws IOException {
    write(offset, buffer, false);
  }

  /** Writes zeros with rank 0, starting {@code offset} bytes from the start of block 0. */
  public void zero(long offset, long length) throws IOException {
    int chunk = Math.max(1, CHUNK / blockSize) * blockSize;
    ByteBuffer zeros = ByteBuffer.allocate((int) Math.min(length, chunk));
    for (long end = offset + length; offset < end; offset += zeros.limit()) {
      zeros.clear().limit((int) Math.min(end - offset, chunk - offset % blockSize));
      writeBytes(offset, zeros);
    }
  }

  /** Does as {@link #zero}, but reads first and skips zeros, so that a sparse image stays so. */
  public void zeroSparsely(long offset, long length) throws IOException {
    int chunk = Math.max(1, CHUNK / blockSize) * blockSize;
    byte[] present = new byte[(int) Math.min(length, chunk)];
    byte[] zeros = new byte[present.length];
    for (long end = offset + length; offset < end; ) {
      int step = (int) Math.min(end - offset, chunk - offset % blockSize);
      readBytes(offset, ByteBuffer.wrap(present, 0, step));
      if (!Arrays.equals(present, 0, step, zeros, 0, step)) {
        writeBytes(offset, ByteBuffer.wrap(zeros, 0, step));
      }
      offset += step;
    }
  }

  /** Copies bytes with rank 0. The two ranges may overlap. */
  public void copyBytes(long from, long to, long length) throws IOException {
    ByteBuffer buffer = ByteBuffer.allocate((int) Math.min(length, CHUNK));
    for (long done = 0; done < length; done += buffer.limit()) {
      buffer.clear().limit((int) Math.min(length - done, CHUNK));
      long at = to > from ? length - done - buffer.limit() : done;
      readBytes(from + at, buffer);
      writeBytes(to + at, buffer.flip());
    }
  }

  /** Syncs the whole drive, as is needed before freed space is used again. */
  public void sync() throws IOException {
    bio.syncDrv(di);
  }

  /** Hints that a run of blocks will be read soon. */
  public void preRead(long block, int count) {
    long[] sectors = new long[count];
    for (int i = 0; i < count; i++) {
      sectors[i] = sector(block + i);
    }
    bio.preRead(di, sectors, blockSize);
  }

  /**
   * Drops freed blocks from the cache unwritten, if it offers {@link Bio#remove}. Call this after
   * marking the changes that take away the references to them.
   */
  public void discard(long block, long count) throws IOException {
    if (bio.revision() < 2) {
      return;
    }
    for (long i = 0; i < count; i++) {
      Unit unit = bio.lookup(di, sector(block + i), blockSize);
      if (unit != null) {
        bio.remove(unit);
      }
    }
  }

  private void write(long offset, ByteBuffer buffer, boolean keepTail) throws IOException {
    while (buffer.hasRemaining()) {
      long block = offset / blockSize;
      int within = (int) (offset % blockSize);
      int length = buffer.remaining();
      if (within == 0 && !keepTail && isWorthPadding(buffer)) {
        writePadded(block, buffer);
      } else if (within == 0 && length >= blockSize) {
        length -= length % blockSize;
        bio.lWrite(di, sector(block), length / blockSize, blockSize, buffer);
      } else {
        length = Math.min(blockSize - within, length);
        Unit unit =
            keepTail || within > 0 ? read(block) : bio.getUnit(di, sector(block), blockSize);
        ByteBuffer data = unit.data().put(within, buffer, buffer.position(), length);
        buffer.position(buffer.position() + length);
        if (!keepTail) {
          clear(data, within + length);
        }
        bio.markModified(unit);
      }
      offset += length;
    }
  }

  /**
   * Returns whether a range that ends within a block should be rounded up to one transfer of whole
   * blocks, in place of a transfer and a unit. Whoever brings a direct buffer is copying in bulk,
   * and has no use for the unit.
   */
  private boolean isWorthPadding(ByteBuffer buffer) {
    int length = buffer.remaining();
    return buffer.isDirect() && length % blockSize != 0 && padded(length) <= SCRATCH;
  }

  private void readPadded(long block, ByteBuffer buffer) throws IOException {
    int length = buffer.remaining();
    ByteBuffer scratch = takeScratch();
    bio.lRead(di, sector(block), (int) padded(length) / blockSize, blockSize, scratch);
    buffer.put(scratch.position(0).limit(length));
    spareScratch.add(scratch);
  }

  private void writePadded(long block, ByteBuffer buffer) throws IOException {
    int length = buffer.remaining();
    ByteBuffer scratch = takeScratch().limit((int) padded(length));
    clear(scratch.put(0, buffer, buffer.position(), length), length);
    bio.lWrite(di, sector(block), scratch.limit() / blockSize, blockSize, scratch);
    buffer.position(buffer.limit());
    spareScratch.add(scratch);
  }

  private ByteBuffer takeScratch() {
    ByteBuffer scratch = spareScratch.poll();
    return scratch != null ? scratch.clear() : ByteBuffer.allocateDirect(SCRATCH);
  }

  private long padded(int length) {
    return ((long) length + blockSize - 1) / blockSize * blockSize;
  }

  private static void clear(ByteBuffer data, int from) {
    for (int at = from; at < data.limit(); at += ZEROS.length) {
      data.put(at, ZEROS, 0, Math.min(ZEROS.length, data.limit() - at));
    }
  }

  private long sector(long block) {
    return firstSector + block * sectorsPerBlock;
  }
}
