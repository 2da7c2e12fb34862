package dev.mintfs.cli.mount;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.xfs.Feature;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeoutException;

/** One mount, from its start until the kernel can no longer reach the volume. */
final class Session {
  /** How long a change may wait in the cache. The host's {@code sync} does not reach FUSE. */
  static final Duration SYNC_INTERVAL = Duration.ofSeconds(5);

  /** How long to wait for libfuse, which cannot be woken once its mount has been detached. */
  private static final int UNMOUNT_SECONDS = 5;

  private static final int WAKE_MILLIS = 1000;

  private final MintFileSystem fileSystem;
  private final Callbacks callbacks;
  private final Duration syncInterval;

  Session(MintFileSystem fileSystem, Clock clock, Complaints complaints, Duration syncInterval)
      throws IOException {
    this.syncInterval = syncInterval;
    this.fileSystem = fileSystem;
    // Java 24 and later warn of sun.misc.Unsafe, which jffi can do without.
    System.setProperty("jffi.unsafe.disabled", "true");
    try {
      callbacks = new Callbacks(fileSystem, clock, complaints);
    } catch (LinkageError e) {
      throw FuseInstallation.unloadable(e);
    }
  }

  /** Serves the volume until it is unmounted or {@code end} opens. The caller then closes it. */
  void run(Path image, Path directory, CountDownLatch end, Runnable onMounted) throws IOException {
    // libfuse changes the working directory, so no relative path is good after this.
    List<String> arguments =
        List.of("mintfs", "-f", "-s", "-o", options(image.toRealPath()), directory.toString());
    FutureTask<Boolean> loop =
        new FutureTask<>(() -> callbacks.serve(arguments, onMounted)) {
          @Override
          protected void done() {
            end.countDown();
          }
        };
    start("mintfs-fuse", loop);
    try {
      try {
        while (!end.await(syncInterval.toNanos(), NANOSECONDS)) {
          if (callbacks.isUnsettled()) {
            wake(directory).join(WAKE_MILLIS);
          }
          callbacks.sync();
        }
        callbacks.detach();
      } finally {
        awaitUnmount(loop, directory);
        callbacks.finish();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted");
    }
  }

  /** libfuse unmounts lazily, so programs that still use the mount cannot hold it up. */
  private static void awaitUnmount(FutureTask<Boolean> loop, Path directory)
      throws IOException, InterruptedException {
    if (!loop.isDone()) {
      wake(directory);
    }
    try {
      if (!loop.get(UNMOUNT_SECONDS, SECONDS)) {
        throw new IOException("FUSE could not mount it on " + directory);
      }
    } catch (ExecutionException e) {
      throw new IOException("FUSE failed: " + e.getCause(), e);
    } catch (TimeoutException e) {
      // After 'umount -l' no request can be sent. The end of the process cuts the connection.
    }
  }

  /** The loop sleeps until a request comes, and the kernel never caches the answer to this one. */
  private static Thread wake(Path directory) {
    return start("mintfs-wake", () -> directory.toFile().getTotalSpace());
  }

  private String options(Path image) {
    // libfuse gives the kernel one inode for each name and spelling. What the kernel remembers
    // under one would be stale after a change through another.
    boolean spellings = fileSystem.capabilities().has(Feature.IGNORES_CASE);
    boolean aliases = spellings || fileSystem.capabilities().has(Feature.HARD_LINKS);
    boolean changing = !fileSystem.isReadOnly();
    return (changing ? "rw" : "ro")
        + ",use_ino"
        + (FuseInstallation.isMac() ? "" : ",big_writes,subtype=mintfs")
        + (changing && aliases ? ",attr_timeout=0" : "")
        + (changing && spellings ? ",entry_timeout=0" : "")
        + ",fsname="
        + image.toString().replace("\\", "\\\\").replace(",", "\\,");
  }

  private static Thread start(String name, Runnable work) {
    Thread thread = new Thread(work, name);
    thread.setDaemon(true);
    thread.start();
    return thread;
  }
}
