package dev.mintfs.hdi.host;

import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * A file of any other provider. Its channel may close on an interrupt and has one position, so all
 * calls go through a thread that nobody else knows.
 */
final class ProviderFile implements ByteStore {
  private static final int IDLE_SECONDS = 1;

  private final SeekableByteChannel channel;
  private final ThreadPoolExecutor worker =
      new ThreadPoolExecutor(
          1, 1, IDLE_SECONDS, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), ProviderFile::daemon);

  ProviderFile(Path path, boolean writable) throws IOException {
    channel = Files.newByteChannel(path, writable ? Set.of(READ, WRITE) : Set.of(READ));
    worker.allowCoreThreadTimeOut(true);
  }

  @Override
  public long size() throws IOException {
    return call(channel::size);
  }

  @Override
  public void read(long position, ByteBuffer buffer) throws IOException {
    call(
        () -> {
          channel.position(position);
          while (buffer.hasRemaining()) {
            if (channel.read(buffer) < 0) {
              throw new EOFException("the file ends before byte " + channel.position());
            }
          }
          return buffer;
        });
  }

  @Override
  public void write(long position, ByteBuffer buffer) throws IOException {
    call(
        () -> {
          channel.position(position);
          while (buffer.hasRemaining()) {
            channel.write(buffer);
          }
          return buffer;
        });
  }

  @Override
  public void truncate(long size) throws IOException {
    call(() -> channel.truncate(size));
  }

  @Override
  public void force() throws IOException {
    if (channel instanceof FileChannel file) {
      call(
          () -> {
            file.force(false);
            return file;
          });
    }
  }

  @Override
  public void close() throws IOException {
    try {
      call(
          () -> {
            channel.close();
            return channel;
          });
    } finally {
      worker.shutdown();
    }
  }

  private <T> T call(Callable<T> task) throws IOException {
    try {
      return LocalFile.await(worker.submit(task));
    } catch (RejectedExecutionException e) {
      throw new ClosedChannelException();
    }
  }

  private static Thread daemon(Runnable task) {
    Thread thread = new Thread(task, "mintfs-image");
    thread.setDaemon(true);
    return thread;
  }
}
