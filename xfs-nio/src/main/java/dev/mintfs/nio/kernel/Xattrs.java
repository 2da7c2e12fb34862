package dev.mintfs.nio.kernel;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.xfs.Capabilities;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import dev.mintfs.xfs.Volume;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * A volume's extended attributes, with every check that {@link Volume#setXattr} promises a driver.
 * Callers hold the lock of the {@link Mount}.
 */
public final class Xattrs {
  public static final String USER = "user.";
  public static final String ACCESS_LIST = AccessList.ACCESS;

  private static final List<String> NAMESPACES = List.of(USER, "trusted.", "security.", "system.");
  private static final int MAX_NAME = 255;
  private static final int MAX_VALUE = 64 << 10;

  private final Volume volume;
  private final Namespace namespace;
  private final boolean offered;
  private final boolean hasModes;

  Xattrs(Volume volume, Capabilities capabilities, Namespace namespace) {
    this.namespace = namespace;
    this.volume = volume;
    this.offered = capabilities.has(Feature.EXTENDED_ATTRIBUTES);
    this.hasModes = capabilities.has(Feature.POSIX_ATTRIBUTES);
  }

  public boolean areOffered() {
    return offered;
  }

  public List<String> names(long node) throws IOException {
    if (!offered) {
      return List.of();
    }
    Set<String> names = new TreeSet<>(volume.listXattrs(node));
    for (String name : names) {
      if (name.isEmpty() || name.indexOf('\0') >= 0) {
        throw MintException.damaged("an extended attribute has an impossible name");
      }
    }
    return List.copyOf(names);
  }

  public byte @Nullable [] get(long node, String name) throws IOException {
    byte[] value =
        offered && !name.isEmpty() && name.indexOf('\0') < 0 ? volume.getXattr(node, name) : null;
    return value == null ? null : value.clone();
  }

  public Map<String, byte[]> all(long node) throws IOException {
    Map<String, byte[]> all = new TreeMap<>();
    for (String name : names(node)) {
      byte[] value = get(node, name);
      if (value == null) {
        throw MintException.damaged("the extended attribute " + name + " has no value");
      }
      all.put(name, value);
    }
    return all;
  }

  public void set(long node, String name, byte[] value) throws IOException {
    requireOffered();
    checkName(name);
    if (value.length > MAX_VALUE) {
      throw new MintException(
          ErrorCode.EFBIG, "an extended attribute has at most " + MAX_VALUE + " bytes");
    }
    Stat stat = volume.stat(node);
    if (name.startsWith(USER)
        && stat.type() != NodeType.FILE
        && stat.type() != NodeType.DIRECTORY) {
      throw new MintException(ErrorCode.EPERM, "only regular files and directories take " + name);
    }
    if (name.equals(AccessList.ACCESS) || name.equals(AccessList.DEFAULT)) {
      setList(node, stat, name, value);
    } else {
      volume.setXattr(node, name, value.clone());
    }
    namespace.modified(node);
  }

  public void remove(long node, String name) throws IOException {
    requireOffered();
    if (get(node, name) == null) {
      throw new MintException(ErrorCode.ENODATA, "there is no extended attribute " + name);
    }
    volume.removeXattr(node, name);
    namespace.modified(node);
  }

  /**
   * Returns a node's attributes for a copy that lacks its access control list. Beside a list, the
   * mode's group bits are the mask, which may allow more than the group has. Setting the list
   * brings them back.
   */
  public Stat withoutAccessList(long node, Stat stat) {
    try {
      byte[] value = hasModes ? get(node, AccessList.ACCESS) : null;
      return value == null ? stat : withoutAccessList(value, stat);
    } catch (IOException e) {
      return withoutAccessList(new byte[0], stat);
    }
  }

  /** Does the same for the attributes of a file that has this list. */
  public static Stat withoutAccessList(byte[] list, Stat stat) {
    int group;
    try {
      group = AccessList.stored(list).group();
    } catch (MintException e) {
      group = 0; // A list that cannot be read may have allowed nothing.
    }
    return stat.toBuilder().mode(stat.mode() & (~0070 | (group << 3))).build();
  }

  /** Brings a node's access control list into line with the mode that it is about to get. */
  void followMode(long node, int mode) throws IOException {
    byte[] value = hasModes ? get(node, AccessList.ACCESS) : null;
    if (value != null) {
      volume.setXattr(node, AccessList.ACCESS, AccessList.stored(value).withMode(mode));
    }
  }

  /** Where lists can be stored, {@code cp -p} sets one in place of the mode. */
  private void setList(long node, Stat stat, String name, byte[] value) throws IOException {
    boolean access = name.equals(AccessList.ACCESS);
    AccessList list = AccessList.given(value);
    if (list != null
        && (access ? stat.type() == NodeType.SYMLINK : stat.type() != NodeType.DIRECTORY)) {
      throw new MintException(ErrorCode.EACCES, "this type of file cannot have " + name);
    }
    boolean setsMode = access && hasModes;
    if (list != null && !(setsMode && list.isOnlyAMode())) {
      volume.setXattr(node, name, value.clone());
    } else if (get(node, name) != null) {
      volume.removeXattr(node, name);
    }
    if (list != null && setsMode && list.mode() != (stat.mode() & 0777)) {
      volume.setAttributes(
          node, volume.stat(node).toBuilder().mode((stat.mode() & ~0777) | list.mode()).build());
    }
  }

  private void requireOffered() throws MintException {
    if (!offered) {
      throw new MintException(
          ErrorCode.ENOSYS, volume.type() + " does not support extended attributes");
    }
  }

  private static void checkName(String name) throws MintException {
    String namespace = name.substring(0, name.indexOf('.') + 1);
    if (!NAMESPACES.contains(namespace)) {
      throw new MintException(
          ErrorCode.ENOSYS,
          "the extended attribute '"
              + name
              + "' starts with none of "
              + String.join(" ", NAMESPACES));
    }
    if (name.equals(namespace) || name.indexOf('\0') >= 0 || !UTF_8.newEncoder().canEncode(name)) {
      throw new MintException(
          ErrorCode.EILSEQ, "invalid name for an extended attribute: '" + name + "'");
    }
    if (name.getBytes(UTF_8).length > MAX_NAME) {
      throw new MintException(
          ErrorCode.ENAMETOOLONG,
          "the name of an extended attribute has at most " + MAX_NAME + " bytes");
    }
  }
}
