package dev.mintfs.xfs;

import java.util.Optional;

/** What a node is. Later releases may add more. */
public enum NodeType {
  /** A regular file. */
  FILE(0100000),
  /** A directory. */
  DIRECTORY(0040000),
  /** A symbolic link. */
  SYMLINK(0120000),
  /** A character device. */
  CHARACTER_DEVICE(0020000),
  /** A block device. */
  BLOCK_DEVICE(0060000),
  /** A named pipe. */
  FIFO(0010000),
  /** A socket. */
  SOCKET(0140000);

  private static final int TYPE_MASK = 0170000;
  private static final NodeType[] ALL = values();

  private final int modeBits;

  NodeType(int modeBits) {
    this.modeBits = modeBits;
  }

  /** Returns the type that a Unix mode stands for. */
  public static Optional<NodeType> ofMode(int mode) {
    for (NodeType type : ALL) {
      if (type.modeBits == (mode & TYPE_MASK)) {
        return Optional.of(type);
      }
    }
    return Optional.empty();
  }

  /** Returns this type's bits in a Unix mode. */
  public int modeBits() {
    return modeBits;
  }
}
