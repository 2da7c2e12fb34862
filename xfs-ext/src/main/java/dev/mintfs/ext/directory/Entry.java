package dev.mintfs.ext.directory;

import dev.mintfs.bio.MintException;
import dev.mintfs.ext.layout.Inode;
import dev.mintfs.xfs.NodeType;
import java.util.Arrays;
import java.util.List;

/** A name in a directory, with what it leads to. */
public final class Entry {
  public static final int MAX_NAME = 255;

  /** The bytes of a record before the name. */
  static final int HEADER = 8;

  /** By the code that a record has for them. */
  private static final List<NodeType> TYPES =
      List.of(
          NodeType.FILE,
          NodeType.DIRECTORY,
          NodeType.CHARACTER_DEVICE,
          NodeType.BLOCK_DEVICE,
          NodeType.FIFO,
          NodeType.SOCKET,
          NodeType.SYMLINK);

  public final byte[] name;
  public final long inode;

  /** The code of the inode's type, or 0 if it is not told. */
  public final int type;

  /** What it is sorted by, where that is needed. */
  long key;

  Entry(byte[] name, long inode, int type) {
    this.name = name;
    this.inode = inode;
    this.type = type;
  }

  public static Entry of(byte[] name, Inode inode) throws MintException {
    return new Entry(name, inode.number, codeOf(inode.type()));
  }

  /** Returns {@code .} or {@code ..}. */
  public static Entry dots(int count, long directory) {
    byte[] name = new byte[count];
    Arrays.fill(name, (byte) '.');
    return new Entry(name, directory, codeOf(NodeType.DIRECTORY));
  }

  public static int codeOf(NodeType type) {
    return TYPES.indexOf(type) + 1;
  }

  /** Returns the bytes that a record needs for a name of this length. */
  public static int sizeFor(int nameLength) {
    return HEADER + ((nameLength + 3) & ~3);
  }

  public boolean isDots() {
    return name.length <= 2 && name[0] == '.' && name[name.length - 1] == '.';
  }

  int size() {
    return sizeFor(name.length);
  }
}
