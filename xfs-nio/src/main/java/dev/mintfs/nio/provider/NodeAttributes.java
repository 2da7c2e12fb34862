package dev.mintfs.nio.provider;

import dev.mintfs.nio.MintFileAttributes;
import dev.mintfs.nio.kernel.Mount;
import dev.mintfs.nio.kernel.Namespace;
import dev.mintfs.nio.kernel.ResolvedName;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.nio.file.NotDirectoryException;
import java.nio.file.attribute.DosFileAttributes;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.GroupPrincipal;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.UserPrincipal;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** One reading of a node's attributes, in the form of every view. */
public final class NodeAttributes
    implements MintFileAttributes, PosixFileAttributes, DosFileAttributes {
  /** In the order of their bits, from 0400 down to 0001. */
  private static final List<PosixFilePermission> PERMISSIONS =
      List.of(PosixFilePermission.values());

  private final long device;
  private final boolean madeUp;
  private final long node;
  private final Stat stat;

  public NodeAttributes(FileSystemState fileSystem, long node, Stat stat) {
    this.device = fileSystem.serial();
    this.madeUp = fileSystem.emulatesPosix();
    this.node = node;
    this.stat = stat;
  }

  /** Reads a file's attributes, and fails as the host does under this JDK. */
  public static NodeAttributes read(MintPath path, boolean follow) throws IOException {
    try {
      return lookUp(path, follow);
    } catch (NotDirectoryException e) {
      throw Jdk.belowAFile(e);
    }
  }

  /** Reads a file's attributes, and fails alike under every JDK. */
  public static NodeAttributes lookUp(MintPath path, boolean follow) throws IOException {
    Mount mount = path.mount();
    ResolvedName entry = mount.read(path, () -> path.lookUp(follow).existing());
    return new NodeAttributes(path.state(), entry.node(), entry.stat());
  }

  public static void change(MintPath path, boolean follow, Consumer<Stat.Builder> change)
      throws IOException {
    Namespace namespace = path.mount().namespace();
    path.mount()
        .apply(
            path, () -> namespace.changeAttributes(path.lookUp(follow).existing().node(), change));
  }

  public static int modeOf(Collection<?> permissions) {
    int mode = 0;
    for (Object permission : permissions) {
      mode |= 0400 >> PERMISSIONS.indexOf((PosixFilePermission) permission);
    }
    return mode;
  }

  public static Set<PosixFilePermission> permissionsOf(int mode) {
    Set<PosixFilePermission> permissions = EnumSet.noneOf(PosixFilePermission.class);
    for (int i = 0; i < PERMISSIONS.size(); i++) {
      if ((mode & (0400 >> i)) != 0) {
        permissions.add(PERMISSIONS.get(i));
      }
    }
    return permissions;
  }

  long device() {
    return device;
  }

  @Override
  public Stat stat() {
    return stat;
  }

  @Override
  public long node() {
    return node;
  }

  @Override
  public FileTime lastModifiedTime() {
    return FileTime.from(stat.modified());
  }

  @Override
  public FileTime lastAccessTime() {
    return FileTime.from(stat.accessed());
  }

  @Override
  public FileTime creationTime() {
    return FileTime.from(stat.created());
  }

  @Override
  public boolean isRegularFile() {
    return stat.type() == NodeType.FILE;
  }

  @Override
  public boolean isDirectory() {
    return stat.type() == NodeType.DIRECTORY;
  }

  @Override
  public boolean isSymbolicLink() {
    return stat.type() == NodeType.SYMLINK;
  }

  @Override
  public boolean isOther() {
    return !isRegularFile() && !isDirectory() && !isSymbolicLink();
  }

  @Override
  public long size() {
    return stat.size();
  }

  @Override
  public Object fileKey() {
    return List.of(device, node);
  }

  @Override
  public UserPrincipal owner() {
    return new Principals.User(madeUp ? MadeUpPosix.HostUser.UID : stat.uid());
  }

  @Override
  public GroupPrincipal group() {
    return new Principals.Group(madeUp ? MadeUpPosix.HostUser.GID : stat.gid());
  }

  @Override
  public Set<PosixFilePermission> permissions() {
    return permissionsOf(madeUp ? MadeUpPosix.mode(stat) : stat.mode());
  }

  @Override
  public boolean isReadOnly() {
    return (stat.dosFlags() & Stat.READ_ONLY) != 0;
  }

  @Override
  public boolean isHidden() {
    return (stat.dosFlags() & Stat.HIDDEN) != 0;
  }

  @Override
  public boolean isArchive() {
    return (stat.dosFlags() & Stat.ARCHIVE) != 0;
  }

  @Override
  public boolean isSystem() {
    return (stat.dosFlags() & Stat.SYSTEM) != 0;
  }
}
