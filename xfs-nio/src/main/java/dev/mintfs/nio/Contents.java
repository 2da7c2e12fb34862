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

/** The bytes of a file that is being copied, from any file system. Failures name that file. */
final class Contents implements Closeable {
  private static final Set<OpenOption> FOR_READING = Set.of(READ);

  private final Path path;
  private final Progress progress;
  private SeekableByteChannel channel;

  Contents(Path path, Progress progress) throws IOException {
    this.path = path;
    this.progress = progress;
    this.channel = open(path);
  }

  void fill(ByteBuffer buffer) throws IOException {
    try {
      while (buffer.hasRemaining()) {
        if (channel.read(buffer) < 0) {
          throw new MintException(ErrorCode.EIO, "the file shrank while it was being copied");
        }
      }
    } catch (IOException e) {
      throw progress.blame(path, e);
    }
  }

  /** Starts again. Not every file system's channels can seek. */
  void rewind() throws IOException {
    channel.close();
    channel = open(path);
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }

  private static SeekableByteChannel open(Path path) throws IOException {
    try {
      return Files.newByteChannel(path, FOR_READING);
    } catch (IOException e) {
      throw Failures.of(path, e);
    }
  }
}
