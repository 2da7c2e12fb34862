package dev.mintfs.nio.copy;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.nio.MintFileAttributes;
import dev.mintfs.nio.kernel.Failures;
import dev.mintfs.nio.kernel.Namespace;
import dev.mintfs.nio.provider.MintPath;
import dev.mintfs.nio.provider.NodeAttributes;
import dev.mintfs.nio.provider.NodeXattrs;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.PlannedFile;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFileAttributes;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads a tree of the host, with one look at each file and in an order that never varies. */
public final class HostTree {
  private static final String UNIX =
      "unix:mode,size,lastModifiedTime,lastAccessTime,uid,gid,nlink,rdev,fileKey,isDirectory,isSymbolicLink";

  /** What the JDK makes of bytes that the locale's character set does not have. */
  private static final char UNDECODABLE = 0xFFFD;

  private final boolean withUnix;
  private final @Nullable Instant epoch;
  private final @Nullable Owner owner;
  private Set<Object> leftOut = Set.of();
  private boolean leavesOutDrafts;
  private boolean anyBytes;

  /**
   * Makes a reader.
   *
   * @param withUnix whether owners and link counts are wanted, which are slower to get
   * @param epoch the latest time, if nothing may depend on who read the files or when
   * @param owner who is to have every file, if not who has it now
   */
  public HostTree(boolean withUnix, @Nullable Instant epoch, @Nullable Owner owner) {
    this.owner = owner;
    this.withUnix = withUnix;
    this.epoch = epoch;
  }

  /** Sets whether names that are not text are spelt as on a Unix volume, and not refused. */
  public HostTree anyBytes(boolean anyBytes) {
    this.anyBytes = anyBytes;
    return this;
  }

  /** Keeps an image out of every listing: the files with these keys, and the drafts of new ones. */
  public void leaveOut(Set<Object> keys) {
    leavesOutDrafts = true;
    leftOut = keys;
  }

  /**
   * Returns a file under its own name, or the contents of a directory that is given without one.
   */
  List<ScannedFile> named(Path path) throws IOException {
    Path name = path.getFileName();
    return name == null || !Namespace.isPlainName(name.toString())
        ? contents(path)
        : List.of(read(path, nameOf(path, name), 0, NOFOLLOW_LINKS));
  }

  List<ScannedFile> renamed(Path path, String name) throws IOException {
    return List.of(read(path, name, 0, NOFOLLOW_LINKS));
  }

  public List<ScannedFile> contents(Path directory) throws IOException {
    return list(directory, 0);
  }

  List<ScannedFile> children(ScannedFile directory) throws IOException {
    return directory.children != null
        ? directory.children
        : list(directory.path, directory.depth + 1);
  }

  /** Returns the regular file that a symbolic link leads to, under the link's name. */
  @Nullable ScannedFile linkedFile(ScannedFile link) throws IOException {
    if (!Files.isRegularFile(link.path)) {
      return null;
    }
    ScannedFile file = read(link.path, link.name, link.depth);
    file.isListed = false;
    return file;
  }

  /** Returns whether a path is one of the operating system's. */
  static boolean isNative(Path path) {
    return path.getFileSystem().equals(FileSystems.getDefault());
  }

  String linkTarget(ScannedFile link) throws IOException {
    try {
      Path target = Files.readSymbolicLink(link.path);
      return nameOf(link.path, target).replace(target.getFileSystem().getSeparator(), "/");
    } catch (IOException e) {
      throw Failures.of(link.path, e);
    }
  }

  /**
   * Reads all below these files and keeps it, so that what is copied is what was planned.
   *
   * @param followLinks whether a link to a file takes the room of that file
   */
  public List<PlannedFile> plan(List<ScannedFile> files, boolean followLinks) throws IOException {
    List<PlannedFile> planned = new ArrayList<>(files.size());
    for (ScannedFile found : files) {
      boolean follow = followLinks && found.stat.type() == NodeType.SYMLINK;
      ScannedFile file = follow ? linkedFile(found) : found;
      if (file == null) {
        continue;
      }
      List<PlannedFile> below = List.of();
      if (file.stat.type() == NodeType.DIRECTORY) {
        List<ScannedFile> children = children(file);
        file.children = children;
        below = plan(children, followLinks);
      }
      planned.add(
          new PlannedFile(
              file.name, file.stat.type(), file.stat.size(), below, new HostXattrs(file)));
    }
    return planned;
  }

