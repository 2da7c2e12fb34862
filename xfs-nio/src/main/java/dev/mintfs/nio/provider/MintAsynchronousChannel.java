package dev.mintfs.nio.provider;

import dev.mintfs.nio.kernel.Failures;
import dev.mintfs.nio.kernel.Mount;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.AsynchronousCloseException;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.CompletionHandler;
import java.nio.channels.FileLock;
import java.nio.channels.NonReadableChannelException;
import java.nio.channels.NonWritableChannelException;
import java.nio.channels.ShutdownChannelGroupException;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/**
 * Runs a channel's positional operations on an executor. An operation and its handler are one task,
 * so whatever the executor has accepted gets its answer, also after a shutdown.
 */
public final class MintAsynchronousChannel extends AsynchronousFileChannel {
  private final MintFileChannel channel;
  private final OpenFlags flags;
  private final Executor executor;

  public MintAsynchronousChannel(
      MintFileChannel channel, OpenFlags flags, @Nullable Executor executor) {
    this.channel = channel;
    this.flags = flags;
    this.executor = executor == null ? DefaultPool.THREADS : executor;
  }

  @Override
  public long size() throws IOException {
    return channel.size();
  }

  @Override
  public AsynchronousFileChannel truncate(long size) throws IOException {
    channel.truncate(size);
    return this;
  }

  @Override
  public void force(boolean metaData) throws IOException {
    channel.force(metaData);
  }

  @Override
  public FileLock tryLock(long position, long size, boolean shared) throws IOException {
    return channel.lockFor(this, position, size, shared);
  }

  @Override
  public Future<FileLock> lock(long position, long size, boolean shared) {
    try {
      return CompletableFuture.completedFuture(tryLock(position, size, shared));
    } catch (IOException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  @Override
  public <A> void lock(
      long position,
      long size,
      boolean shared,
      A attachment,
      CompletionHandler<FileLock, ? super A> handler) {
    Objects.requireNonNull(handler);
    try {
      FileLock lock = tryLock(position, size, shared);
      try {
        executor.execute(() -> handler.completed(lock, attachment));
      } catch (RejectedExecutionException e) {
        Failures.closeAfter(e, lock::release);
        throw e;
      }
    } catch (IOException e) {
      fail(e, attachment, handler);
    }
  }

  @Override
  public Future<Integer> read(ByteBuffer buffer, long position) {
    return start(buffer, reading(buffer, position));
  }

  @Override
  public <A> void read(
      ByteBuffer buffer,
      long position,
      A attachment,
      CompletionHandler<Integer, ? super A> handler) {
    start(reading(buffer, position), attachment, Objects.requireNonNull(handler));
  }

  @Override
  public Future<Integer> write(ByteBuffer buffer, long position) {
    return start(buffer, writing(buffer, position));
  }

  @Override
  public <A> void write(
      ByteBuffer buffer,
      long position,
      A attachment,
      CompletionHandler<Integer, ? super A> handler) {
    start(writing(buffer, position), attachment, Objects.requireNonNull(handler));
  }

  @Override
  public boolean isOpen() {
    return channel.isOpen();
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }

  private Mount.Operation<Integer> reading(ByteBuffer buffer, long position) {
    MintFileChannel.checkNotNegative(position);
    if (!flags.read) {
      throw new NonReadableChannelException();
    }
    if (buffer.isReadOnly()) {
      throw new IllegalArgumentException("cannot read into a read-only buffer");
    }
    return () -> channel.read(buffer, position);
  }

  private Mount.Operation<Integer> writing(ByteBuffer buffer, long position) {
    Objects.requireNonNull(buffer);
    MintFileChannel.checkNotNegative(position);
    if (!flags.write) {
      throw new NonWritableChannelException();
    }
    return () -> channel.write(buffer, position);
  }

  private Future<Integer> start(ByteBuffer buffer, Mount.Operation<Integer> transfer) {
    if (!isOpen()) {
      return CompletableFuture.failedFuture(new ClosedChannelException());
    }
    if (!buffer.hasRemaining()) {
      return CompletableFuture.completedFuture(0);
    }
    Result result = new Result();
    start(transfer, this, result);
    return result;
  }

  private <A> void start(
      Mount.Operation<Integer> transfer,
      A attachment,
      CompletionHandler<Integer, ? super A> handler) {
    if (!isOpen()) {
      fail(new ClosedChannelException(), attachment, handler);
      return;
    }
    executor.execute(
        () -> {
          int count;
          try {
            count = transfer.run();
          } catch (ClosedChannelException e) {
            handler.failed(new AsynchronousCloseException(), attachment);
            return;
          } catch (IOException | RuntimeException | Error e) {
            handler.failed(e, attachment);
            return;
          }
          handler.completed(count, attachment);
        });
  }

  private <A> void fail(
      IOException failure, A attachment, CompletionHandler<?, ? super A> handler) {
    try {
      executor.execute(() -> handler.failed(failure, attachment));
    } catch (RejectedExecutionException e) {
      throw (ShutdownChannelGroupException) new ShutdownChannelGroupException().initCause(e);
    }
  }

  /** As on the host, cancelling it with an interrupt closes the channel. */
  private final class Result extends CompletableFuture<Integer>
      implements CompletionHandler<Integer, Object> {
    @Override
    public void completed(Integer count, Object attachment) {
      complete(count);
    }

    @Override
    public void failed(Throwable failure, Object attachment) {
      completeExceptionally(failure);
    }

    @Override
    public boolean cancel(boolean interrupt) {
      boolean cancelled = super.cancel(interrupt);
      if (cancelled && interrupt) {
        try {
          close();
        } catch (IOException e) {
          // The channel is closed all the same, and the file system's close reports what is lost.
        }
      }
      return cancelled;
    }
  }

  /** Grows as needed, since a handler may block. Idle threads end, and none keeps the JVM alive. */
  private static final class DefaultPool {
    static final Executor THREADS =
        Executors.newCachedThreadPool(
            task -> {
              Thread thread = new Thread(task, "mintfs-channel");
              thread.setDaemon(true);
              return thread;
            });
  }
}
