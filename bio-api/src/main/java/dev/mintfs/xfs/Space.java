package dev.mintfs.xfs;

/**
 * The room on a volume.
 *
 * @param blockSize the bytes in which space is handed out
 * @param totalBlocks the blocks that can hold data
 * @param freeBlocks those of them that are free, or will be after a sync
 * @param totalNodes how many files the volume can hold; 0 if only space limits them
 * @param freeNodes how many more it can hold; 0 if only space limits them
 */
public record Space(
    int blockSize, long totalBlocks, long freeBlocks, long totalNodes, long freeNodes) {
  /** Returns the bytes that can hold data. */
  public long totalBytes() {
    return totalBlocks * blockSize;
  }

  /** Returns the free bytes. */
  public long freeBytes() {
    return freeBlocks * blockSize;
  }

  /** What a run of a drive is used for. */
  public enum Use {
    /** The format's fixed structures. */
    SYSTEM,
    /** Files and directories. */
    USED,
    /** Nothing yet. */
    FREE,
    /** Marked as unusable. */
    BAD
  }
}
