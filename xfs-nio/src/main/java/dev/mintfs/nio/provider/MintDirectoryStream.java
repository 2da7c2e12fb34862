package dev.mintfs.nio.provider;

import dev.mintfs.nio.kernel.DirectoryCursor;
import dev.mintfs.nio.kernel.Mount;
import dev.mintfs.nio.kernel.ResolvedName;
import java.io.IOException;
import java.nio.file.ClosedDirectoryStreamException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** A weakly consistent view of a directory's entries. */
public final class MintDirectoryStream implements DirectoryStream<Path> {
  private final MintPath path;
  private final ResolvedName directory;
  private final Filter<? super Path> filter;
  private final AtomicBoolean iterated = new AtomicBoolean();
  private final AtomicBoolean closed = new AtomicBoolean();

  private MintDirectoryStream(MintPath path, ResolvedName directory, Filter<? super Path> filter) {
    this.path = path;
    this.directory = directory;
    this.filter = filter;
  }

  public static MintDirectoryStream open(MintPath path, Filter<? super Path> filter)
      throws IOException {
    Mount mount = path.mount();
    ResolvedName directory = mount.read(path, () -> mount.hold(path.lookUp(true).directory()));
    return path.state().register(new MintDirectoryStream(path, directory, filter));
  }

  @Override
  public Iterator<Path> iterator() {
    if (closed.get()) {
      throw new ClosedDirectoryStreamException();
    }
    if (iterated.getAndSet(true)) {
      throw new IllegalStateException("a directory stream has only one iterator");
    }
    return new Entries();
  }

  @Override
  public synchronized void close() throws IOException {
    if (!closed.getAndSet(true)) {
      path.state().unregister(this);
      path.mount().drop(directory);
    }
  }

  private final class Entries implements Iterator<Path> {
    private final DirectoryCursor cursor = new DirectoryCursor(path.mount(), directory);
    private @Nullable Path next;

    @Override
    public boolean hasNext() {
      synchronized (MintDirectoryStream.this) {
        try {
          while (next == null && !closed.get() && cursor.advance()) {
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
