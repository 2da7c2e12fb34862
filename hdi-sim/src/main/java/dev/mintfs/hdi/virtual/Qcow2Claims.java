package dev.mintfs.hdi.virtual;

import java.io.IOException;
import java.util.BitSet;

/**
 * Finds the clusters of a qcow2 file that have two uses, of which one claims to be the only one.
 * The format has no checksums, so this is how an entry shows that damage has pointed it elsewhere.
 */
final class Qcow2Claims {
  /** Only so many bytes of L2 tables are searched, to keep opening quick. */
  private static final long MOST_TABLE_BYTES = 8 << 20;

  /** Only so many clusters are watched, to bound the memory. */
  private static final int MOST_CLUSTERS = 1 << 24;

  private static final int MOST_REFCOUNT_BLOCKS = 1 << 16;

  private final PagedFile file;
  private final Qcow2Header header;
  private final BitSet used = new BitSet();
  private final BitSet sole = new BitSet();
  private final BitSet twice = new BitSet();

  private Qcow2Claims(PagedFile file, Qcow2Header header) {
    this.file = file;
    this.header = header;
  }

  /** Returns the numbers of the disputed clusters. */
  static BitSet disputed(PagedFile file, Qcow2Header header) throws IOException {
    Qcow2Claims claims = new Qcow2Claims(file, header);
    claims.claim(0, true);
    claims.claimRefcounts();
    claims.claimMap();
    claims.twice.and(claims.sole);
    return claims.twice;
  }

  private void claimRefcounts() throws IOException {
    long bytes = (long) header.refcountClusters() << header.clusterBits();
    if (header.refcountsAt() % header.clusterSize() == 0) {
      for (long i = 0; i < Math.min(bytes / 8, MOST_REFCOUNT_BLOCKS); i++) {
        claimTable(entry(header.refcountsAt(), i));
      }
    }
  }

  private void claimMap() throws IOException {
    long searched = 0;
    for (long i = 0; i < header.l1Entries(); i++) {
      long table = Qcow2Entry.offset(entry(header.l1At(), i));
      claimTable(table);
      if (table != 0 && searched < MOST_TABLE_BYTES) {
        searched += header.clusterSize();
        long end = table + header.clusterSize();
        for (long at = table; at < end && file.has(at, 8); at += header.l2EntrySize()) {
          claimData(file.longAt(at));
        }
      }
    }
  }

  /** Returns an entry of a table of several clusters, each of which its first entry claims. */
  private long entry(long table, long index) throws IOException {
    long at = table + 8 * index;
    if (!file.has(at, 8)) {
      return 0;
    }
    if (at % header.clusterSize() == 0) {
      claim(at, true);
    }
    return file.longAt(at);
  }

  private void claimTable(long offset) {
    if (offset != 0) {
      claim(offset, true);
    }
  }

  private void claimData(long entry) {
    if ((entry & Qcow2Entry.COMPRESSED) != 0) {
      claim(Qcow2Entry.compressedOffset(entry, header.clusterBits()), false);
    } else if (Qcow2Entry.offset(entry) != 0) {
      claim(Qcow2Entry.offset(entry), (entry & Qcow2Entry.SOLE) != 0);
    }
  }

  private void claim(long offset, boolean alone) {
    long number = offset >> header.clusterBits();
    if (file.has(offset, 1) && number < MOST_CLUSTERS) {
      (used.get((int) number) ? twice : used).set((int) number);
      if (alone) {
        sole.set((int) number);
      }
    }
  }
}
