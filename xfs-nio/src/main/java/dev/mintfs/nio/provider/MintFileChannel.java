package dev.mintfs.nio.provider;

import dev.mintfs.nio.kernel.Failures;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.MappedByteBuffer;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.channels.Channels;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.FileLockInterruptionException;
import java.nio.channels.NonReadableChannelException;
import java.nio.channels.NonWritableChannelException;
import java.nio.channels.ReadableByteChannel;
import java.nio.channels.WritableByteChannel;
import java.nio.file.attribute.FileAttribute;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The channel of an {@link OpenFile}.
 *
 * <p>An interrupt is noticed between operations and closes this channel alone. The usual {@code
 * begin()} would close it from the interrupting thread, which would then wait for the volume's lock
 * while it blocks the thread that has it.
 */
public final class MintFileChannel extends FileChannel {
  private static final int TRANSFER_BYTES = 256 << 10;

  private final OpenFile file;
  private final OpenFlags flags;
  private final boolean interruptible;

  /** Guards {@link #position}. It is taken before the volume's lock. */
  private final Object positionLock = new Object();

  private long position;

  private MintFileChannel(OpenFile file, boolean interruptible) {
    this.file = file;
    this.flags = file.flags();
    this.interruptible = interruptible;
  }

  public static MintFileChannel open(
      MintPath path, OpenFlags flags, boolean interruptible, FileAttribute<?>... attributes)
      throws IOException {
    OpenFile file = OpenFile.open(path, flags, attributes);
    return path.state().register(new MintFileChannel(file, interruptible));
  }

  /** Opens a stream, which no interrupt closes. */
  public static InputStream openStream(MintPath path, OpenFlags flags) throws IOException {
    MintFileChannel channel = open(path, flags, false);
    try {
      channel.file.checkRegular();
    } catch (IOException e) {
      Failures.closeAfter(e, channel);
      throw e;
    }
    return Channels.newInputStream(channel);
  }

  public OpenFile file() throws IOException {
    checkOpen();
    return file;
  }

  @Override
  public int read(ByteBuffer buffer) throws IOException {
    return (int) read(new ByteBuffer[] {buffer}, 0, 1);
  }

  @Override
  public long read(ByteBuffer[] buffers, int offset, int length) throws IOException {
    ByteBuffer[] chosen = choose(buffers, offset, length);
    checkReadable(chosen);
    synchronized (positionLock) {
      long count = file.read(position, chosen);
      position += Math.max(count, 0);
      return count;
    }
  }

  @Override
  public int read(ByteBuffer buffer, long at) throws IOException {
    checkNotNegative(at);
    checkReadable(buffer);
    return (int) file.read(at, buffer);
  }

  @Override
  public int write(ByteBuffer buffer) throws IOException {
    return (int) write(new ByteBuffer[] {buffer}, 0, 1);
  }

  @Override
  public long write(ByteBuffer[] buffers, int offset, int length) throws IOException {
    ByteBuffer[] chosen = choose(buffers, offset, length);
    checkWritable();
    synchronized (positionLock) {
      long count = file.write(flags.append ? -1 : position, chosen);
      position += count;
      return count;
    }
  }

  @Override
  public int write(ByteBuffer buffer, long at) throws IOException {
    Objects.requireNonNull(buffer);
    checkNotNegative(at);
    checkWritable();
    return (int) file.write(flags.append ? -1 : at, buffer);
  }

  @Override
  public long position() throws IOException {
    checkOpen();
    synchronized (positionLock) {
      return flags.append ? size() : position;
    }
  }

  @Override
  public FileChannel position(long newPosition) throws IOException {
    checkOpen();
    checkNotNegative(newPosition);
    synchronized (positionLock) {
      position = newPosition;
    }
    return this;
  }

  @Override
  public long size() throws IOException {
    return file().size();
  }

  @Override
  public FileChannel truncate(long size) throws IOException {
    checkOpen();
    checkNotNegative(size);
    checkWritable();
    synchronized (positionLock) {
      file.cut(size);
      position = Math.min(position, size);
    }
    return this;
  }

  @Override
  public void force(boolean metaData) throws IOException {
    file().force();
  }

  @Override
  public long transferTo(long at, long count, WritableByteChannel target) throws IOException {
    checkTransfer(this, target, at, count);
    long wanted = Math.max(0, Math.min(count, size() - at));
    ByteBuffer buffer = ByteBuffer.allocate((int) Math.min(wanted, TRANSFER_BYTES));
    long done = 0;
    while (done < wanted && read(upTo(buffer, wanted - done), at + done) > 0) {
      done += target.write(buffer.flip());
      if (buffer.hasRemaining()) {
        break;
      }
    }
    return done;
  }

