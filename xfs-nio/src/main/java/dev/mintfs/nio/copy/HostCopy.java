package dev.mintfs.nio.copy;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.mintfs.nio.kernel.Failures;
import dev.mintfs.nio.kernel.Mount;
import dev.mintfs.nio.kernel.ResolvedName;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.Stat;
import dev.mintfs.xfs.Volume;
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

  /** No host stores less. */
  private static final int SMALLEST_HOLE = 4096;

  private record Range(long start, long end) {
    long length() {
      return end - start;
    }
  }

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

  /**
   * Copies the bytes of a held file, or leaves nothing. A large one is for the copy's own thread
   * only.
   */
  void make(Path path, ResolvedName entry, ByteBuffer buffer) throws IOException {
    Stat stat = entry.stat();
    SeekableByteChannel out =
        Files.newByteChannel(path, NEW_FILE, attributes.atCreation(path, stat));
    try (out) {
      boolean isNative = HostTree.isNative(path);
      if (isNative && hasHoles(entry)) {
        copySparsely(entry, out, buffer);
      } else if (stat.size() >= LARGE && isNative && out instanceof FileChannel file) {
        copyTogether(entry, file, buffer);
      } else {
        copy(entry, 0, stat.size(), out, buffer, isNative);
      }
    } catch (IOException | RuntimeException e) {
      Failures.closeAfter(e, () -> Files.delete(path));
      throw e;
    }
  }

  private boolean hasHoles(ResolvedName entry) throws IOException {
    long size = entry.stat().size();
    return size > SMALLEST_HOLE && mount.has(Feature.HOLES) && nextData(entry, 0).length() < size;
  }

  /** Takes time only for the stored parts, however large the holes are. */
  private void copySparsely(ResolvedName entry, SeekableByteChannel out, ByteBuffer buffer)
      throws IOException {
    long size = entry.stat().size();
    for (long at = 0; at < size; ) {
      Range data = nextData(entry, at);
      progress.addBytes(data.start - at);
      if (data.start < size) {
        copy(entry, data.start, data.end, out.position(data.start), buffer, true);
      } else {
        out.position(size - 1).write(ByteBuffer.allocate(1));
      }
      at = data.end;
    }
  }

  /** Returns the next stored range, up to the hole after it; without one, the end of the file. */
  private Range nextData(ResolvedName entry, long from) throws IOException {
    long size = entry.stat().size();
    long[] range = {size, size};
    Volume.RunVisitor visitor =
        (position, length, offset) -> {
          long start = Math.max(from, position);
          long end = Math.min(size, position + length);
          boolean first = range[0] == size;
          if (start >= end || (!first && start > range[1])) {
            return start < size && end <= from;
          }
          range[0] = first ? start : range[0];
          range[1] = end;
          return end < size;
        };
    mount.read(
        entry,
        () -> {
          mount.namespace().map(entry.node(), from, visitor);
          return true;
        });
    return new Range(range[0], range[1]);
  }

  private void copy(
      ResolvedName entry,
      long start,
      long end,
      SeekableByteChannel out,
      ByteBuffer buffer,
      boolean keepHoles)
      throws IOException {
    for (long at = start; at < end && read(entry, at, end, buffer); at += buffer.limit()) {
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
      for (long at;
          (at = next.getAndAdd(buffer.capacity())) < size && read(entry, at, size, buffer); ) {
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
   * Reads a piece, and returns false if the file has shrunk. Of zeros, which may be a hole that the
   * driver does not show, only the last byte remains in the buffer, so that those at the end count
   * towards the size.
   */
  private boolean read(ResolvedName entry, long position, long end, ByteBuffer buffer)
      throws IOException {
    progress.checkCancelled();
    Stat stat = entry.stat();
    buffer.clear().limit((int) Math.min(end - position, buffer.capacity()));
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
