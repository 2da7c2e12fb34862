package dev.mintfs.xfs;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The room on a volume. */
public final class Space {
  private final int blockSize;
  private final long totalBlocks;
  private final long freeBlocks;
  private final long totalNodes;
  private final long freeNodes;

  /** Makes one from what its accessors are to return. */
  public Space(int blockSize, long totalBlocks, long freeBlocks, long totalNodes, long freeNodes) {
    this.blockSize = blockSize;
    this.totalBlocks = totalBlocks;
    this.freeBlocks = freeBlocks;
    this.totalNodes = totalNodes;
    this.freeNodes = freeNodes;
  }

  /** Returns the bytes in which space is handed out. */
  public int blockSize() {
    return blockSize;
  }

  /** Returns the blocks that can hold data. */
  public long totalBlocks() {
    return totalBlocks;
  }

  /** Returns the blocks that are free, or will be after a sync. */
  public long freeBlocks() {
    return freeBlocks;
  }

  /** Returns how many files the volume can hold; 0 if only space limits them. */
  public long totalNodes() {
    return totalNodes;
  }

  /** Returns how many more files it can hold; 0 if only space limits them. */
  public long freeNodes() {
    return freeNodes;
  }

  /** Returns the bytes that can hold data. */
  public long totalBytes() {
    return totalBlocks * blockSize;
  }

  /** Returns the free bytes. */
  public long freeBytes() {
    return freeBlocks * blockSize;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Space that
        && blockSize == that.blockSize
        && totalBlocks == that.totalBlocks
        && freeBlocks == that.freeBlocks
        && totalNodes == that.totalNodes
        && freeNodes == that.freeNodes;
  }

  @Override
  public int hashCode() {
    return Objects.hash(blockSize, totalBlocks, freeBlocks, totalNodes, freeNodes);
  }

  @Override
  public String toString() {
    return "%d of %d blocks of %d bytes and %d of %d nodes free"
        .formatted(freeBlocks, totalBlocks, blockSize, freeNodes, totalNodes);
  }

  /** What a run of a drive is used for. Later releases may add more. */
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
