package dev.mintfs.nio.provider;

import java.nio.channels.AsynchronousFileChannel;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.OverlappingFileLockException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The locked ranges of one file system. Locks belong to the whole JVM and no other process can have
 * the volume, so a request never waits: it is granted, or it overlaps.
 */
final class FileLocks {
  private final List<Range> held = new ArrayList<>();

  synchronized FileLock acquire(
      FileChannel owner,
      @Nullable AsynchronousFileChannel wrapper,
      long node,
      long position,
      long size,
      boolean shared)
      throws ClosedChannelException {
    Range wanted =
        wrapper == null
            ? new Range(owner, node, position, size, shared)
            : new Range(owner, wrapper, node, position, size, shared);
    if (!owner.isOpen()) {
      throw new ClosedChannelException();
    }
    for (Range range : held) {
      if (range.node == node && range.overlaps(position, size)) {
        throw new OverlappingFileLockException();
      }
    }
    held.add(wanted);
    return wanted;
  }

  synchronized void releaseAll(FileChannel owner) {
    if (!held.isEmpty()) {
      held.removeIf(range -> range.owner.equals(owner));
    }
  }

  private final class Range extends FileLock {
    private final FileChannel owner;
    private final long node;

    Range(FileChannel owner, long node, long position, long size, boolean shared) {
      super(owner, position, size, shared);
      this.owner = owner;
      this.node = node;
    }

    Range(
        FileChannel owner,
        AsynchronousFileChannel wrapper,
        long node,
        long position,
        long size,
        boolean shared) {
      super(wrapper, position, size, shared);
      this.owner = owner;
      this.node = node;
    }

    @Override
    public boolean isValid() {
      synchronized (FileLocks.this) {
        return held.contains(this);
      }
    }

    @Override
    public void release() throws ClosedChannelException {
      if (!owner.isOpen()) {
        throw new ClosedChannelException();
      }
      synchronized (FileLocks.this) {
        held.remove(this);
      }
    }
  }
}
