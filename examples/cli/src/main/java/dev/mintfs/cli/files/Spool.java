package dev.mintfs.cli.files;

import dev.mintfs.cli.frame.Context;
import dev.mintfs.xfs.Sizes;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** A stream, saved in a temporary file so that its size is known before the volume is touched. */
final class Spool implements Closeable {
  private final Path directory;

  private Spool(Path directory) {
    this.directory = directory;
  }

  /** Returns whether a name stands for standard input or a pipe that the shell has made. */
  static boolean isStream(String name) {
    return name.equals("-")
        || name.equals("/dev/stdin")
        || name.startsWith("/dev/fd/")
        || name.startsWith("/proc/self/fd/");
  }

  /** Reads a stream to its end, or until it is larger than the whole volume. */
  static Spool of(String name, Workspace workspace, Context context) throws IOException {
    long limit = workspace.image().fileSystem().space().totalBytes();
    Spool spool = new Spool(Files.createTempDirectory("mintfs"));
    try (InputStream named = name.equals("-") ? null : Files.newInputStream(Path.of(name));
        OutputStream out = Files.newOutputStream(spool.file())) {
      InputStream in = named != null ? named : context.in();
      byte[] buffer = new byte[64 << 10];
      long total = 0;
      for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
        context.interruption().check();
        total += count;
        if (total > limit) {
          throw new IOException(
              "no space left on the volume: it holds only " + Sizes.format(limit));
        }
        out.write(buffer, 0, count);
      }
      // Ctrl-C also ends the writer of a pipe, which must not pass for the end of the data.
      context.interruption().check();
      return spool;
    } catch (IOException | RuntimeException e) {
      spool.close();
      throw e;
    }
  }

  Path file() {
    return directory.resolve("input");
  }

  @Override
  public void close() throws IOException {
    Files.deleteIfExists(file());
    Files.delete(directory);
  }
}
