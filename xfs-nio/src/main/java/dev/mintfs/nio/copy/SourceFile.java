package dev.mintfs.nio.copy;

import static java.nio.file.StandardOpenOption.READ;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.nio.kernel.Failures;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.util.Set;

/** A file of any file system, opened to be copied from. Failures name the file. */
final class SourceFile implements Closeable {
  private static final Set<OpenOption> FOR_READING = Set.of(READ);

  private final Path path;
  private final CopyProgress progress;
  private SeekableByteChannel channel;

  SourceFile(Path path, CopyProgress progress) throws IOException {
    this.path = path;
    this.progress = progress;
    try {
      channel = Files.newByteChannel(path, FOR_READING);
    } catch (IOException e) {
      throw Failures.of(path, e);
    }
  }

  /** Returns the contents, which are read through a buffer. */
  FilePieces through(ByteBuffer buffer) {
    return left -> fill(buffer.clear().limit((int) Math.min(left, buffer.capacity()))).flip();
  }

  /** Returns the contents as {@link #through} does, but leaves an interrupt for later. */
  FilePieces despiteInterrupts(ByteBuffer buffer) {
    return new FilePieces() {
      private long position;

      @Override
      public ByteBuffer next(long left) throws IOException {
        fillFrom(position, buffer.clear().limit((int) Math.min(left, buffer.capacity())));
        position += buffer.limit();
        return buffer.flip();
      }
    };
  }

  private void fillFrom(long position, ByteBuffer buffer) throws IOException {
    boolean interrupted = false;
    try {
      do {
        interrupted |= Thread.interrupted();
      } while (!tryFillFrom(position, buffer.rewind()));
    } catch (IOException e) {
      throw Failures.of(path, e);
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private boolean tryFillFrom(long position, ByteBuffer buffer) throws IOException {
    try {
      if (!channel.isOpen()) {
        channel = Files.newByteChannel(path, FOR_READING);
        channel.position(position);
      }
      readFully(buffer);
      return true;
    } catch (ClosedByInterruptException e) {
      return false;
    }
  }

  private void readFully(ByteBuffer buffer) throws IOException {
    while (buffer.hasRemaining()) {
      if (channel.read(buffer) < 0) {
        throw new MintException(ErrorCode.EIO, "the file shrank while it was being copied");
      }
    }
  }

  ByteBuffer fill(ByteBuffer buffer) throws IOException {
    try {
      readFully(buffer);
      return buffer;
    } catch (IOException e) {
      throw progress.blame(path, e);
    }
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
