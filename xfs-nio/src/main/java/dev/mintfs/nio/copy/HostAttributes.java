package dev.mintfs.nio.copy;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.nio.kernel.Failures;
import dev.mintfs.nio.provider.NodeAttributes;
import dev.mintfs.xfs.Capabilities;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributeView;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Gives copies on the host their times, modes and owners, with as few calls as it can.
 *
 * <p>As with {@code cp -p}, owners are kept where the host allows it, and a copy whose owner could
 * not be kept loses its set-user-ID and set-group-ID bits. Of a volume without modes only the
 * read-only flag is kept.
 */
final class HostAttributes {
  private static final FileAttribute<?>[] NONE = {};
  private static final int SET_ID = 06000;
  private static final int OTHERS_READ = 0044;

  private final boolean posix;
  private final boolean times;

  /** What the host gave the first file that was made without attributes. */
  private volatile @Nullable Given usual;

  private volatile boolean mayChangeOwners = true;

  HostAttributes(Capabilities volume) {
    this.posix = volume.has(Feature.POSIX_ATTRIBUTES);
    this.times = volume.hasTimes();
  }

  /** Returns attributes that hide a private file while it is being written. */
  FileAttribute<?>[] atCreation(Path path, Stat stat) {
    if (!isPrivate(stat) || !has(path, "unix")) {
      return NONE;
    }
    return new FileAttribute<?>[] {
      PosixFilePermissions.asFileAttribute(NodeAttributes.permissionsOf(0700))
    };
  }

  /**
   * Sets the attributes of a file or directory.
   *
   * @param fresh whether it was made just now, with {@link #atCreation}
   */
  void apply(Path path, Stat stat, boolean fresh) throws IOException {
    try {
      setTimes(path, stat);
      if (posix && has(path, "unix")) {
        boolean plain = stat.type() == NodeType.FILE && (stat.mode() & SET_ID) == 0;
        setOwnerAndMode(path, stat, fresh && plain && !isPrivate(stat));
      } else if (stat.type() == NodeType.FILE && (stat.dosFlags() & Stat.READ_ONLY) != 0) {
        setReadOnly(path);
      }
    } catch (IOException e) {
      throw Failures.of(path, e);
    }
  }

  void applyToLink(Path link, Stat stat) {
    try {
      setTimes(link, stat, NOFOLLOW_LINKS);
    } catch (IOException e) {
      // Not every host can date a link, and cp does not insist.
    }
  }

  private void setOwnerAndMode(Path path, Stat stat, boolean isUsual) throws IOException {
    Given given = isUsual && usual != null ? usual : Given.to(path);
    if (isUsual) {
      usual = given;
    }
    boolean owned = (given.uid == stat.uid() && given.gid == stat.gid()) || setOwner(path, stat);
    int mode = owned ? stat.mode() : stat.mode() & ~SET_ID;
    if (mode == given.mode) {
      return;
    }
    try {
      if (mode > 0777 && HostTree.isNative(path)) {
        Files.setAttribute(path, "unix:mode", mode);
      } else {
        Files.setPosixFilePermissions(path, NodeAttributes.permissionsOf(mode));
      }
    } catch (FileSystemException e) {
      throw new MintException(ErrorCode.EPERM, "cannot set the mode: " + e.getReason(), e);
    }
  }

  private boolean setOwner(Path path, Stat stat) {
    if (mayChangeOwners) {
      try {
        Files.setAttribute(path, "unix:uid", stat.uid());
        Files.setAttribute(path, "unix:gid", stat.gid());
      } catch (IOException | UnsupportedOperationException | IllegalArgumentException e) {
        mayChangeOwners = false;
      }
    }
    return mayChangeOwners;
  }

  private boolean isPrivate(Stat stat) {
    return posix && (stat.mode() & OTHERS_READ) != OTHERS_READ;
  }

  private static void setReadOnly(Path path) throws IOException {
    if (has(path, "unix")) {
      int mode = NodeAttributes.modeOf(Files.getPosixFilePermissions(path));
      Files.setPosixFilePermissions(path, NodeAttributes.permissionsOf(mode & ~0222));
    } else if (has(path, "dos")) {
      Files.setAttribute(path, "dos:readonly", true);
    }
  }

  private void setTimes(Path path, Stat stat, LinkOption... options) throws IOException {
    if (!times) {
      return;
    }
    Files.getFileAttributeView(path, BasicFileAttributeView.class, options)
        .setTimes(FileTime.from(stat.modified()), FileTime.from(stat.accessed()), null);
  }

  private static boolean has(Path path, String view) {
    return path.getFileSystem().supportedFileAttributeViews().contains(view);
  }

  /** The mode and owner that the host gave a file. */
  private record Given(int mode, int uid, int gid) {
    static Given to(Path path) throws IOException {
      Map<String, Object> unix = Files.readAttributes(path, "unix:mode,uid,gid");
      return new Given(number(unix, "mode") & 07777, number(unix, "uid"), number(unix, "gid"));
    }

    private static int number(Map<String, Object> unix, String name) {
      return (Integer) Objects.requireNonNull(unix.get(name));
    }
  }
}
