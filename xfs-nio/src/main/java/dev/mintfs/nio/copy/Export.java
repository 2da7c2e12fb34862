package dev.mintfs.nio.copy;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.nio.kernel.Failures;
import dev.mintfs.nio.kernel.Mount;
import dev.mintfs.nio.kernel.ResolvedName;
import dev.mintfs.nio.kernel.Xattrs;
import dev.mintfs.nio.provider.FileSystemState;
import dev.mintfs.nio.provider.MintPath;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * One copy from a volume to the host.
 *
 * <p>Three rules keep it inside its target. A name must be a single name on the host too. Files and
 * links are made by calls that fail if anything, even a link, is there, and replace by renaming. A
 * directory is entered only if it is a real one, and is never replaced.
 *
 * <p>One thread walks the volume and makes directories and links. Small files in a directory that
 * it made itself go to the {@link CopyThreads} in batches.
 */
final class Export implements TreeWalk.Visitor<Export.Folder> {
  private static final int BATCH_FILES = 64;
  private static final int BATCH_BYTES = 2 << 20;

  private final Mount mount;
  private final CopyProgress progress;
  private final HostAttributes attributes;
  private final CopyThreads threads = new CopyThreads();
  private final HostCopy files;
  private final Set<Object> imageKeys;

  /** Whether the volume's names are bytes, not text. */
  private final boolean unixNames;

  /** The first copy of each file that has several names. */
  private final Map<Long, Path> firstCopies = new HashMap<>();

  /** The failures that the listener has yet to hear of. */
  private final Queue<Failure> failures = new ConcurrentLinkedQueue<>();

  /**
   * The extended attributes that are not copied. A label may be on every file, so each warns once.
   */
  private final Set<String> unreachable = ConcurrentHashMap.newKeySet();

  /** The first unchecked failure in a batch. It ends the copy. */
  private final AtomicReference<@Nullable Throwable> crash = new AtomicReference<>();

  private List<Task> batch = new ArrayList<>();
  private long batchBytes;
  private @Nullable IOException firstFailure;

  /** A held file that waits to be copied. */
  private record Task(Folder parent, Path path, ResolvedName entry) {}

  private record Failure(String path, IOException cause) {}

  Export(FileSystemState fileSystem, CopyProgress progress) {
    this.mount = fileSystem.mount();
    this.progress = progress;
    this.unixNames = mount.has(Feature.POSIX_ATTRIBUTES);
    this.attributes = new HostAttributes(mount.volume().capabilities());
    this.files = new HostCopy(mount, progress, attributes, threads);
    this.imageKeys = fileSystem.location().fileKeys();
  }

  void run(List<MintPath> sources, Path target) throws IOException {
    try {
      if (!Files.isDirectory(target)) {
        Files.createDirectories(target);
      }
    } catch (FileAlreadyExistsException e) {
      throw Failures.of(target, new MintException(ErrorCode.ENOTDIR));
    } catch (IOException e) {
      throw Failures.of(target, e);
    }
    walk(sources, new Folder(null, target, null, false));
  }

  /** Copies something that has a name of its own to a path whose directory exists. */
  void runAs(MintPath source, Path target) throws IOException {
    Path directory = target.toAbsolutePath().getParent();
    if (directory == null || !Files.isDirectory(directory)) {
      throw Failures.of(target, ErrorCode.ENOENT, "its directory does not exist");
    }
    if (Files.exists(target) && Files.readAttributes(target, BasicFileAttributes.class).isOther()) {
      throw Failures.of(target, ErrorCode.EEXIST, "that would replace a device or a pipe");
    }
    Folder top = new Folder(null, directory, null, false);
    top.onlyChild = target.toAbsolutePath();
    walk(List.of(source), top);
  }

  private void walk(List<MintPath> sources, Folder top) throws IOException {
    try (threads) {
      try {
        new TreeWalk<>(mount, progress, this).run(sources, top);
      } catch (InterruptedIOException e) {
        progress.stop(); // Reported below, unless a crash was the reason.
      } catch (RuntimeException | Error e) {
        progress.stop();
        throw e;
      } finally {
        shareBatch();
      }
    }
    Throwable unchecked = crash.get();
    if (unchecked != null) {
      throw CopyThreads.rethrown(unchecked);
    }
    progress.checkStopped();
    progress.report();
    reportFailures();
    if (firstFailure != null) {
      throw firstFailure;
    }
  }

  @Override
  public Folder enter(Folder parent, ResolvedName directory) throws IOException {
    Folder folder = makeFolder(parent, directory);
    folder.stat = copyXattrs(folder.path, directory);
    return folder;
  }

  private Folder makeFolder(Folder parent, ResolvedName directory) throws IOException {
    Path path = parent.claim(directory.name(), unixNames);
    try {
      Files.createDirectory(path, attributes.atCreation(path, directory.stat()));
      return new Folder(parent, path, directory, true);
    } catch (FileAlreadyExistsException e) {
      parent.checkReplaceable();
      if (!Files.isDirectory(path, NOFOLLOW_LINKS)) {
        throw Failures.of(path, new MintException(ErrorCode.ENOTDIR));
      }
      return new Folder(parent, path, directory, false);
    } catch (IOException e) {
      throw Failures.of(path, e);
    }
  }

