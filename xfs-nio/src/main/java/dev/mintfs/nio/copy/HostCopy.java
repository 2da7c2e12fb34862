package dev.mintfs.nio.copy;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.mintfs.nio.kernel.Failures;
import dev.mintfs.nio.kernel.Mount;
import dev.mintfs.nio.kernel.ResolvedName;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;

/** Makes new files of the host from regular files of a volume. Any thread may use it. */
final class HostCopy {
  private static final Set<OpenOption> NEW_FILE = Set.of(CREATE_NEW, WRITE);

  /** From this size on, a second thread reads while the first writes, and the other way round. */
  static final long LARGE = 8 << 20;

  private final Mount mount;
  private final CopyProgress progress;
  private final HostAttributes attributes;
  private final CopyThreads threads;

  HostCopy(Mount mount, CopyProgress progress, HostAttributes attributes, CopyThreads threads) {
    this.mount = mount;
    this.progress = progress;
    this.attributes = attributes;
    this.threads = threads;
  }

  /** Copies a held file, or leaves nothing. A large one is for the copy's own thread only. */
  void make(Path path, ResolvedName entry, ByteBuffer buffer) throws IOException {
    Stat stat = entry.stat();
    SeekableByteChannel out =
        Files.newByteChannel(path, NEW_FILE, attributes.atCreation(path, stat));
    try (out) {
      boolean isNative = HostTree.isNative(path);
      if (stat.size() >= LARGE && isNative && out instanceof FileChannel file) {
        copyTogether(entry, file, buffer);
      } else {
        copy(entry, out, buffer, isNative);
      }
    } catch (IOException | RuntimeException e) {
      Failures.closeAfter(e, () -> Files.delete(path));
      throw e;
    }
    attributes.apply(path, stat, true);
  }

  private void copy(
      ResolvedName entry, SeekableByteChannel out, ByteBuffer buffer, boolean keepHoles)
      throws IOException {
    for (long at = 0; at < entry.stat().size() && read(entry, at, buffer); at += buffer.limit()) {
      if (!keepHoles) {
        buffer.rewind(); // Not every provider seeks past the end: a zip's stops there in silence.
      } else if (buffer.position() > 0) {
        out.position(at + buffer.position());
      }
      while (buffer.hasRemaining()) {
        out.write(buffer);
      }
      progress.addBytes(buffer.limit());
    }
  }

  private void copyTogether(ResolvedName entry, FileChannel out, ByteBuffer buffer)
      throws IOException {
    AtomicLong next = new AtomicLong();
    AtomicBoolean begun = new AtomicBoolean();
    CompletableFuture<Optional<Throwable>> help = new CompletableFuture<>();
    threads.share(
        own -> {
          try {
            if (!begun.getAndSet(true)) {
              copyPieces(entry, out, own, next);
            }
            help.complete(Optional.empty());
          } catch (IOException | RuntimeException | Error e) {
            help.complete(Optional.of(e));
          }
        });
    Optional<Throwable> failure;
    try {
      copyPieces(entry, out, buffer, next);
    } finally {
      failure = begun.getAndSet(true) ? help.join() : Optional.empty();
    }
    if (failure.isPresent()) {
      throw CopyThreads.rethrown(failure.get());
    }
  }

  /** Takes piece after piece. When it ends, for whatever reason, the other thread ends too. */
  private void copyPieces(ResolvedName entry, FileChannel out, ByteBuffer buffer, AtomicLong next)
      throws IOException {
    long size = entry.stat().size();
    try {
      for (long at; (at = next.getAndAdd(buffer.capacity())) < size && read(entry, at, buffer); ) {
        while (buffer.hasRemaining()) {
          out.write(buffer, at + buffer.position());
        }
        progress.addBytes(buffer.limit());
      }
    } finally {
      next.set(size);
    }
  }

  /**
   * Reads a piece, and returns false if the file has shrunk. Of a hole only the last byte remains
   * in the buffer, so that one at the end counts towards the size.
   */
  private boolean read(ResolvedName entry, long position, ByteBuffer buffer) throws IOException {
    progress.checkCancelled();
    Stat stat = entry.stat();
    buffer.clear().limit((int) Math.min(stat.size() - position, buffer.capacity()));
    if (mount.read(entry, () -> mount.namespace().read(entry.node(), position, buffer)) < 0) {
      return false;
    }
    buffer.flip();
    if (stat.allocated() < stat.size() && mount.has(Feature.HOLES) && isZero(buffer)) {
      buffer.position(buffer.limit() - 1);
    }
    return true;
  }

  private static boolean isZero(ByteBuffer bytes) {
    int rest = bytes.limit() - 1;
    return bytes.get(0) == 0 && bytes.slice(0, rest).mismatch(bytes.slice(1, rest)) < 0;
  }
}
