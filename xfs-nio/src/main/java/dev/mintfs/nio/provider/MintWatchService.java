package dev.mintfs.nio.provider;

import dev.mintfs.nio.kernel.Watches;
import java.io.IOException;
import java.nio.file.ClosedWatchServiceException;
import java.nio.file.ProviderMismatchException;
import java.nio.file.StandardWatchEventKinds;
import java.nio.file.WatchEvent;
import java.nio.file.WatchKey;
import java.nio.file.WatchService;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Watches directories of one file system. It has no thread: the call that makes a change queues the
 * event before it returns.
 *
 * <p>Locks are taken in this order: the volume's, this service's, that of {@link Watches}, a key's.
 */
public final class MintWatchService implements WatchService {
  /** Stands in the queue of a closed service, to wake whoever waits. */
  private static final Object CLOSED = new Object();

  private final FileSystemState fileSystem;
  private final Watches watches;
  private final Map<Long, MintWatchKey> keys = new ConcurrentHashMap<>();
  private final BlockingQueue<Object> signalled = new LinkedBlockingQueue<>();
  private volatile boolean closed;

  private MintWatchService(FileSystemState fileSystem) {
    this.fileSystem = fileSystem;
    this.watches = fileSystem.mount().namespace().watches();
  }

  public static WatchService open(FileSystemState fileSystem) {
    return fileSystem.register(new MintWatchService(fileSystem));
  }

  static WatchKey register(
      WatchService watcher,
      MintPath directory,
      WatchEvent.Kind<?>[] events,
      WatchEvent.Modifier... modifiers)
      throws IOException {
    if (!(Objects.requireNonNull(watcher) instanceof MintWatchService service)
        || !service.fileSystem.equals(directory.state())) {
      throw new ProviderMismatchException(
          "the watch service is not one of " + directory.getFileSystem());
    }
    Set<WatchEvent.Kind<?>> kinds = kindsOf(events);
    for (WatchEvent.Modifier modifier : modifiers) {
      // How often to poll means nothing here. Its class need not be in the runtime.
      if (!modifier.getClass().getName().equals("com.sun.nio.file.SensitivityWatchEventModifier")) {
        throw new UnsupportedOperationException(modifier.name() + " is not supported");
      }
    }
    service.checkOpen();
    return directory
        .mount()
        .read(
            directory,
            () -> service.watch(directory, directory.lookUp(true).directory().node(), kinds));
  }

  @Override
  public @Nullable WatchKey poll() {
    checkOpen();
    return handOut(signalled.poll());
  }

  @Override
  public @Nullable WatchKey poll(long timeout, TimeUnit unit) throws InterruptedException {
    checkOpen();
    return handOut(signalled.poll(timeout, unit));
  }

  @Override
  public WatchKey take() throws InterruptedException {
    checkOpen();
    return Objects.requireNonNull(handOut(signalled.take()));
  }

  @Override
  public synchronized void close() {
    if (!closed) {
      closed = true;
      keys.values().forEach(this::cancel);
      signalled.clear();
      signalled.add(CLOSED);
      fileSystem.unregister(this);
    }
  }

  void signal(MintWatchKey key) {
    signalled.add(key);
  }

  synchronized void cancel(MintWatchKey key) {
    watches.remove(key.node(), key);
    forget(key);
  }

  void forget(MintWatchKey key) {
    key.invalidate();
    keys.remove(key.node(), key);
  }

  /** A directory has one key, by whichever path it is registered. */
  private synchronized WatchKey watch(MintPath path, long node, Set<WatchEvent.Kind<?>> kinds)
      throws IOException {
    checkOpen();
    MintWatchKey key = keys.get(node);
    if (key == null) {
      key = new MintWatchKey(this, path, node);
      watches.add(node, key);
      keys.put(node, key);
    }
    key.want(kinds);
    return key;
  }

  private @Nullable WatchKey handOut(@Nullable Object next) {
    if (CLOSED.equals(next)) {
      signalled.add(CLOSED); // For the next thread that waits.
    }
    checkOpen();
    return (WatchKey) next;
  }

  private void checkOpen() {
    if (closed) {
      throw new ClosedWatchServiceException();
    }
  }

  private static Set<WatchEvent.Kind<?>> kindsOf(WatchEvent.Kind<?>[] events) {
    Set<WatchEvent.Kind<?>> kinds = new HashSet<>();
    for (WatchEvent.Kind<?> kind : events) {
      if (MintWatchKey.KINDS.containsValue(Objects.requireNonNull(kind))) {
        kinds.add(kind);
      } else if (!kind.equals(StandardWatchEventKinds.OVERFLOW)) {
        throw new UnsupportedOperationException(kind.name() + " is not supported");
      }
    }
    if (kinds.isEmpty()) {
      throw new IllegalArgumentException("there is no kind of event to watch for");
    }
    return kinds;
  }
}
