package dev.mintfs.cli.mount;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.nio.ExtendedAttributes;
import dev.mintfs.nio.MintFileAttributes;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What the system calls mean on a volume of any format. One thread uses it at a time.
 *
 * <p>Where a format has no owners or modes, changing them succeeds, so that {@code cp -a} and
 * {@code tar} do. Only a file's write permission is kept, as the DOS read-only flag.
 */
final class PosixVolume {
  /** The owner or group that {@link #chown} leaves as it is. */
  static final int UNCHANGED = -1;

  private static final int OWNER_WRITE = 0200;
  private static final int ANY_WRITE = 0222;
  private static final int ANY_EXECUTE = 0111;
  private static final int SET_GID = 02000;

  /** What bytes that are not text in the locale's encoding have become on their way here. */
  private static final char UNDECODABLE = 0xFFFD;

  private final MintFileSystem fileSystem;
  private final OpenFiles files;
  private final Clock clock;
  private final Owner user;

  PosixVolume(MintFileSystem fileSystem, OpenFiles files, Clock clock, Owner user) {
    this.fileSystem = fileSystem;
    this.files = files;
    this.clock = clock;
    this.user = user;
  }

  Instant now() {
    return clock.instant();
  }

  MintFileAttributes attributes(String path) throws IOException {
    FileChannel hidden = files.hidden(path);
    if (hidden != null) {
      return fileSystem.readAttributes(hidden);
    }
    try {
      return Files.readAttributes(
          fileSystem.getPath(path), MintFileAttributes.class, NOFOLLOW_LINKS);
    } catch (NoSuchFileException e) {
      int limit = fileSystem.capabilities().maxNameLength();
      // libfuse must find its made-up name free, however short the format's names are.
      if (path.length() - path.lastIndexOf('/') - 1 > limit && !OpenFiles.looksHidden(path)) {
        throw new MintException(
            ErrorCode.ENAMETOOLONG,
            path
                + ": name too long: this "
                + fileSystem.type()
                + " volume allows "
                + limit
                + " characters");
      }
      throw e;
    }
  }

  /** Returns the permission bits to show. */
  int mode(Stat stat) {
    if (has(Feature.POSIX_ATTRIBUTES)) {
      return stat.mode();
    }
    // As on Linux's own FAT, every file may be run: there is no way to say which.
    int mode = stat.mode() | ANY_EXECUTE;
    boolean locked = stat.type() == NodeType.FILE && (stat.dosFlags() & Stat.READ_ONLY) != 0;
    return locked ? mode & ~ANY_WRITE : mode;
  }

  /** Returns the owner to show. */
  Owner owner(Stat stat) {
    return has(Feature.POSIX_ATTRIBUTES) ? new Owner(stat.uid(), stat.gid()) : user;
  }

  /** Grants what the superuser would be granted: whoever may write the image may change it all. */
  void checkExecutable(String path) throws IOException {
    Stat stat = attributes(path).stat();
    if (stat.type() != NodeType.DIRECTORY && (mode(stat) & ANY_EXECUTE) == 0) {
      throw new MintException(ErrorCode.EACCES);
    }
  }

  void create(String path, NodeType type, int mode, long device, Owner caller) throws IOException {
    if (device >>> 16 != 0 && !has(Feature.LARGE_DEVICE_NUMBERS)) {
      throw new MintException(ErrorCode.EINVAL);
    }
    Path real = newPath(path);
    fileSystem.createNode(real, initial(real, type, mode, caller).device(device).build());
  }

  void symlink(String target, String path, Owner caller) throws IOException {
    require(Feature.SYMLINKS);
    checkDecoded(target);
    Path link = newPath(path);
    fileSystem.createSymbolicLink(
        link, target, initial(link, NodeType.SYMLINK, 0777, caller).build());
  }

  String readLink(String path) throws IOException {
    return fileSystem.readSymbolicLink(fileSystem.getPath(path));
  }

  void link(String existing, String path) throws IOException {
    require(Feature.HARD_LINKS);
    Files.createLink(newPath(path), fileSystem.getPath(existing));
  }

  void remove(String path) throws IOException {
    boolean removed = Files.deleteIfExists(fileSystem.getPath(path));
    if (!removed && !OpenFiles.looksHidden(path)) {
      throw new MintException(ErrorCode.ENOENT);
    }
  }

