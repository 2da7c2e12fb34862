package dev.mintfs.nio.provider;

import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.kernel.Failures;
import dev.mintfs.nio.kernel.Location;
import dev.mintfs.nio.kernel.Mount;
import dev.mintfs.xfs.Feature;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.ClosedFileSystemException;
import java.nio.file.FileStore;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;

/** What stands behind a {@link MintFileSystem}: its volume, and all that is open on it. */
public final class FileSystemState {
  private static final AtomicLong SERIALS = new AtomicLong();

  private final long serial = SERIALS.incrementAndGet();
  private final MintFileSystem front;
  private final Mount mount;
  private final Location location;
  private final boolean emulatesPosix;
  private final FileStore store;
  private final FileLocks locks = new FileLocks();

  /**
   * The open channels, directory streams and watch services. Also guards the closing of {@link
   * #open}.
   */
  private final Set<Closeable> resources = new HashSet<>();

  /** Makes a second closer wait until the first has synced. */
  private final Object closeLock = new Object();

  private volatile boolean open = true;

  public FileSystemState(
      MintFileSystem front, Mount mount, Location location, boolean emulatePosix) {
    this.front = front;
    this.mount = mount;
    this.location = location;
    this.emulatesPosix = emulatePosix && !mount.has(Feature.POSIX_ATTRIBUTES);
    this.store = new MintFileStore(front);
  }

  public MintFileSystem front() {
    return front;
  }

  public boolean isOpen() {
    return open;
  }

  public Mount mount() {
    return mount;
  }

  public Location location() {
    return location;
  }

  /** Returns whether there are owners and modes to show, stored or {@link MadeUpPosix made up}. */
  public boolean showsPosix() {
    return emulatesPosix || mount.has(Feature.POSIX_ATTRIBUTES);
  }

  public boolean emulatesPosix() {
    return emulatesPosix;
  }

  /** Returns a number that no other file system in this JVM has. */
  long serial() {
    return serial;
  }

  public FileStore store() {
    return store;
  }

  FileLocks locks() {
    return locks;
  }

  /** Has a resource closed with the file system, at once if that is closing already. */
  <T extends Closeable> T register(T resource) {
    synchronized (resources) {
      if (open) {
        resources.add(resource);
        return resource;
      }
    }
    ClosedFileSystemException closed = new ClosedFileSystemException();
    Failures.closeAfter(closed, resource);
    throw closed;
  }

  void unregister(Closeable resource) {
    synchronized (resources) {
      resources.remove(resource);
    }
  }

  public void close() throws IOException {
    synchronized (closeLock) {
      List<Closeable> steps;
      synchronized (resources) {
        if (!open) {
          return;
        }
        open = false;
        steps = new ArrayList<>(resources);
      }
      ImageUris.forget(this);
      try (mount) {
        closeAll(steps);
      } catch (IOException e) {
        throw Failures.of(location, e);
      }
    }
  }

  private static void closeAll(List<Closeable> resources) throws IOException {
    IOException failure = null;
    for (Closeable resource : resources) {
      try {
        resource.close();
      } catch (IOException e) {
        failure = Failures.first(failure, e);
      }
    }
    if (failure != null) {
      throw failure;
    }
  }
}
