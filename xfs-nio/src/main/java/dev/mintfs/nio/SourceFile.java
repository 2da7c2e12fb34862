package dev.mintfs.nio;

import static java.nio.file.StandardOpenOption.READ;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.util.Set;

/** A file of any file system, opened to be copied from. Failures name the file. */
final class SourceFile implements Closeable {
  private static final Set<OpenOption> FOR_READING = Set.of(READ);

  private final Path path;
  private final Progress progress;
  private final SeekableByteChannel channel;

  SourceFile(Path path, Progress progress) throws IOException {
    this.path = path;
    this.progress = progress;
    try {
      channel = Files.newByteChannel(path, FOR_READING);
    } catch (IOException e) {
      throw Failures.of(path, e);
    }
  }

  /** Returns the contents, which are read through a buffer. */
  Contents through(ByteBuffer buffer) {
    return left -> fill(buffer.clear().limit((int) Math.min(left, buffer.capacity()))).flip();
  }

  ByteBuffer fill(ByteBuffer buffer) throws IOException {
    try {
      while (buffer.hasRemaining()) {
        if (channel.read(buffer) < 0) {
          throw new MintException(ErrorCode.EIO, "the file shrank while it was being copied");
        }
      }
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
