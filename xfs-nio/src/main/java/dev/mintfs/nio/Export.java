package dev.mintfs.nio;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One copy from a volume to the host.
 *
 * <p>Three rules keep it inside its target. A name must be a single name on the host too. Files and
 * links are made by calls that fail if anything, even a link, is there, and replace by renaming. A
 * directory is entered only if it is a real one, and is never replaced.
 */
final class Export implements TreeWalk.Visitor<Export.Folder> {
  private static final Set<OpenOption> NEW_FILE = Set.of(CREATE_NEW, WRITE);

  private final Mount mount;
  private final Progress progress;
  private final ByteBuffer buffer;
  private final HostAttributes attributes;
  private final @Nullable Object imageKey;

  /** The first copy of each file that has several names. */
  private final Map<Long, Path> firstCopies = new HashMap<>();

  private @Nullable IOException firstFailure;

  Export(MintFileSystem fileSystem, Progress progress, ByteBuffer buffer) {
    this.mount = fileSystem.mount();
    this.progress = progress;
    this.buffer = buffer;
    this.attributes = new HostAttributes(mount.has(Feature.POSIX_ATTRIBUTES));
    this.imageKey = fileSystem.location().fileKey();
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
    new TreeWalk<>(mount, progress, this).run(sources, new Folder(target, false));
    if (firstFailure != null) {
      throw firstFailure;
    }
  }

  @Override
  public Folder enter(Folder parent, Entry directory) throws IOException {
    Path path = parent.claim(directory.name());
    try {
      Files.createDirectory(path, attributes.atCreation(path, directory.stat()));
      return new Folder(path, true);
    } catch (FileAlreadyExistsException e) {
      parent.checkReplaceable();
      if (!Files.isDirectory(path, NOFOLLOW_LINKS)) {
        throw Failures.of(path, new MintException(ErrorCode.ENOTDIR));
      }
      return new Folder(path, false);
    } catch (IOException e) {
      throw Failures.of(path, e);
    }
  }

  @Override
  public void leave(Folder folder, Entry directory) throws IOException {
    attributes.apply(folder.path, directory.stat(), folder.fresh);
    progress.addFile();
  }

  @Override
  public void visit(Folder parent, Entry entry) throws IOException {
    if (entry.is(NodeType.FILE) || entry.is(NodeType.SYMLINK)) {
      Path path = parent.claim(entry.name());
      try {
        store(parent, path, entry);
      } catch (InterruptedIOException e) {
        throw e;
      } catch (MintException e) {
        throw Failures.of(entry, e);
      } catch (IOException e) {
        throw progress.blame(path, e);
      }
    } else {
      String type = entry.stat().type().name().toLowerCase(Locale.ROOT).replace('_', ' ');
      progress.warn(entry, "skipped: it is a " + type);
    }
    progress.addFile();
  }

  @Override
  public void failed(String path, IOException cause) {
    if (firstFailure == null) {
      firstFailure = cause;
    }
    progress.listener().failed(path, cause);
  }

  private void store(Folder parent, Path path, Entry entry) throws IOException {
    try {
      make(path, entry);
    } catch (FileAlreadyExistsException e) {
      parent.checkReplaceable();
      replace(path, entry);
    }
    if (entry.is(NodeType.FILE) && entry.stat().links() > 1) {
      firstCopies.putIfAbsent(entry.node(), path);
    }
  }

  /** Keeps the old file until the new one is whole. */
  private void replace(Path path, Entry entry) throws IOException {
    BasicFileAttributes old = Files.readAttributes(path, BasicFileAttributes.class, NOFOLLOW_LINKS);
    if (old.isDirectory()) {
      throw Failures.of(path, new MintException(ErrorCode.EISDIR));
    }
    if (imageKey != null && imageKey.equals(old.fileKey())) {
      throw Failures.of(path, ErrorCode.EBUSY, "that would overwrite the image itself");
    }
    Path spare;
    int number = 0;
    do {
      spare = path.resolveSibling("NEW" + number++ + ".TMP");
    } while (Files.exists(spare, NOFOLLOW_LINKS));
    make(spare, entry);
    try {
      Files.move(spare, path, ATOMIC_MOVE, REPLACE_EXISTING);
    } finally {
      Files.deleteIfExists(spare);
    }
  }

  private void make(Path path, Entry entry) throws IOException {
    if (entry.is(NodeType.SYMLINK)) {
      symlink(path, entry);
    } else if (entry.stat().links() < 2 || !linkToFirstCopy(path, entry)) {
      file(path, entry);
    }
  }

  private void symlink(Path path, Entry entry) throws IOException {
    String target = mount.read(entry, () -> mount.volume().readLink(entry.node()));
    try {
      Files.createSymbolicLink(path, path.getFileSystem().getPath(target));
    } catch (InvalidPathException e) {
      throw new MintException(ErrorCode.EILSEQ, "the host cannot spell the link's target", e);
    } catch (UnsupportedOperationException e) {
      throw new MintException(ErrorCode.ENOSYS, "the host has no symbolic links", e);
    }
    attributes.applyToLink(path, entry.stat());
  }

  private boolean linkToFirstCopy(Path path, Entry entry) throws IOException {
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

  private void file(Path path, Entry entry) throws IOException {
    Stat stat = entry.stat();
    SeekableByteChannel out =
        Files.newByteChannel(path, NEW_FILE, attributes.atCreation(path, stat));
    try (out) {
      copy(entry, out);
    } catch (IOException | RuntimeException e) {
      Failures.closeAfter(e, () -> Files.delete(path));
      throw e;
    }
    attributes.apply(path, stat, true);
  }

  private void copy(Entry entry, SeekableByteChannel out) throws IOException {
    long size = entry.stat().size();
    boolean sparse = mount.has(Feature.HOLES) && entry.stat().allocated() < size;
    for (long done = 0; done < size; done += buffer.limit()) {
      progress.checkCancelled();
      long position = done;
      buffer.clear().limit((int) Math.min(size - done, buffer.capacity()));
      if (mount.read(entry, () -> mount.tree().read(entry.node(), position, buffer)) < 0) {
        return;
      }
      buffer.flip();
      if (sparse && isZero(buffer)) {
        // The last byte is written, so that a hole at the end counts towards the size.
        out.position(done + buffer.limit() - 1);
        buffer.position(buffer.limit() - 1);
      }
      while (buffer.hasRemaining()) {
        out.write(buffer);
      }
      progress.addBytes(buffer.limit());
    }
  }

  private static boolean isZero(ByteBuffer bytes) {
    int rest = bytes.limit() - 1;
    return bytes.get(0) == 0 && bytes.slice(0, rest).mismatch(bytes.slice(1, rest)) < 0;
  }

  /** A directory of the host that is being filled. */
  static final class Folder {
    private final Path path;

    /** Whether this copy made it, so that whatever is in it came from the image. */
    private final boolean fresh;

    private final Set<String> names = new HashSet<>();

    Folder(Path path, boolean fresh) {
      this.path = path.toAbsolutePath();
      this.fresh = fresh;
    }

    /** Returns the path for a name, which can be had only once. */
    Path claim(String name) throws MintException {
      if (!fresh && !names.add(name)) {
        throw duplicate();
      }
      Path child;
      try {
        child = path.resolve(name);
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