  @Override
  public void leave(Folder folder, ResolvedName directory) {
    // Two threads that fill one directory only wait for each other.
    if (batch.size() > BATCH_FILES / 4) {
      shareBatch();
    }
    finishPart(folder);
  }

  @Override
  public void visit(Folder parent, ResolvedName entry) throws IOException {
    reportFailures();
    Stat stat = entry.stat();
    if (!entry.is(NodeType.FILE) && !entry.is(NodeType.SYMLINK)) {
      String type = stat.type().name().toLowerCase(Locale.ROOT).replace('_', ' ');
      progress.warn(entry, "skipped: it is a " + type);
      progress.addFile();
      return;
    }
    Path path = parent.claim(entry.name(), unixNames);
    if (parent.fresh
        && entry.is(NodeType.FILE)
        && stat.links() < 2
        && stat.size() < HostCopy.LARGE) {
      parent.unfinished.incrementAndGet();
      batch.add(new Task(parent, path, mount.hold(entry)));
      batchBytes += stat.size();
      if (batch.size() >= BATCH_FILES || batchBytes >= BATCH_BYTES) {
        shareBatch();
      }
    } else {
      copy(parent, path, entry, threads.buffer());
    }
  }

  @Override
  public void failed(String path, IOException cause) {
    if (firstFailure == null) {
      firstFailure = cause;
    }
    progress.listener().failed(path, cause);
  }

  private void reportFailures() {
    for (Failure failure = failures.poll(); failure != null; failure = failures.poll()) {
      failed(failure.path(), failure.cause());
    }
  }

  private void shareBatch() {
    List<Task> tasks = batch;
    batch = new ArrayList<>();
    batchBytes = 0;
    if (!tasks.isEmpty()) {
      threads.share(buffer -> performAll(tasks, buffer));
    }
  }

  /** Goes through every task whatever happens, because each has a node to let go of. */
  private void performAll(List<Task> tasks, ByteBuffer buffer) {
    for (Task task : tasks) {
      try {
        perform(task, buffer);
      } catch (RuntimeException | Error e) {
        crash.compareAndSet(null, e);
        progress.stop();
      }
    }
  }

  private void perform(Task task, ByteBuffer buffer) {
    try {
      try {
        progress.checkCancelled();
        copy(task.parent(), task.path(), task.entry(), buffer);
      } finally {
        mount.drop(task.entry());
      }
    } catch (InterruptedIOException e) {
      progress.stop();
      return;
    } catch (IOException e) {
      failures.add(new Failure(task.entry().toString(), e));
    }
    finishPart(task.parent());
  }

  /**
   * Gives a directory its times and mode once all below it is there, whichever thread ends that.
   */
  private void finishPart(Folder start) {
    Folder folder = start;
    while (folder != null && folder.entry != null && folder.unfinished.decrementAndGet() == 0) {
      try {
        attributes.apply(folder.path, Objects.requireNonNull(folder.stat), folder.fresh);
        progress.addFile();
      } catch (IOException e) {
        failures.add(new Failure(folder.entry.toString(), e));
      }
      folder = folder.parent;
    }
  }

  private void copy(Folder parent, Path path, ResolvedName entry, ByteBuffer buffer)
      throws IOException {
    try {
      store(parent, path, entry, buffer);
    } catch (InterruptedIOException e) {
      throw e;
    } catch (MintException e) {
      throw Failures.of(entry, e);
    } catch (IOException e) {
      throw progress.blame(path, e);
    }
    progress.addFile();
  }

  private void store(Folder parent, Path path, ResolvedName entry, ByteBuffer buffer)
      throws IOException {
    try {
      make(path, entry, buffer);
    } catch (FileAlreadyExistsException e) {
      parent.checkReplaceable();
      replace(path, entry, buffer);
    }
    if (entry.is(NodeType.FILE) && entry.stat().links() > 1) {
      firstCopies.putIfAbsent(entry.node(), path);
    }
  }

  /** Keeps the old file until the new one is whole. */
  private void replace(Path path, ResolvedName entry, ByteBuffer buffer) throws IOException {
    BasicFileAttributes old = Files.readAttributes(path, BasicFileAttributes.class, NOFOLLOW_LINKS);
    if (old.isDirectory()) {
      throw Failures.of(path, new MintException(ErrorCode.EISDIR));
    }
    if (imageKeys.contains(old.fileKey())) {
      throw Failures.of(path, ErrorCode.EBUSY, "that would overwrite the image itself");
    }
    Path spare = SpareNames.beside(path, ".TMP");
    make(spare, entry, buffer);
    try {
      Files.move(spare, path, ATOMIC_MOVE, REPLACE_EXISTING);
    } finally {
      Files.deleteIfExists(spare);
    }
  }