  @Override
  public long transferFrom(ReadableByteChannel source, long at, long count) throws IOException {
    checkTransfer(source, this, at, count);
    if (at > size() && !Jdk.transfersPastTheEnd()) {
      return 0;
    }
    ByteBuffer buffer = ByteBuffer.allocate((int) Math.min(count, TRANSFER_BYTES));
    long done = 0;
    while (done < count && source.read(upTo(buffer, count - done)) > 0) {
      done += write(buffer.flip(), at + done);
    }
    return done;
  }

  @Override
  public MappedByteBuffer map(MapMode mode, long at, long size) {
    throw new UnsupportedOperationException("a file inside an image cannot be mapped");
  }

  @Override
  public FileLock lock(long at, long size, boolean shared) throws IOException {
    FileLock lock = tryLock(at, size, shared);
    if (isInterrupted()) {
      close();
      throw new FileLockInterruptionException();
    }
    return lock;
  }

  @Override
  public FileLock tryLock(long at, long size, boolean shared) throws IOException {
    return lockFor(null, at, size, shared);
  }

  /** Locks a range, in the name of an asynchronous channel if that wraps this one. */
  FileLock lockFor(@Nullable AsynchronousFileChannel wrapper, long at, long size, boolean shared)
      throws IOException {
    checkLockable(shared);
    long length = size == 0 ? Long.MAX_VALUE - Math.max(0, at) : size;
    return file.fileSystem().locks().acquire(this, wrapper, file.node(), at, length, shared);
  }

  private void checkLockable(boolean shared) throws ClosedChannelException {
    if (!isOpen()) {
      throw new ClosedChannelException();
    }
    if (shared ? !flags.read : !flags.write) {
      throw shared ? new NonReadableChannelException() : new NonWritableChannelException();
    }
  }

  @Override
  protected void implCloseChannel() throws IOException {
    file.fileSystem().locks().releaseAll(this);
    try {
      file.close();
    } finally {
      file.fileSystem().unregister(this);
    }
  }

  private void checkOpen() throws IOException {
    if (!isOpen()) {
      throw new ClosedChannelException();
    }
    if (isInterrupted()) {
      close();
      throw new ClosedByInterruptException();
    }
  }

  /** On the host, reading a whole file in one call takes no notice of an interrupt. */
  private boolean isInterrupted() {
    return interruptible
        && Thread.currentThread().isInterrupted()
        && !Jdk.isCalledBy("readAllBytes");
  }

  /** Checks both ends, also where there turns out to be nothing to transfer. */
  private void checkTransfer(
      ReadableByteChannel source, WritableByteChannel target, long at, long count)
      throws IOException {
    checkOpen();
    if (!source.isOpen() || !target.isOpen()) {
      throw new ClosedChannelException();
    }
    if (source instanceof MintFileChannel ours) {
      ours.checkReadable();
    }
    if (target instanceof MintFileChannel ours) {
      ours.checkWritable();
    }
    checkNotNegative(at);
    checkNotNegative(count);
    file.checkRegular();
  }

  private void checkReadable(ByteBuffer... buffers) throws IOException {
    checkOpen();
    if (!flags.read) {
      throw new NonReadableChannelException();
    }
    for (ByteBuffer buffer : buffers) {
      if (buffer.isReadOnly()) {
        throw new IllegalArgumentException("cannot read into a read-only buffer");
      }
    }
  }

  private void checkWritable() throws IOException {
    checkOpen();
    if (!flags.write) {
      throw new NonWritableChannelException();
    }
  }

  public static void checkNotNegative(long value) {
    if (value < 0) {
      throw new IllegalArgumentException("a position or size cannot be " + value);
    }
  }

  private static ByteBuffer upTo(ByteBuffer buffer, long bytes) {
    return buffer.clear().limit((int) Math.min(bytes, buffer.capacity()));
  }

  private static ByteBuffer[] choose(ByteBuffer[] buffers, int offset, int length) {
    Objects.checkFromIndexSize(offset, length, buffers.length);
    for (int i = offset; i < offset + length; i++) {
      Objects.requireNonNull(buffers[i]);
    }
    return length == buffers.length
        ? buffers
        : Arrays.copyOfRange(buffers, offset, offset + length);
  }
}
