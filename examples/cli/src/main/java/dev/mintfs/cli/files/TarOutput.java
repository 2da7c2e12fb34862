package dev.mintfs.cli.files;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.CREATE_NEW;

import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.UsageException;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.UUID;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * Where {@code get --tar} writes. A regular file is written beside its place and gets its name only
 * when it is complete.
 */
final class TarOutput implements Closeable {
  private static final String OTHER_PACKINGS = ".*\\.(t?xz|t?bz2?|t?zst|lz[4o]?|lzma|z|zip|7z)";

  private final OutputStream stream;
  private final @Nullable Path place;
  private final @Nullable Path draft;

  private TarOutput(OutputStream stream, @Nullable Path place, @Nullable Path draft) {
    this.stream = stream;
    this.place = place;
    this.draft = draft;
  }

  static TarOutput open(String name, Workspace workspace, Context context) throws IOException {
    if (name.equals("-") || name.equals("/dev/stdout")) {
      if (context.terminal().isOn(Context.Terminal.OUT)) {
        throw new UsageException("a tar file is not written to a terminal");
      }
      return new TarOutput(context.out().asStream(), null, null);
    }
    String lower = name.toLowerCase(Locale.ROOT);
    if (lower.matches(OTHER_PACKINGS)) {
      throw new UsageException(
          name
              + ": only plain and .gz tar files are written; give - and pipe it to the compressor");
    }
    Path path = context.hostPath(name);
    if (Files.isDirectory(path)) {
      throw new IOException(name + ": is a directory; with --tar, name the tar file last");
    }
    workspace.image().requireOther(path);
    Path place = Files.isRegularFile(path) ? path.toRealPath() : path;
    if (!Files.isDirectory(place.toAbsolutePath().resolveSibling("."))) {
      throw new IOException(name + ": its directory does not exist");
    }
    Path draft =
        Files.exists(place) && !Files.isRegularFile(place)
            ? null
            : place.resolveSibling(".mintfs-" + UUID.randomUUID() + ".tmp");
    OutputStream file =
        draft == null ? Files.newOutputStream(place) : Files.newOutputStream(draft, CREATE_NEW);
    boolean gzip = lower.endsWith(".gz") || lower.endsWith(".tgz");
    try {
      return new TarOutput(gzip ? new GZIPOutputStream(file, 64 << 10) : file, place, draft);
    } catch (IOException e) {
      new TarOutput(file, place, draft).close();
      throw e;
    }
  }

  OutputStream stream() {
    return stream;
  }

  /** Says that the tar file is complete. */
  void commit() throws IOException {
    stream.close();
    if (draft != null && place != null) {
      Files.move(draft, place, ATOMIC_MOVE, REPLACE_EXISTING);
    }
  }

  @Override
  public void close() throws IOException {
    try {
      stream.close();
    } finally {
      if (draft != null) {
        Files.deleteIfExists(draft);
      }
    }
  }
}
