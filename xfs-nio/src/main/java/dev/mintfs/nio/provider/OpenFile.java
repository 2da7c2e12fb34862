package dev.mintfs.nio.provider;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.nio.kernel.Failures;
import dev.mintfs.nio.kernel.Mount;
import dev.mintfs.nio.kernel.ResolvedName;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.AsynchronousCloseException;
import java.nio.file.ClosedFileSystemException;
import java.nio.file.attribute.FileAttribute;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * A regular file, or a directory that is not written, from its opening to its closing. It outlives
 * its name.
 */
public final class OpenFile {
  private final MintPath path;
  private final Mount mount;
  private final ResolvedName entry;
  private final OpenFlags flags;

  // Until the volume changes, the size and the end of the file take neither lock nor driver.
  private final long opened;
  private final long sizeWhenOpened;

  /** Checked under the mount's lock: once the file is closed its node may be another file's. */
  private volatile boolean closed;

  private OpenFile(MintPath path, ResolvedName entry, OpenFlags flags) throws MintException {
    this.path = path;
    this.mount = path.mount();
    this.entry = entry;
    this.flags = flags;
    this.opened = mount.mark();
    this.sizeWhenOpened = entry.stat().size();
  }

  static OpenFile open(MintPath path, OpenFlags flags, FileAttribute<?>... attributes)
      throws IOException {
    Mount mount = path.mount();
    NewNode fresh = new NewNode(path, NodeType.FILE, attributes);
    OpenFile[] held = new OpenFile[1];
    Mount.Operation<OpenFile> opening =
        () -> held[0] = new OpenFile(path, find(path, flags, fresh), flags).hold();
    try {
      boolean changes = flags.write || flags.deleteOnClose;
      OpenFile file = changes ? mount.change(path, opening) : mount.read(path, opening);
      if (flags.sync && (flags.create || flags.truncate)) {
        mount.sync(path, true);
      }
      return file;
    } catch (IOException e) {
      if (held[0] != null) {
        Failures.closeAfter(e, held[0]::close);
      }
      throw e;
    }
  }

  private OpenFile hold() {
    mount.hold(entry);
    if (deletesOnClose()) {
      mount.hold(entry.parent());
    }
    return this;
  }

  private static ResolvedName find(MintPath path, OpenFlags flags, NewNode fresh)
      throws IOException {
    ResolvedName entry = path.lookUp(flags.follow);
    if (flags.createNew || (flags.create && !entry.exists())) {
      return fresh.create(entry);
    }
    if (entry.is(NodeType.SYMLINK)) {
      throw new MintException(ErrorCode.ELOOP);
    }
    if (flags.write || !entry.is(NodeType.DIRECTORY)) {
      entry.regularFile();
    }
    if (flags.truncate) {
      path.mount().namespace().empty(entry);
    }
    return entry;
  }

  /** Fails for a directory, which can be forced and locked but has no bytes. */
  void checkRegular() throws IOException {
    if (entry.is(NodeType.DIRECTORY)) {
      throw Failures.of(path, new MintException(ErrorCode.EISDIR));
    }
  }

  public FileSystemState fileSystem() {
    return path.state();
  }

  public OpenFlags flags() {
    return flags;
  }

  public long node() {
    return entry.node();
  }

  public Stat stat() throws IOException {
    return whileOpen(false, () -> mount.volume().stat(node()));
  }

  long size() throws IOException {
    return isAsOpened() ? sizeWhenOpened : stat().size();
  }

  private boolean isAsOpened() {
    return mount.isUnchangedSince(opened) && !closed;
  }

  public void setAttributes(Consumer<Stat.Builder> change) throws IOException {
    whileOpen(
        true,
        () -> {
          mount.namespace().changeAttributes(node(), change);
          return true;
        });
  }

  /** Fills the buffers in turn in one step, and returns the bytes read; -1 at the end. */
  long read(long position, ByteBuffer... buffers) throws IOException {
    if (position >= sizeWhenOpened
        && buffers.length == 1
        && buffers[0].hasRemaining()
        && entry.is(NodeType.FILE)
        && isAsOpened()) {
      return -1;
    }
    return whileOpen(
        false,
        () -> {
          long done = 0;
          for (ByteBuffer buffer : buffers) {
            if (!buffer.hasRemaining()) {
              continue;
            }
            checkRegular();
            long size = isAsOpened() ? sizeWhenOpened : mount.volume().stat(node()).size();
            int length = mount.namespace().read(node(), size, position + done, buffer);
            if (length < 0) {
              return done == 0 ? -1 : done;
            }
            done += length;
          }
          return done;
        });
  }

  /**
   * Writes the buffers in turn in one step, and returns the bytes written. That is less than all
   * only where the volume is full after a whole buffer.
   *
   * @param position negative for the end of the file
   */
  long write(long position, ByteBuffer... buffers) throws IOException {
    long written =
        whileOpen(
            true,
            () -> {
              long start = position < 0 ? mount.volume().stat(node()).size() : position;
              long done = 0;
              try {
                for (ByteBuffer buffer : buffers) {
                  done += mount.namespace().write(node(), start + done, buffer);
                }
              } catch (MintException e) {
                if (done == 0 || (e.code() != ErrorCode.ENOSPC && e.code() != ErrorCode.EFBIG)) {
                  throw e;
                }
              }
              return done;
            });
    if (flags.sync) {
      force();
    }
    return written;
  }

  /** Cuts the file if it is longer. */
  void cut(long size) throws IOException {
    boolean changed =
        whileOpen(
            true,
            () -> {
              boolean longer = mount.volume().stat(node()).size() > size;
              if (longer) {
                mount.namespace().truncate(node(), size);
              }
              return longer;
            });
    if (changed && flags.sync) {
      force();
    }
  }

  /** Cuts the file or extends it with zeros. */
  public void resize(long size) throws IOException {
    whileOpen(
        true,
        () -> {
          mount.namespace().truncate(node(), size);
          return true;
        });
    if (flags.sync) {
      force();
    }
  }

  void force() throws IOException {
    mount.sync(path, true);
  }

  void close() throws IOException {
    closed = true;
    try {
      if (deletesOnClose()) {
        removeName();
      }
    } finally {
      mount.drop(entry);
    }
  }

  private boolean deletesOnClose() {
    return flags.deleteOnClose && entry.is(NodeType.FILE);
  }

  /**
   * Removes the name that was opened, wherever its directory is now, unless another file has it.
   */
  private void removeName() throws IOException {
    ResolvedName directory = entry.parent();
    try {
      mount.apply(
          path,
          () -> {
            if (!mount.isOrphan(directory.node())) {
              ResolvedName now = mount.namespace().lookup(directory, entry.name());
              if (now.node() == node()) {
                mount.namespace().remove(now);
              }
            }
          });
    } finally {
      mount.drop(directory);
    }
  }

  <T> T whileOpen(boolean changes, Mount.Operation<T> operation) throws IOException {
    Mount.Operation<Optional<T>> guarded =
        () -> closed ? Optional.empty() : Optional.of(operation.run());
    Optional<T> result;
    try {
      result = changes ? mount.change(path, guarded) : mount.read(path, guarded);
    } catch (ClosedFileSystemException e) {
      result = Optional.empty();
    }
    if (result.isEmpty()) {
      throw new AsynchronousCloseException();
    }
    return result.get();
  }
}
