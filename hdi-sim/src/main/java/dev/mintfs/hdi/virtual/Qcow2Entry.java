package dev.mintfs.hdi.virtual;

/** The bits of the entries in a qcow2 file's L1 and L2 tables. */
final class Qcow2Entry {
  /** Nothing else refers to the cluster, not even a snapshot. */
  static final long SOLE = 1L << 63;

  static final long COMPRESSED = 1L << 62;
  static final long ZEROS = 1;

  private static final long OFFSET = 0x00FF_FFFF_FFFF_FE00L;

  private Qcow2Entry() {}

  /** Returns where an uncompressed cluster is, or 0 if there is none. */
  static long offset(long entry) {
    return entry & OFFSET;
  }

  /** Returns whether an entry is a whole cluster's offset or none, with no flags but these. */
  static boolean isSound(long entry, long flags, int clusterSize) {
    long offset = offset(entry);
    return (entry & ~(OFFSET | flags | (offset == 0 ? 0 : SOLE))) == 0
        && (offset & (clusterSize - 1)) == 0;
  }

  static long compressedOffset(long entry, int clusterBits) {
    return entry & ((1L << (70 - clusterBits)) - 1);
  }

  /** Returns the end of the last sector that holds any of a compressed cluster. */
  static long compressedEnd(long entry, int clusterBits) {
    long moreSectors = (entry & ~(SOLE | COMPRESSED)) >>> (70 - clusterBits);
    return (compressedOffset(entry, clusterBits) / 512 + 1 + moreSectors) * 512;
  }
}