  private void make(Path path, ResolvedName entry, ByteBuffer buffer) throws IOException {
    if (entry.is(NodeType.SYMLINK)) {
      symlink(path, entry);
    } else if (entry.stat().links() < 2 || !linkToFirstCopy(path, entry)) {
      files.make(path, entry, buffer);
      attributes.apply(path, copyXattrs(path, entry), true);
    }
  }

  private void symlink(Path path, ResolvedName entry) throws IOException {
    String target = mount.read(entry, () -> mount.volume().readLink(entry.node()));
    try {
      Files.createSymbolicLink(path, HostNames.toPath(path.getFileSystem(), target));
    } catch (InvalidPathException e) {
      throw new MintException(ErrorCode.EILSEQ, "the host cannot spell the link's target", e);
    } catch (UnsupportedOperationException e) {
      throw new MintException(ErrorCode.ENOSYS, "the host has no symbolic links", e);
    }
    attributes.applyToLink(path, copyXattrs(path, entry));
  }

  /**
   * Comes before the mode, which may forbid it. The file is kept whatever becomes of this.
   *
   * @return the other attributes that the copy is to get
   */
  private Stat copyXattrs(Path path, ResolvedName entry) throws IOException {
    if (!mount.has(Feature.EXTENDED_ATTRIBUTES)) {
      return entry.stat();
    }
    Xattrs xattrs = mount.namespace().xattrs();
    boolean losesList = false;
    try {
      for (Map.Entry<String, byte[]> xattr :
          mount.read(entry, () -> xattrs.all(entry.node())).entrySet()) {
        boolean copied = copyXattr(path, entry, xattr.getKey(), xattr.getValue());
        losesList |= !copied && xattr.getKey().equals(Xattrs.ACCESS_LIST);
      }
    } catch (FileSystemException e) {
      failures.add(new Failure(entry.toString(), e));
      losesList = true;
    }
    return losesList
        ? mount.read(entry, () -> xattrs.withoutAccessList(entry.node(), entry.stat()))
        : entry.stat();
  }

  private boolean copyXattr(Path path, ResolvedName entry, String name, byte[] value) {
    try {
      if (HostXattrs.write(path, entry.stat().type(), name, value)) {
        return true;
      }
      if (unreachable.add(name)) {
        progress.warnLater(
            entry,
            "stored without " + name + ", like any other file: it cannot be set on the host");
      }
    } catch (IOException e) {
      progress.warnLater(entry, "stored without " + name + ": " + Failures.coded(e).getMessage());
    }
    return false;
  }

  private boolean linkToFirstCopy(Path path, ResolvedName entry) throws IOException {
    Path first = firstCopies.get(entry.node());
    if (first == null) {
      return false;
    }
    try {
      Files.createLink(path, first);
      return true;
    } catch (FileAlreadyExistsException e) {
      throw e;
    } catch (IOException | UnsupportedOperationException e) {
      progress.warn(entry, "stored as a copy: the host cannot link it to " + first);
      return false;
    }
  }

  /** A directory of the host that is being filled. */
  static final class Folder {
    private final @Nullable Folder parent;
    private final Path path;

    /** What it is a copy of; nothing for the target itself. */
    private final @Nullable ResolvedName entry;

    /** Whether this copy made it, so that whatever is in it came from the image. */
    private final boolean fresh;

    /** The attributes that it gets in the end. They are known before anything is put in it. */
    private @Nullable Stat stat;

    /** The path for its one entry, if that is not to keep its name. */
    private @Nullable Path onlyChild;

    private final Set<String> names = new HashSet<>();

    /** Its own listing, and the files and directories in it that are under way. */
    private final AtomicInteger unfinished = new AtomicInteger(1);

    Folder(@Nullable Folder parent, Path path, @Nullable ResolvedName entry, boolean fresh) {
      this.parent = parent;
      this.path = path.toAbsolutePath();
      this.entry = entry;
      this.fresh = fresh;
      if (parent != null) {
        parent.unfinished.incrementAndGet();
      }
    }

    /** Returns the path for a name, which can be had only once. */
    Path claim(String name, boolean unixNames) throws MintException {
      if (!names.add(name)) {
        throw duplicate();
      }
      if (onlyChild != null) {
        return onlyChild;
      }
      Path child;
      try {
        child =
            unixNames
                ? path.resolve(HostNames.toPath(path.getFileSystem(), name))
                : path.resolve(name);
      } catch (InvalidPathException e) {
        throw new MintException(
            ErrorCode.EILSEQ, "the host cannot spell this name; try LC_ALL=C.UTF-8", e);
      }
      if (name.contains(path.getFileSystem().getSeparator()) || !path.equals(child.getParent())) {
        throw new MintException(ErrorCode.EILSEQ, "on the host this name would be a path");
      }
      return child;
    }

    void checkReplaceable() throws MintException {
      if (fresh) {
        throw duplicate();
      }
    }

    private static MintException duplicate() {
      return new MintException(ErrorCode.EEXIST, "another file of this name was copied already");
    }
  }
}
