package dev.mintfs.nio.provider;

import static java.nio.file.StandardWatchEventKinds.ENTRY_CREATE;
import static java.nio.file.StandardWatchEventKinds.ENTRY_DELETE;
import static java.nio.file.StandardWatchEventKinds.ENTRY_MODIFY;
import static java.nio.file.StandardWatchEventKinds.OVERFLOW;

import dev.mintfs.nio.kernel.Watches;
import dev.mintfs.nio.kernel.Watches.Change;
import java.nio.file.Path;
import java.nio.file.WatchEvent;
import java.nio.file.WatchKey;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One directory's registration with a {@link MintWatchService}, and its pending events. */
final class MintWatchKey implements WatchKey, Watches.Observer {
  static final Map<Change, WatchEvent.Kind<Path>> KINDS =
      Map.of(
          Change.ADDED, ENTRY_CREATE, Change.REMOVED, ENTRY_DELETE, Change.MODIFIED, ENTRY_MODIFY);

  /** The most events that wait, as on Linux. Further ones only count as an overflow. */
  private static final int CAPACITY = 512;

  private final MintWatchService service;
  private final MintPath directory;
  private final long node;

  // All guarded by this.
  private Set<WatchEvent.Kind<?>> wanted = Set.of();
  private List<WatchEvent<?>> pending = new ArrayList<>();
  private final Map<String, Event<?>> latest = new HashMap<>();
  private boolean signalled;
  private boolean valid = true;

  MintWatchKey(MintWatchService service, MintPath directory, long node) {
    this.service = service;
    this.directory = directory;
    this.node = node;
  }

  long node() {
    return node;
  }

  synchronized void want(Set<WatchEvent.Kind<?>> kinds) {
    wanted = kinds;
  }

  synchronized void invalidate() {
    valid = false;
  }

  @Override
  public synchronized void saw(Change change, String name) {
    WatchEvent.Kind<Path> kind = Objects.requireNonNull(KINDS.get(change));
    if (!wanted.contains(kind)) {
      return;
    }
    Event<?> earlier = latest.get(name);
    if (pending.size() > CAPACITY) {
      ((Event<?>) pending.get(CAPACITY)).count++;
    } else if (earlier != null && earlier.kind.equals(kind)) {
      earlier.count++;
    } else if (pending.size() == CAPACITY) {
      pending.add(new Event<>(OVERFLOW, null));
    } else {
      Event<Path> event = new Event<>(kind, MintPath.parse(directory.state(), name));
      pending.add(event);
      latest.put(name, event);
    }
    signal();
  }

  @Override
  public synchronized void ended() {
    service.forget(this);
    signal();
  }

  @Override
  public synchronized boolean isValid() {
    return valid;
  }

  @Override
  public synchronized List<WatchEvent<?>> pollEvents() {
    List<WatchEvent<?>> events = pending;
    pending = new ArrayList<>();
    latest.clear();
    return events;
  }

  @Override
  public synchronized boolean reset() {
    if (valid && signalled) {
      signalled = false;
      if (!pending.isEmpty()) {
        signal();
      }
    }
    return valid;
  }

  @Override
  public void cancel() {
    service.cancel(this);
  }

  @Override
  public Path watchable() {
    return directory;
  }

  private void signal() {
    if (!signalled) {
      signalled = true;
      service.signal(this);
    }
  }

  /** No longer changes once it has been handed out. */
  private static final class Event<T> implements WatchEvent<T> {
    private final Kind<T> kind;
    private final @Nullable T context;
    private long count = 1;

    Event(Kind<T> kind, @Nullable T context) {
      this.kind = kind;
      this.context = context;
    }

    @Override
    public Kind<T> kind() {
      return kind;
    }

    @Override
    public int count() {
      return (int) Math.min(count, Integer.MAX_VALUE);
    }

    @Override
    public @Nullable T context() {
      return context;
    }

    @Override
    public String toString() {
      return context == null ? kind.name() : kind.name() + " " + context;
    }
  }
}
