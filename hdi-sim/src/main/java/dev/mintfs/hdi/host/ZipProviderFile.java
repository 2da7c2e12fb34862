package dev.mintfs.hdi.host;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * A file of the JDK's zip provider, worked on as a temporary copy. The provider's own channels hold
 * the whole file on the heap, and rewrite it even if nothing has changed.
 */
final class ZipProviderFile implements ByteStore {
  private final Path path;
  private final ByteStore copy;
  private volatile boolean changed;

  ZipProviderFile(Path path, long limit) throws IOException {
    this.path = path;
    // The archive's channel would close on an interrupt.
    boolean interrupted = Thread.interrupted();
    try (InputStream in = Files.newInputStream(path)) {
      copy = new ScratchSpace(limit).fill(in);
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  static boolean serves(Path path) {
    return path.getFileSystem().provider().getScheme().equals("jar");
  }

  @Override
  public long size() throws IOException {
    return copy.size();
  }

  @Override
  public void read(long position, ByteBuffer buffer) throws IOException {
    copy.read(position, buffer);
  }

  @Override
  public synchronized void write(long position, ByteBuffer buffer) throws IOException {
    changed = true;
    copy.write(position, buffer);
  }

  @Override
  public synchronized void truncate(long size) throws IOException {
    changed = true;
    copy.truncate(size);
  }

  /** Hands the contents to the archive, which stores them when its file system is closed. */
  @Override
  public synchronized void force() throws IOException {
    if (changed) {
      try (OutputStream out = Files.newOutputStream(path)) {
        new StoreStream(copy).transferTo(out);
      } catch (IllegalStateException e) {
        throw new IOException("the archive was closed before the image in it", e);
      }
      changed = false;
    }
  }

  @Override
  public void close() throws IOException {
    try (copy) {
      force();
    }
  }
}
