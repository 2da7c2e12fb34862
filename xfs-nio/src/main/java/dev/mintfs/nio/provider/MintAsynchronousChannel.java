package dev.mintfs.nio.provider;

import dev.mintfs.nio.kernel.Mount;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.channels.CompletionHandler;
import java.nio.channels.FileLock;
import java.nio.channels.NonReadableChannelException;
import java.nio.channels.NonWritableChannelException;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/** Runs a channel's positional operations on an executor. */
public final class MintAsynchronousChannel extends AsynchronousFileChannel {
  private final MintFileChannel channel;
  private final OpenFlags flags;
  private final Executor executor;

  public MintAsynchronousChannel(MintFileChannel channel, OpenFlags flags, Executor executor) {
    this.channel = channel;
    this.flags = flags;
    this.executor = executor;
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
  public CompletableFuture<FileLock> lock(long position, long size, boolean shared) {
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
    deliver(lock(position, size, shared), attachment, handler);
  }

  @Override
  public CompletableFuture<Integer> read(ByteBuffer buffer, long position) {
    MintFileChannel.checkNotNegative(position);
    if (buffer.isReadOnly()) {
      throw new IllegalArgumentException("cannot read into a read-only buffer");
    }
    if (!flags.read) {
      throw new NonReadableChannelException();
    }
    return start(() -> channel.read(buffer, position));
  }

  @Override
  public <A> void read(
      ByteBuffer buffer,
      long position,
      A attachment,
      CompletionHandler<Integer, ? super A> handler) {
    Objects.requireNonNull(handler);
    deliver(read(buffer, position), attachment, handler);
  }

  @Override
  public CompletableFuture<Integer> write(ByteBuffer buffer, long position) {
    Objects.requireNonNull(buffer);
    MintFileChannel.checkNotNegative(position);
    if (!flags.write) {
      throw new NonWritableChannelException();
    }
    return start(() -> channel.write(buffer, position));
  }

  @Override
  public <A> void write(
      ByteBuffer buffer,
      long position,
      A attachment,
      CompletionHandler<Integer, ? super A> handler) {
    Objects.requireNonNull(handler);
    deliver(write(buffer, position), attachment, handler);
  }

  @Override
  public boolean isOpen() {
    return channel.isOpen();
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }

  private CompletableFuture<Integer> start(Mount.Operation<Integer> transfer) {
    CompletableFuture<Integer> result = new CompletableFuture<>();
    executor.execute(
        () -> {
          try {
            result.complete(transfer.run());
          } catch (IOException | RuntimeException e) {
            result.completeExceptionally(e);
          }
        });
    return result;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The handler takes both outcomes.
  private <V, A> void deliver(
      CompletableFuture<V> result, A attachment, CompletionHandler<V, ? super A> handler) {
    result.whenCompleteAsync(
        (value, failure) -> {
          if (failure == null) {
            handler.completed(value, attachment);
          } else {
            handler.failed(failure, attachment);
          }
        },
        executor);
  }
}
