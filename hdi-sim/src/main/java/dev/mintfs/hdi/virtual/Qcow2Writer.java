package dev.mintfs.hdi.virtual;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.host.ByteStore;
import dev.mintfs.hdi.sector.DataChunks;
import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * Writes a qcow2 file in one pass: the header, the L1 table, each L2 table before its clusters, and
 * last the reference counts, which are all one.
 */
public final class Qcow2Writer {
  private static final int CLUSTER_BITS = 16;
  private static final int CLUSTER = 1 << CLUSTER_BITS;
  private static final int ENTRIES = CLUSTER / Long.BYTES;
  private static final int COUNTS = CLUSTER / Short.BYTES;
  private static final long L1_AT = CLUSTER;

  private Qcow2Writer() {}

  public static void checkSize(long bytes) throws IOException {
    if (bytes > (long) Qcow2Header.MAX_L1_ENTRIES * ENTRIES * CLUSTER) {
      throw new IOException("a qcow2 image holds at most 2 PiB");
    }
  }

  public static void write(Disk source, ByteStore file) throws IOException {
    long size = source.sizeInBytes();
    checkSize(size);
    long end = L1_AT + covering(covering(size, (long) ENTRIES * CLUSTER), ENTRIES) * CLUSTER;
    long table = -1;
    long tableAt = 0;
    DataChunks clusters = new DataChunks(source, CLUSTER);
    for (long number; (number = clusters.next()) >= 0; end += CLUSTER) {
      if (number / ENTRIES != table) {
        table = number / ENTRIES;
        tableAt = end;
        end += CLUSTER;
        put(file, L1_AT + table * Long.BYTES, tableAt | Qcow2Entry.SOLE);
      }
      put(file, tableAt + number % ENTRIES * Long.BYTES, end | Qcow2Entry.SOLE);
      file.write(end, ByteBuffer.wrap(clusters.bytes()));
    }
    int counting = writeRefcounts(file, end / CLUSTER);
    file.write(
        0, new Qcow2Header(3, CLUSTER_BITS, size, L1_AT, end, counting, false, false).encode());
  }

  /** Appends the table and the blocks, which count themselves too. Returns the table's clusters. */
  private static int writeRefcounts(ByteStore file, long used) throws IOException {
    long blocks = 1;
    while (used + covering(blocks, ENTRIES) + blocks > blocks * COUNTS) {
      blocks++;
    }
    long firstBlock = used + covering(blocks, ENTRIES);
    for (long i = 0; i < blocks; i++) {
      ByteBuffer block = ByteBuffer.allocate(CLUSTER);
      for (long left = Math.min(COUNTS, firstBlock + blocks - i * COUNTS); left > 0; left--) {
        block.putShort((short) 1);
      }
      put(file, used * CLUSTER + i * Long.BYTES, (firstBlock + i) * CLUSTER);
      file.write((firstBlock + i) * CLUSTER, block.clear());
    }
    return (int) (firstBlock - used);
  }

  private static void put(ByteStore file, long position, long entry) throws IOException {
    file.write(position, ByteBuffer.allocate(Long.BYTES).putLong(0, entry));
  }

  private static long covering(long count, long unit) {
    return (count + unit - 1) / unit;
  }
}