  /** Renames. With {@code byLibfuse}, no program has chosen a hidden name that it leads to. */
  void rename(String from, String to, boolean byLibfuse) throws IOException {
    Path source = fileSystem.getPath(from);
    if (!(byLibfuse && OpenFiles.looksHidden(to) && files.hide(source, to))) {
      Files.move(source, newPath(to), ATOMIC_MOVE);
    }
  }

  void chmod(String path, int mode) throws IOException {
    Stat stat = attributes(path).stat();
    change(path, next -> next.mode(mode).dosFlags(dosFlags(stat.type(), stat.dosFlags(), mode)));
  }

  void chown(String path, int uid, int gid) throws IOException {
    Stat stat = attributes(path).stat();
    if (has(Feature.POSIX_ATTRIBUTES)) {
      change(
          path,
          next ->
              next.uid(uid == UNCHANGED ? stat.uid() : uid)
                  .gid(gid == UNCHANGED ? stat.gid() : gid));
    }
  }

  /** Sets those times that are not null. */
  void setTimes(String path, @Nullable Instant accessed, @Nullable Instant modified)
      throws IOException {
    change(
        path,
        next -> {
          if (accessed != null) {
            next.accessed(accessed);
          }
          if (modified != null) {
            next.modified(modified);
          }
        });
  }

  void truncate(String path, long size) throws IOException {
    long handle = files.open(path);
    try {
      fileSystem.setSize(files.channel(handle), size);
    } finally {
      files.release(handle);
    }
  }

  /** Writes a whole buffer. The kernel's idea of the end is stale if the file has other names. */
  int write(long handle, ByteBuffer data, long position, boolean append) throws IOException {
    FileChannel channel = files.channel(handle);
    return channel.write(data, append ? channel.size() : position);
  }

  ExtendedAttributes xattrs(String path) throws IOException {
    FileChannel hidden = files.hidden(path);
    return hidden != null
        ? fileSystem.extendedAttributes(hidden)
        : fileSystem.extendedAttributes(fileSystem.getPath(path), NOFOLLOW_LINKS);
  }

  private void change(String path, Consumer<Stat.Builder> change) throws IOException {
    FileChannel hidden = files.hidden(path);
    if (hidden != null) {
      fileSystem.setAttributes(hidden, change);
    } else {
      fileSystem.setAttributes(fileSystem.getPath(path), change, NOFOLLOW_LINKS);
    }
  }

  private Stat.Builder initial(Path path, NodeType type, int mode, Owner caller)
      throws IOException {
    Stat.Builder initial =
        Stat.builder(type)
            .modified(now())
            .mode(mode)
            .uid(caller.uid())
            .gid(caller.gid())
            .dosFlags(dosFlags(type, type == NodeType.FILE ? Stat.ARCHIVE : 0, mode));
    if (has(Feature.POSIX_ATTRIBUTES)) {
      Stat parent = attributes(String.valueOf(path.getParent())).stat();
      if ((parent.mode() & SET_GID) != 0) {
        initial.gid(parent.gid()).mode(type == NodeType.DIRECTORY ? mode | SET_GID : mode);
      }
    }
    return initial;
  }

  private static int dosFlags(NodeType type, int flags, int mode) {
    if (type != NodeType.FILE) {
      return flags;
    }
    return (mode & OWNER_WRITE) == 0 ? flags | Stat.READ_ONLY : flags & ~Stat.READ_ONLY;
  }

  private Path newPath(String path) throws MintException {
    checkDecoded(path.substring(path.lastIndexOf('/')));
    return fileSystem.getPath(path);
  }

  static void checkDecoded(String name) throws MintException {
    if (name.indexOf(UNDECODABLE) >= 0) {
      String encoding = Charset.defaultCharset().name();
      String advice = encoding.equals("UTF-8") ? "" : "; mount with LC_ALL=C.UTF-8";
      throw new MintException(ErrorCode.EILSEQ, name + ": the name is not " + encoding + advice);
    }
  }

  private void require(Feature feature) throws MintException {
    if (!has(feature)) {
      throw new MintException(ErrorCode.EPERM);
    }
  }

  private boolean has(Feature feature) {
    return fileSystem.capabilities().has(feature);
  }

  /** A user's and a group's number. */
  record Owner(int uid, int gid) {}
}
