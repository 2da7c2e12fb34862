package dev.mintfs.hdi.host;

import java.io.EOFException;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.file.FileSystems;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.AbstractExecutorService;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A file or device of the operating system.
 *
 * <p>An interrupt closes a {@code FileChannel} for every thread. An asynchronous channel whose
 * tasks run in the calling thread makes the same positional system calls, and ignores interrupts.
 */
final class LocalFile implements ByteStore {
  static final boolean WINDOWS = File.separatorChar == '\\';

  /** The JDK copies a heap buffer through a direct one as large, which each thread then keeps. */
  private static final int HEAP_CHUNK = 256 << 10;

  /** On Windows the executor hosts the threads of a completion port, so it needs real ones. */
  private static final @Nullable ExecutorService EXECUTOR = WINDOWS ? null : new CallingThread();

  private final AsynchronousFileChannel channel;
  private volatile @Nullable IOException failedForce;

  LocalFile(Path path, OpenOption... options) throws IOException {
    channel = AsynchronousFileChannel.open(path, Set.of(options), EXECUTOR);
  }

  static boolean serves(Path path) {
    return path.getFileSystem().equals(FileSystems.getDefault());
  }

  /** Waits for a transfer through any interrupt, which stays set. */
  static <T> T await(Future<T> transfer) throws IOException {
    boolean interrupted = false;
    try {
      while (true) {
        try {
          return transfer.get();
        } catch (InterruptedException e) {
          interrupted = true;
        }
      }
    } catch (ExecutionException e) {
      throw e.getCause() instanceof IOException cause ? cause : new IOException(e.getCause());
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /**
   * Takes the lock that keeps writers in other processes out, until the file is closed. Windows
   * would keep readers out of a locked range too, so there it lies beyond any data.
   */
  boolean tryLock() throws IOException {
    long start = WINDOWS ? Long.MAX_VALUE - 1 : 0;
    return channel.tryLock(start, Long.MAX_VALUE - start, false) != null;
  }

  @Override
  public long size() throws IOException {
    return channel.size();
  }

  @Override
  public void read(long position, ByteBuffer buffer) throws IOException {
    transfer(position, buffer, false);
  }

  @Override
  public void write(long position, ByteBuffer buffer) throws IOException {
    transfer(position, buffer, true);
  }

  @Override
  public void truncate(long size) throws IOException {
    channel.truncate(size);
  }

  /** A kernel may drop the data that it failed to store, so a later success would be a lie. */
  @Override
  public void force() throws IOException {
    IOException earlier = failedForce;
    if (earlier != null) {
      throw new IOException("earlier writes may be lost: " + earlier.getMessage(), earlier);
    }
    try {
      channel.force(false);
    } catch (IOException e) {
      failedForce = e;
      throw e;
    }
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }

  private void transfer(long position, ByteBuffer buffer, boolean write) throws IOException {
    int end = buffer.limit();
    try {
      while (buffer.position() < end) {
        if (!buffer.isDirect()) {
          buffer.limit(buffer.position() + Math.min(HEAP_CHUNK, end - buffer.position()));
        }
        int count = await(write ? channel.write(buffer, position) : channel.read(buffer, position));
        if (count <= 0) {
          throw new EOFException("the file ends before byte " + position);
        }
        position += count;
      }
    } finally {
      buffer.limit(end);
    }
  }

  private static final class CallingThread extends AbstractExecutorService {
    @Override
    public void execute(Runnable task) {
      task.run();
    }

    @Override
    public void shutdown() {}

    @Override
    public List<Runnable> shutdownNow() {
      return List.of();
    }

    @Override
    public boolean isShutdown() {
      return false;
    }

    @Override
    public boolean isTerminated() {
      return false;
    }

    @Override
    public boolean awaitTermination(long timeout, TimeUnit unit) {
      return false;
    }
  }
}
