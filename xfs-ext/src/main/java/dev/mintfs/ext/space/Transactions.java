package dev.mintfs.ext.space;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.ext.layout.VolumeIo;
import dev.mintfs.parts.Barriers;
import java.io.IOException;

/**
 * Runs the operations that change a volume, each wholly or not at all, and takes them to the disk.
 * How it does that is the subclass's business.
 */
public abstract class Transactions implements Barriers {
  final VolumeIo io;
  final Allocator allocator;
  private long barriers;

  Transactions(VolumeIo io, Allocator allocator) {
    this.io = io;
    this.allocator = allocator;
  }

  /** Returns those of a formatter or a repair, which need no order. */
  public static Transactions unordered(VolumeIo io, Allocator allocator) {
    return new Unordered(io, allocator);
  }

  /** Runs an operation. It may be run again, so it reads all that it changes. */
  public final long run(Operation operation) throws IOException {
    before();
    try {
      return attempt(operation);
    } catch (MintException e) {
      if (e.code() != ErrorCode.ENOSPC || !allocator.hasReleased()) {
        throw e;
      }
    }
    barrier();
    return attempt(operation);
  }

  /** Runs an operation that has no result. */
  public final void apply(Change change) throws IOException {
    run(
        () -> {
          change.make();
          return 0;
        });
  }

  /** Comes between operations. It also frees what was released. */
  @Override
  public final void barrier() throws IOException {
    settle();
    barriers++;
  }

  @Override
  public final long barriersPassed() {
    return barriers;
  }

  /** Returns whether there are changes that the cache would not write by itself. */
  public abstract boolean holdsChanges();

  /** Leaves the volume clean. Nothing is half done. */
  public abstract void close() throws IOException;

  /** Makes room for an operation, and finishes whatever has failed. */
  abstract void before() throws IOException;

  /** Comes after an operation's last change, when it can still be refused. */
  abstract void accept() throws IOException;

  /** Comes after an operation that was kept. */
  abstract void after() throws IOException;

  abstract void settle() throws IOException;

  private long attempt(Operation operation) throws IOException {
    long result;
    boolean kept = false;
    try {
      result = operation.run();
      accept();
      kept = true;
    } finally {
      if (!kept) {
        io.draft.undo();
        allocator.undo();
      }
    }
    io.draft.keep();
    allocator.keep();
    after();
    return result;
  }

  /** Work with a result, such as an inode's number. */
  @FunctionalInterface
  public interface Operation {
    long run() throws IOException;
  }

  /** Work without one. */
  @FunctionalInterface
  public interface Change {
    void make() throws IOException;
  }

  private static final class Unordered extends Transactions {
    Unordered(VolumeIo io, Allocator allocator) {
      super(io, allocator);
    }

    @Override
    public boolean holdsChanges() {
      return false;
    }

    @Override
    public void close() {}

    @Override
    void before() {}

    @Override
    void accept() {}

    @Override
    void after() throws IOException {
      settle();
    }

    @Override
    void settle() throws IOException {
      allocator.freeReleased();
      io.draft.keep();
      io.draft.publish();
    }
  }
}
