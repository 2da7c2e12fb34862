package dev.mintfs.ext.layout;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.mintfs.bio.MintException;
import java.util.Arrays;
import java.util.List;

/**
 * Contents that lie in the inode: the first 60 bytes in place of the map, and the rest in the
 * extended attribute {@code system.data}.
 */
public final class InlineData {
  /** The prefix {@code system.}, which no other attribute has. */
  public static final int PREFIX = 7;

  private static final byte[] NAME = "data".getBytes(US_ASCII);

  private InlineData() {}

  /** Returns all that is stored. The file may be shorter, or go on with zeros. */
  public static byte[] read(Inode inode) throws MintException {
    Xattr rest = xattr(new byte[0]).namesakeIn(XattrArea.readInode(inode));
    if (rest == null || rest.valueInode != 0) {
      throw inode.damaged("it has inline data, but not the attribute for it");
    }
    byte[] bytes = new byte[Inode.MAP_SIZE + rest.size];
    inode.data.get(Inode.MAP_AT, bytes, 0, Inode.MAP_SIZE);
    System.arraycopy(rest.value, 0, bytes, Inode.MAP_SIZE, rest.size);
    return bytes;
  }

  /** Returns how many bytes fit beside the inode's other attributes; -1 if it cannot be inline. */
  public static int capacity(Inode inode) throws MintException {
    int left =
        XattrArea.roomIn(inode)
            - XattrArea.footprint(others(inode))
            - xattr(new byte[0]).footprint();
    return left < 0 ? -1 : Inode.MAP_SIZE + left;
  }

  /** Puts bytes that fit into an inode that has no blocks of data. The caller stores it. */
  public static void write(Inode inode, byte[] bytes) throws MintException {
    byte[] all = Arrays.copyOf(bytes, Math.max(bytes.length, Inode.MAP_SIZE));
    List<Xattr> xattrs = others(inode);
    xattrs.add(0, xattr(Arrays.copyOfRange(all, Inode.MAP_SIZE, all.length)));
    XattrArea.writeInode(inode, xattrs);
    inode.data.put(Inode.MAP_AT, all, 0, Inode.MAP_SIZE);
    inode.set(Inode.EXTENTS, false);
    inode.set(Inode.INLINE, true);
    inode.setSize(bytes.length);
  }

  /** Takes the contents out. The caller gives the inode a map. */
  public static void remove(Inode inode) throws MintException {
    XattrArea.writeInode(inode, others(inode));
    inode.set(Inode.INLINE, false);
  }

  private static List<Xattr> others(Inode inode) throws MintException {
    List<Xattr> xattrs = XattrArea.readInode(inode);
    xattrs.remove(xattr(new byte[0]).namesakeIn(xattrs));
    return xattrs;
  }

  private static Xattr xattr(byte[] value) {
    return new Xattr(PREFIX, NAME, value);
  }
}
