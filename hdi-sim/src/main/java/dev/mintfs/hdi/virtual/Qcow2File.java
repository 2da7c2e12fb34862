package dev.mintfs.hdi.virtual;

import dev.mintfs.hdi.host.ByteStore;
import dev.mintfs.hdi.host.ReadOnlyStore;
import dev.mintfs.hdi.host.Zstandard;
import dev.mintfs.xhdi.XhdiException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;

/**
 * The present state of the disk in a qcow2 file. An entry of the L1 table leads to an L2 table, and
 * one of that to a cluster, which may be compressed. Where either is absent, the disk has zeros.
 */
public final class Qcow2File extends ReadOnlyStore {
  private static final int PARTS = 32;
  private static final int UNPACKED_SLOTS = 4;

  private final PagedFile pages;
  private final Qcow2Header header;
  private final int clusterSize;
  private final BitSet disputed;

  /** The last compressed clusters that were read, newest first, and their entries. */
  private final byte[][] unpacked = new byte[UNPACKED_SLOTS][];

  private final long[] unpackedEntries = new long[UNPACKED_SLOTS];

  private Qcow2File(ByteStore file, PagedFile pages, Qcow2Header header) throws IOException {
    super(file, header.size());
    this.pages = pages;
    this.header = header;
    clusterSize = header.clusterSize();
    disputed = Qcow2Claims.disputed(pages, header);
  }

  public static ByteStore open(ByteStore file) throws IOException {
    PagedFile pages = new PagedFile(file, "qcow2");
    return new Qcow2File(file, pages, Qcow2Header.read(pages));
  }

  @Override
  protected void readSome(long position, ByteBuffer buffer) throws IOException {
    long entryAt = entryFor(position);
    if (entryAt == 0) {
      PagedFile.zero(take(buffer, header.l2Span() - position % header.l2Span()));
      return;
    }
    long entry = pages.longAt(entryAt);
    int within = (int) (position % clusterSize);
    if ((entry & Qcow2Entry.COMPRESSED) != 0) {
      ByteBuffer part = take(buffer, clusterSize - within);
      part.put(unpack(entry, position), within, part.remaining());
      return;
    }
    int unit = header.extended() ? clusterSize / PARTS : clusterSize;
    int stored = storedParts(entryAt, position);
    ByteBuffer part =
        take(buffer, stored == 0 || stored == -1 ? clusterSize - within : unit - within % unit);
    if ((stored >>> (within / unit) & 1) == 0) {
      PagedFile.zero(part);
    } else {
      pages.read(undisputed(Qcow2Entry.offset(entry), position) + within, part);
    }
  }

  @Override
  public synchronized long skipHole(long position) throws IOException {
    long at = position;
    try {
      while (at < size()) {
        long entryAt = entryFor(at);
        if (entryAt != 0
            && ((pages.longAt(entryAt) & Qcow2Entry.COMPRESSED) != 0
                || storedParts(entryAt, at) != 0)) {
          return at;
        }
        long hole = entryAt == 0 ? header.l2Span() : clusterSize;
        at += hole - at % hole;
      }
      return size();
    } catch (XhdiException damage) {
      // Whoever reads there gets the error again.
      return at;
    }
  }

  /** Returns where the L2 entry for a byte of the disk is, or 0 if it has no table. */
  private long entryFor(long position) throws IOException {
    long l1EntryAt = header.l1At() + position / header.l2Span() * 8;
    long entry = pages.longAt(l1EntryAt);
    undisputed(l1EntryAt, position);
    if (!Qcow2Entry.isSound(entry, 0, clusterSize)) {
      throw impossible(position);
    }
    long index = position % header.l2Span() / clusterSize;
    return entry == 0
        ? 0
        : undisputed(Qcow2Entry.offset(entry), position) + index * header.l2EntrySize();
  }

  /** Returns a bit for each 32nd of an uncompressed cluster: whether it is stored, or zeros. */
  private int storedParts(long entryAt, long position) throws IOException {
    long entry = pages.longAt(entryAt);
    boolean present = Qcow2Entry.offset(entry) != 0;
    boolean mayBeZeros = header.version() > 2 && !header.extended();
    if (!Qcow2Entry.isSound(entry, mayBeZeros ? Qcow2Entry.ZEROS : 0, clusterSize)) {
      throw impossible(position);
    }
    if (!header.extended()) {
      return present && (entry & Qcow2Entry.ZEROS) == 0 ? -1 : 0;
    }
    int zeros = pages.intAt(entryAt + 8);
    int stored = pages.intAt(entryAt + 12);
    if ((stored & (present ? zeros : -1)) != 0) {
      throw impossible(position);
    }
    return stored;
  }

  private byte[] unpack(long entry, long position) throws IOException {
    for (int slot = 0; slot < UNPACKED_SLOTS; slot++) {
      if (unpackedEntries[slot] == entry) {
        return unpacked[slot];
      }
    }
    if ((entry & Qcow2Entry.SOLE) != 0) {
      throw impossible(position);
    }
    long start = undisputed(Qcow2Entry.compressedOffset(entry, header.clusterBits()), position);
    // The file may end within the last sector.
    long end = Math.min(Qcow2Entry.compressedEnd(entry, header.clusterBits()), pages.size());
    byte[] packed = pages.read(start, (int) Math.max(1, end - start)).array();
    byte[] cluster = new byte[clusterSize];
    if (!(header.zstd() ? Zstandard.fill(packed, cluster) : inflate(packed, cluster))) {
      throw pages.damaged("the cluster for byte " + position + " of the disk does not unpack");
    }
    System.arraycopy(unpacked, 0, unpacked, 1, UNPACKED_SLOTS - 1);
    System.arraycopy(unpackedEntries, 0, unpackedEntries, 1, UNPACKED_SLOTS - 1);
    unpacked[0] = cluster;
    unpackedEntries[0] = entry;
    return cluster;
  }

  /** Returns whether the data is exactly a cluster, which is all the check that there is. */
  private static boolean inflate(byte[] packed, byte[] cluster) {
    Inflater inflater = new Inflater(true);
    try {
      inflater.setInput(packed);
      return inflater.inflate(cluster) == cluster.length
          && inflater.inflate(new byte[1]) == 0
          && inflater.finished();
    } catch (DataFormatException damaged) {
      return false;
    } finally {
      inflater.end();
    }
  }

  private long undisputed(long offset, long position) throws XhdiException {
    if (disputed.get((int) Math.min(offset / clusterSize, Integer.MAX_VALUE))) {
      throw pages.damaged("a cluster for byte " + position + " of the disk has another use too");
    }
    return offset;
  }

  private XhdiException impossible(long position) {
    return pages.damaged("a table's entry for byte " + position + " of the disk is impossible");
  }
}
