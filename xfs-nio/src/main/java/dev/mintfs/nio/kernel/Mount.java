package dev.mintfs.nio.kernel;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.xfs.Capabilities;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.Volume;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.ClosedFileSystemException;
import java.nio.file.FileSystemException;
import java.nio.file.ReadOnlyFileSystemException;
import java.time.Clock;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A mounted volume and its lock. Readers run in parallel; a change or a sync runs alone.
 *
 * <p>A node number is good only while the lock is held, because a removed node's number is used
 * again. Whoever needs it for longer {@linkplain #hold holds} the node.
 *
 * <p>Each call takes the file to blame, and fails with the JDK's exception types.
 */
public final class Mount implements Closeable {
  private final HeldDrive drive;
  private final Volume volume;
  private final Capabilities capabilities;
  private final VolumeLock lock = new VolumeLock();
  private final OpenNodes open = new OpenNodes();
  private final Namespace namespace;
  private final boolean readOnly;
  private final boolean writeThrough;

  /** Guarded by {@link #lock}. */
  private boolean unmounted;

  /** Counts changes, so that a reader can tell that what it saw still holds. Guarded likewise. */
  private long version;

  /** Stands before the first change, and is gone once that has been let in. Guarded likewise. */
  private @Nullable Action gate;

  private @Nullable Stage stage;

  private boolean timed;

  /** The thread that is about to sync what the driver holds back. Guarded likewise. */
  private @Nullable Thread timer;

  Mount(HeldDrive drive, Volume volume, Clock clock) {
    this.drive = drive;
    this.volume = volume;
    this.capabilities = volume.capabilities();
    this.namespace = new Namespace(volume, clock, open, lock);
    this.readOnly = drive.di().isWriteProtected() || !capabilities.has(Feature.WRITE);
    this.writeThrough = !drive.di().isWriteBack();
  }

  public Volume volume() {
    return volume;
  }

  public Namespace namespace() {
    return namespace;
  }

  public HeldDrive drive() {
    return drive;
  }

  public boolean has(Feature feature) {
    return capabilities.has(feature);
  }

  public boolean isReadOnly() {
    return readOnly;
  }

  /** Says why the volume is read-only, given that it is. */
  public MintException whyReadOnly() {
    String reason = drive.di().isWriteProtected() ? null : volume.readOnlyReason().orElse(null);
    return reason == null ? drive.whyReadOnly() : new MintException(ErrorCode.EROFS, reason);
  }

  /** Has changes that the driver holds back synced in time. Comes before other threads know it. */
  public void syncInBackground() {
    timed = true;
  }

  /** Has the volume checked before its first change. Comes before other threads know the mount. */
  public void guardWith(Action writeGate) {
    gate = writeGate;
  }

  /** Says where changes can be rehearsed. Comes before other threads know the mount. */
  public void rehearseOn(Stage twin) {
    stage = twin;
  }

  /** Tries a large change on a twin of the volume as it is now, so that a failure costs nothing. */
  public void rehearse(Object file, Scene scene) throws IOException {
    lock.lockToWrite();
    try {
      apply(file, this::flush);
      Objects.requireNonNull(stage).play(scene);
    } finally {
      lock.unlockWrite();
    }
  }

  /** Returns a number that differs after any change. The caller has the lock. */
  long version() {
    return version;
  }

  /** Returns a mark of the present, for {@link #isUnchangedSince}. The caller has the lock. */
  public long mark() {
    return lock.mark();
  }

  /** Returns whether what was seen at a {@link #mark} surely still holds. This takes no lock. */
  public boolean isUnchangedSince(long mark) {
    return lock.isUnchangedSince(mark);
  }

  public <T> T read(Object file, Operation<T> operation) throws FileSystemException {
    lock.lockToRead();
    try {
      checkMounted();
      return operation.run();
    } catch (IOException e) {
      throw Failures.of(file, noticed(e));
    } finally {
      lock.unlockRead();
    }
  }

  public <T> T change(Object file, Operation<T> operation) throws FileSystemException {
    return change(file, operation, writeThrough);
  }

  /** Makes a part of a larger change. Writing through is left to the last part. */
  public <T> T step(Object file, Operation<T> operation) throws FileSystemException {
    return change(file, operation, false);
  }

  private <T> T change(Object file, Operation<T> operation, boolean flush)
      throws FileSystemException {
    lock.lockToWrite();
    try {
      checkMounted();
      if (readOnly) {
        throw new ReadOnlyFileSystemException();
      }
      if (namespace.isHalfChanged()) {
        throw new MintException(
            ErrorCode.EROFS,
            "read-only since a rename or removal failed: close the volume and run check --repair");
      }
      if (gate != null) {
        gate.run();
        gate = null;
      }
      version++;
      T result = operation.run();
      if (flush) {
        flush();
      }
      if (timed && timer == null && volume.holdsChanges()) {
        timer = new Timer();
        timer.start();
      }
      return result;
    } catch (IOException e) {
      throw Failures.of(file, noticed(e));
    } finally {
      lock.unlockWrite();
    }
  }

  /** Makes a change that has no result. */
  public void apply(Object file, Action action) throws FileSystemException {
    change(
        file,
        () -> {
          action.run();
          return true;
        });
  }

  /** Writes all changes, and with {@code force} waits until the hardware has them. */
  public void sync(Object file, boolean force) throws FileSystemException {
    lock.lockToWrite();
    try {
      checkMounted();
      if (!readOnly) {
        flush();
        if (force) {
          drive.force();
        }
      }
    } catch (IOException e) {
      throw Failures.of(file, noticed(e));
    } finally {
      lock.unlockWrite();
    }
  }

  /**
   * Keeps an entry's node usable until {@link #drop}, whatever becomes of its names. The caller has
   * had the lock since the lookup, or holds the node already.
   */
  public ResolvedName hold(ResolvedName entry) {
    open.hold(entry.node());
    return entry;
  }

  /** Undoes one {@link #hold}. The caller does not have the read lock. */
  public void drop(ResolvedName entry) throws FileSystemException {
    if (!open.drop(entry.node())) {
      return;
    }
    lock.lockToWrite();
    try {
      // What a half-changed volume does not release now, closing does.
      if (!unmounted && !namespace.isHalfChanged()) {
        apply(entry, () -> release(entry.node()));
      }
    } finally {
      lock.unlockWrite();
    }
  }

  OpenNodes openNodes() {
    return open;
  }

  boolean isHeld(long node) {
    return open.isHeld(node);
  }

  public boolean isOrphan(long node) {
    return open.isOrphan(node);
  }

  /** Syncs, unmounts and frees the drive. Every step is taken, and the first failure is thrown. */
  @Override
  public void close() throws IOException {
    lock.lockToWrite();
    try (drive) {
      unmounted = true;
      if (timer != null) {
        timer.interrupt();
      }
      IOException failure = null;
      for (long orphan : open.orphans()) {
        failure = attempt(failure, () -> release(orphan));
      }
      failure = attempt(failure, this::lastFlush);
      failure = attempt(failure, volume::unmount);
      if (failure != null) {
        throw failure;
      }
    } finally {
      lock.unlockWrite();
    }
  }

  /** Flushes, with one more try because nobody can retry after this. */
  private void lastFlush() throws IOException {
    if (readOnly) {
      return;
    }
    try {
      flush();
    } catch (IOException e) {
      try {
        flush();
      } catch (IOException again) {
        // A volume that lacks some of its changes must not be marked as clean.
        Failures.closeAfter(e, drive::abandon);
      }
      throw e;
    }
  }

  private void release(long node) throws IOException {
    if (open.removeOrphan(node)) {
      volume.release(node);
    }
  }

  private void flush() throws IOException {
    volume.sync();
    drive.sync();
  }

  /** Returns a failure. After a change of the medium, only the driver answers, and so refuses. */
  IOException noticed(IOException failure) {
    if (Failures.coded(failure).code() == ErrorCode.ECHMEDIA) {
      lock.voidMarks();
    }
    return failure;
  }

  private void checkMounted() {
    if (unmounted) {
      throw new ClosedFileSystemException();
    }
  }

  private static @Nullable IOException attempt(@Nullable IOException earlier, Action step) {
    try {
      step.run();
      return earlier;
    } catch (IOException e) {
      return Failures.first(earlier, e);
    }
  }

  /** Mounts a twin of a volume, whose changes are thrown away. */
  @FunctionalInterface
  public interface Stage {
    void play(Scene scene) throws IOException;
  }

  /** Work on a twin. */
  @FunctionalInterface
  public interface Scene {
    void run(Mount twin) throws IOException;
  }

  /** Syncs the driver once, after a while. */
  private final class Timer extends Thread {
    private static final long DELAY_MILLIS = 4000;

    Timer() {
      super("mintfs-commit");
      setDaemon(true);
    }

    @Override
    public void run() {
      try {
        sleep(DELAY_MILLIS);
      } catch (InterruptedException closed) {
        return;
      }
      lock.lockToWrite();
      try {
        timer = null;
        if (!unmounted) {
          volume.sync();
        }
      } catch (IOException e) {
        // The changes stay where they are, and the next sync tries again and reports.
      } finally {
        lock.unlockWrite();
      }
    }
  }

  /** Work under the lock. */
  @FunctionalInterface
  public interface Operation<T> {
    T run() throws IOException;
  }

  /** Work under the lock that has no result. */
  @FunctionalInterface
  public interface Action {
    void run() throws IOException;
  }
}
