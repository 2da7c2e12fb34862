package dev.mintfs.nio.provider;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.nio.kernel.DirectoryCursor;
import dev.mintfs.nio.kernel.Failures;
import dev.mintfs.nio.kernel.Mount;
import dev.mintfs.nio.kernel.OpenDirectory;
import dev.mintfs.nio.kernel.ResolvedName;
import dev.mintfs.xfs.NodeType;
import java.io.IOException;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.ClosedDirectoryStreamException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.LinkOption;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.ProviderMismatchException;
import java.nio.file.SecureDirectoryStream;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.FileAttributeView;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * A weakly consistent view of a directory's entries, and calls on paths that start at it. It stays
 * with the directory when that is moved.
 */
public final class MintDirectoryStream implements SecureDirectoryStream<Path> {
  private final MintPath path;
  private final OpenDirectory directory;
  private final Filter<? super Path> filter;
  private final AtomicBoolean iterated = new AtomicBoolean();

  private MintDirectoryStream(MintPath path, OpenDirectory directory, Filter<? super Path> filter) {
    this.path = path;
    this.directory = directory;
    this.filter = filter;
  }

  public static MintDirectoryStream open(MintPath path, Filter<? super Path> filter)
      throws IOException {
    return open(path, true, path, filter);
  }

  /** Opens {@code way}, and gives entries that start with {@code shown}. */
  private static MintDirectoryStream open(
      MintPath way, boolean follow, MintPath shown, Filter<? super Path> filter)
      throws IOException {
    Mount mount = way.mount();
    OpenDirectory directory =
        mount.read(shown, () -> OpenDirectory.of(mount, way.lookUp(follow).directory()));
    return way.state().register(new MintDirectoryStream(shown, directory, filter));
  }

  @Override
  public Iterator<Path> iterator() {
    if (directory.isClosed()) {
      throw new ClosedDirectoryStreamException();
    }
    if (iterated.getAndSet(true)) {
      throw new IllegalStateException("a directory stream has only one iterator");
    }
    return new Entries();
  }

  @Override
  public SecureDirectoryStream<Path> newDirectoryStream(Path name, LinkOption... options)
      throws IOException {
    return open(from(name), MintPath.follows(options), path.resolve(name), entry -> true);
  }

  @Override
  public SeekableByteChannel newByteChannel(
      Path name, Set<? extends OpenOption> options, FileAttribute<?>... attributes)
      throws IOException {
    return MintFileChannel.open(from(name), new OpenFlags(options), true, attributes);
  }

  @Override
  public void deleteFile(Path name) throws IOException {
    delete(from(name), false);
  }

  @Override
  public void deleteDirectory(Path name) throws IOException {
    delete(from(name), true);
  }

  /** Renames as POSIX does, and so replaces the target. */
  @Override
  public void move(Path name, SecureDirectoryStream<Path> targetDirectory, Path targetName)
      throws IOException {
    if (!(Objects.requireNonNull(targetDirectory) instanceof MintDirectoryStream other)) {
      throw new ProviderMismatchException("the target directory is not inside an image");
    }
    MintPath source = from(name);
    MintPath target = other.from(targetName);
    if (!source.state().equals(target.state())) {
      throw Failures.of(source, target, new MintException(ErrorCode.EXDEV));
    }
    Mount mount = path.mount();
    mount.apply(
        target,
        () -> {
          ResolvedName entry = mount.read(source, source::lookUpName);
          ResolvedName place = target.lookUp(false);
          mount.namespace().rename(entry, place.exists() ? target.lookUpName() : place);
        });
  }

  @Override
  public <V extends FileAttributeView> @Nullable V getFileAttributeView(Class<V> type) {
    return getFileAttributeView(MintPath.parse(path.state(), "."), type);
  }

  @Override
  public <V extends FileAttributeView> @Nullable V getFileAttributeView(
      Path name, Class<V> type, LinkOption... options) {
    return type.cast(AttributeView.of(from(name), type, MintPath.follows(options)));
  }

  @Override
  public synchronized void close() throws IOException {
    if (!directory.isClosed()) {
      path.state().unregister(this);
      directory.close();
    }
  }

  private MintPath from(Path name) {
    MintPath ours = MintPath.cast(name);
    if (!ours.state().equals(path.state())) {
      throw new ProviderMismatchException(name + " is not a path of " + path.getFileSystem());
    }
    return ours.startingAt(directory);
  }

  private static void delete(MintPath file, boolean isDirectory) throws IOException {
    file.mount()
        .apply(
            file,
            () -> {
              ResolvedName entry = file.lookUpName();
              if (entry.is(NodeType.DIRECTORY) != isDirectory) {
                throw new MintException(isDirectory ? ErrorCode.ENOTDIR : ErrorCode.EISDIR);
              }
              file.mount().namespace().remove(entry);
            });
  }

  private final class Entries implements Iterator<Path> {
    private final DirectoryCursor cursor = directory.cursor();
    private @Nullable Path next;

    @Override
    public boolean hasNext() {
      synchronized (MintDirectoryStream.this) {
        try {
          while (next == null && !directory.isClosed() && cursor.advance()) {
            Path entry = path.child(cursor.name());
            next = filter.accept(entry) ? entry : null;
          }
        } catch (IOException e) {
          throw new DirectoryIteratorException(e);
        }
        return next != null;
      }
    }

    @Override
    public Path next() {
      synchronized (MintDirectoryStream.this) {
        Path entry = hasNext() ? next : null;
        if (entry == null) {
          throw new NoSuchElementException();
        }
        next = null;
        return entry;
      }
    }
  }
}
