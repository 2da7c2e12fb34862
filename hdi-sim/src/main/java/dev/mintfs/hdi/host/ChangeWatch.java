package dev.mintfs.hdi.host;

import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Tells whether an open file of the host has been written to, by any program, with one system call.
 *
 * <p>The host sets a file's time before it changes the bytes. So bytes that were read before the
 * time was found unchanged are the old ones. A clock that ticks coarsely could give a later write
 * the same time, so a watch on a file that was just written starts by waiting out the tick.
 */
final class ChangeWatch implements Closeable {
  /** More than a tick of the kernel's clock. */
  private static final long TICK_MILLIS = 20;

  /** The step of the coarsest file system. */
  private static final long COARSE_MILLIS = 2000;

  private final @Nullable Object key;
  private final long modified;

  /** The kernel's own writes to a device leave its time alone, but are counted. */
  private final @Nullable RandomAccessFile counters;

  private final long sectorsWritten;

  /** A path that leads to the file; null once there is none, when nobody can open it either. */
  private volatile @Nullable File name;

  /**
   * Starts a watch, before the first read.
   *
   * @param opened what the file was like when it had just been opened
   */
  ChangeWatch(Path path, BasicFileAttributes opened) throws IOException {
    key = opened.fileKey();
    name = path.toAbsolutePath().toFile();
    modified = opened.lastModifiedTime().toMillis();
    counters = opened.isOther() ? BlockDevice.openCounters(path) : null;
    sectorsWritten = counters == null ? 0 : BlockDevice.sectorsWritten(counters);
    awaitNextTick(opened.lastModifiedTime().toInstant());
  }

  boolean sawChange() throws IOException {
    if (counters != null && BlockDevice.sectorsWritten(counters) != sectorsWritten) {
      return true;
    }
    File file = name;
    if (file == null || file.lastModified() == modified) {
      return false;
    }
    // The name may lead to another file by now, or nowhere, which changes nothing in this one.
    BasicFileAttributes now = attributesIfOurs(file.toPath());
    if (now == null) {
      Path descriptor = findDescriptor();
      name = descriptor == null ? null : descriptor.toFile();
      now = descriptor == null ? null : attributesIfOurs(descriptor);
    }
    return now != null && now.lastModifiedTime().toMillis() != modified;
  }

  @Override
  public void close() throws IOException {
    if (counters != null) {
      counters.close();
    }
  }

  private @Nullable BasicFileAttributes attributesIfOurs(Path path) {
    try {
      BasicFileAttributes attributes = Files.readAttributes(path, BasicFileAttributes.class);
      return Objects.equals(key, attributes.fileKey()) ? attributes : null;
    } catch (IOException gone) {
      return null;
    }
  }

  private @Nullable Path findDescriptor() {
    try (DirectoryStream<Path> descriptors = Files.newDirectoryStream(Path.of("/proc/self/fd"))) {
      for (Path descriptor : descriptors) {
        if (attributesIfOurs(descriptor) != null) {
          return descriptor;
        }
      }
      return null;
    } catch (IOException notLinux) {
      return null;
    }
  }

  private static void awaitNextTick(Instant modified) {
    boolean wholeSecond = modified.equals(modified.truncatedTo(ChronoUnit.SECONDS));
    long tick = TICK_MILLIS + (wholeSecond ? COARSE_MILLIS : 0);
    long age = System.currentTimeMillis() - modified.toEpochMilli();
    if (age >= tick || age <= -tick) {
      return;
    }
    long end = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(tick - age);
    boolean interrupted = false;
    for (long left; (left = end - System.nanoTime()) > 0; ) {
      interrupted |= Thread.interrupted();
      LockSupport.parkNanos(left);
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