  private List<ScannedFile> list(Path directory, int depth) throws IOException {
    CopyProgress.checkDepth(directory, depth);
    List<ScannedFile> files = new ArrayList<>();
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(directory)) {
      for (Path entry : entries) {
        Path name = entry.getName(entry.getNameCount() - 1);
        if (leavesOutDrafts && isDraft(name.toString())) {
          continue;
        }
        ScannedFile file = read(entry, nameOf(entry, name), depth, NOFOLLOW_LINKS);
        if (file.key == null || !leftOut.contains(file.key)) {
          files.add(file);
        }
      }
    } catch (DirectoryIteratorException e) {
      throw Failures.of(directory, Objects.requireNonNull(e.getCause()));
    } catch (IOException e) {
      throw Failures.of(directory, e);
    }
    files.sort((a, b) -> a.name.compareTo(b.name));
    return files;
  }

  private static boolean isDraft(String name) {
    return name.startsWith(".mintfs-") && name.endsWith(".tmp");
  }

  private ScannedFile read(Path path, String name, int depth, LinkOption... options)
      throws IOException {
    try {
      Set<String> views = path.getFileSystem().supportedFileAttributeViews();
      if (withUnix && views.contains("unix")) {
        Map<String, Object> unix = Files.readAttributes(path, UNIX, options);
        return new ScannedFile(
            path, name, forCopy(path, fromUnix(unix), options), unix.get("fileKey"), depth);
      }
      BasicFileAttributes basic =
          views.contains("posix")
              ? Files.readAttributes(path, PosixFileAttributes.class, options)
              : Files.readAttributes(path, BasicFileAttributes.class, options);
      return new ScannedFile(
          path, name, forCopy(path, fromBasic(basic), options), basic.fileKey(), depth);
    } catch (IOException e) {
      throw Failures.of(path, e);
    }
  }

  /** The copy may be unable to take the access control list of a file in another image. */
  private static Stat forCopy(Path path, Stat stat, LinkOption... options) throws IOException {
    return path instanceof MintPath ours
        ? NodeXattrs.of(ours, options.length == 0).withoutAccessList(stat)
        : stat;
  }

  private Stat fromUnix(Map<String, Object> unix) {
    int mode = (Integer) value(unix, "mode");
    // Jimfs leaves the type out of the mode.
    NodeType type = NodeType.ofMode(mode).orElse(NodeType.FILE);
    if ((Boolean) value(unix, "isDirectory")) {
      type = NodeType.DIRECTORY;
    } else if ((Boolean) value(unix, "isSymbolicLink")) {
      type = NodeType.SYMLINK;
    }
    Stat.Builder stat =
        start(
            type,
            (Long) value(unix, "size"),
            (FileTime) value(unix, "lastModifiedTime"),
            (FileTime) value(unix, "lastAccessTime"));
    if (epoch == null && owner == null) {
      stat.uid((Integer) value(unix, "uid")).gid((Integer) value(unix, "gid"));
    }
    return withMode(stat, type, mode)
        .links((Integer) value(unix, "nlink"))
        .device((Long) value(unix, "rdev"))
        .build();
  }

  private Stat fromBasic(BasicFileAttributes basic) {
    NodeType type =
        basic.isRegularFile()
            ? NodeType.FILE
            : basic.isDirectory()
                ? NodeType.DIRECTORY
                : basic.isSymbolicLink() ? NodeType.SYMLINK : NodeType.FIFO;
    Stat.Builder stat = start(type, basic.size(), basic.lastModifiedTime(), basic.lastAccessTime());
    if (basic instanceof MintFileAttributes ours) {
      return stat.mode(ours.stat().mode()).dosFlags(ours.stat().dosFlags()).build();
    }
    if (basic instanceof PosixFileAttributes posix) {
      return withMode(stat, type, NodeAttributes.modeOf(posix.permissions())).build();
    }
    return stat.dosFlags(type == NodeType.FILE ? Stat.ARCHIVE : 0).build();
  }

  private Stat.Builder start(NodeType type, long size, FileTime modified, @Nullable FileTime read) {
    Instant time = modified.toInstant();
    return Stat.builder(type)
        .uid(owner == null ? 0 : owner.uid())
        .gid(owner == null ? 0 : owner.gid())
        .size(type == NodeType.FILE || type == NodeType.SYMLINK ? size : 0)
        .modified(epoch != null ? min(time, epoch) : time)
        .accessed(epoch != null ? min(time, epoch) : read == null ? time : read.toInstant());
  }

  private static Instant min(Instant a, Instant b) {
    return a.isAfter(b) ? b : a;
  }

  private static Stat.Builder withMode(Stat.Builder stat, NodeType type, int mode) {
    int flags = Stat.ARCHIVE | ((mode & 0200) == 0 ? Stat.READ_ONLY : 0);
    return stat.mode(mode).dosFlags(type == NodeType.FILE ? flags : 0);
  }

  private static Object value(Map<String, Object> attributes, String name) {
    return Objects.requireNonNull(attributes.get(name));
  }

  /** Returns a name as text, unless that text stands for other bytes. */
  private String nameOf(Path file, Path name) throws FileSystemException {
    String text = name.toString();
    if ((text.indexOf(UNDECODABLE) >= 0 || text.indexOf('?') >= 0) && !spells(text, name)) {
      if (anyBytes && HostNames.takesBytes(name.getFileSystem())) {
        return HostNames.spell(name);
      }
      throw Failures.of(
          file,
          ErrorCode.EILSEQ,
          System.getProperty("sun.jnu.encoding", "").equals("UTF-8")
              ? "the name is not valid UTF-8; rename it, or set LC_ALL to the locale that it is in"
              : "the name is not valid in the locale's character set; try LC_ALL=C.UTF-8");
    }
    return text;
  }

  private static boolean spells(String text, Path name) {
    try {
      return name.getFileSystem().getPath(text).equals(name);
    } catch (InvalidPathException e) {
      return false;
    }
  }
}
