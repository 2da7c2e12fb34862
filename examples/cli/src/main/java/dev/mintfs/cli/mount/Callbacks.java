package dev.mintfs.cli.mount;

import com.sun.security.auth.module.UnixSystem;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.cli.mount.PosixVolume.Owner;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.NodeType;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.NoSuchFileException;
import java.time.Clock;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import jnr.ffi.Memory;
import jnr.ffi.Pointer;
import jnr.ffi.Struct;
import org.jspecify.annotations.Nullable;
import ru.serce.jnrfuse.ErrorCodes;
import ru.serce.jnrfuse.FuseFillDir;
import ru.serce.jnrfuse.FuseStubFS;
import ru.serce.jnrfuse.struct.FileStat;
import ru.serce.jnrfuse.struct.FuseContext;
import ru.serce.jnrfuse.struct.FuseFileInfo;
import ru.serce.jnrfuse.struct.Statvfs;
import ru.serce.jnrfuse.struct.Timespec;

/**
 * Answers libfuse's requests, one at a time. Each goes through {@link #answer}, which lets nothing
 * be thrown into native code. A request that has a handle may come without a path.
 */
final class Callbacks extends FuseStubFS {
  private static final int O_APPEND = FuseInstallation.isMac() ? 010 : 02000;
  private static final int X_OK = 1;

  /** The bit fields {@code flag_nullpath_ok} and {@code flag_utime_omit_ok}, from the first. */
  private static final int OPERATION_FLAGS = 0b101;

  /** Where those lie in {@code fuse_operations}. jnr-fuse has no way to set them. */
  private static final int POINTERS_BEFORE_FLAGS = 38;

  /**
   * Stands in for the caller's process number once a request has looked for a hidden name. libfuse
   * sets that number anew for each request, and looks before it hides a file. So a rename that
   * finds the mark is libfuse's own, or the real one that follows it in the same request.
   */
  private static final int HIDING = -1;

  private final MintFileSystem fileSystem;
  private final Complaints complaints;
  private final OpenFiles files;
  private final PosixVolume volume;
  private final Map<Long, DirectorySnapshot> listings = new HashMap<>();
  private final Pointer entryMemory;
  private final FileStat entry;
  private byte[] transfer = new byte[Structures.TRANSFER_BYTES];
  private long lastListing;
  private boolean detached;
  private Runnable onMounted = () -> {};

  /** libfuse's own state, from the first request until it is about to be freed. */
  private @Nullable Pointer fuse;

  Callbacks(MintFileSystem fileSystem, Clock clock, Complaints complaints) {
    this.fileSystem = fileSystem;
    this.complaints = complaints;
    UnixSystem user = new UnixSystem();
    files = new OpenFiles(fileSystem);
    volume =
        new PosixVolume(
            fileSystem, files, clock, new Owner((int) user.getUid(), (int) user.getGid()));
    jnr.ffi.Runtime runtime = fuseOperations.getRuntime();
    entryMemory = Memory.allocateDirect(runtime, Struct.size(new FileStat(runtime)), true);
    entry = FileStat.of(entryMemory);
    boolean fromLowBit = runtime.byteOrder().equals(ByteOrder.LITTLE_ENDIAN);
    Struct.getMemory(fuseOperations)
        .putInt(
            (long) POINTERS_BEFORE_FLAGS * runtime.addressSize(),
            fromLowBit ? OPERATION_FLAGS : Integer.reverse(OPERATION_FLAGS));
  }

  /**
   * Mounts, serves requests and unmounts, and returns whether all went well. Unlike {@link #mount},
   * it adds no shutdown hook.
   */
  boolean serve(List<String> arguments, Runnable onMounted) {
    this.onMounted = onMounted;
    String[] words = arguments.toArray(new String[0]);
    return libFuse.fuse_main_real(
            words.length, words, fuseOperations, Struct.size(fuseOperations), null)
        == 0;
  }

  /** Lets go of the volume, and has {@link #serve} return when the next request arrives. */
  synchronized void detach() {
    detached = true;
    if (fuse != null) {
      libFuse.fuse_exit(fuse);
    }
  }

  /** Finishes the last request, once libfuse has returned from it. */
  synchronized void finish() throws IOException {
    files.settle();
  }

  /** Returns whether a removal waits for the next request. */
  synchronized boolean isUnsettled() {
    return files.isUnsettled();
  }

  /** Writes what has changed. A failure is reported, and the changes stay in the cache. */
  synchronized void sync() {
    try {
      fileSystem.sync();
    } catch (IOException | RuntimeException | Error e) {
      complaints.report(e);
    }
  }

  @Override
  public synchronized @Nullable Pointer init(Pointer connection) {
    try {
      fuse = getContext().fuse.get();
      if (detached) {
        libFuse.fuse_exit(fuse);
      } else {
        onMounted.run();
      }
    } catch (RuntimeException | Error e) {
      complaints.report(e);
    }
    return null;
  }

  @Override
  public synchronized void destroy(Pointer unused) {
    fuse = null;
  }

  @Override
  public int getattr(String path, FileStat out) {
    return perform(
        () -> {
          if (OpenFiles.looksHidden(path)) {
            getContext().pid.set(HIDING);
          }
          Structures.fill(out, volume.attributes(path), volume);
        });
  }

  @Override
  public int fgetattr(@Nullable String path, FileStat out, FuseFileInfo info) {
    return perform(
        () ->
            Structures.fill(out, fileSystem.readAttributes(files.channel(info.fh.get())), volume));
  }

  @Override
  public int access(String path, int mask) {
    return (mask & X_OK) == 0 ? 0 : perform(() -> volume.checkExecutable(path));
  }

  @Override
  public int statfs(String path, Statvfs out) {
    return perform(
        () -> Structures.fill(out, fileSystem.space(), fileSystem.capabilities().maxNameLength()));
  }

  @Override
  public int readlink(String path, Pointer out, long size) {
    return perform(
        () -> {
          byte[] target = Structures.text(volume.readLink(path));
          if (target.length > size) {
            throw new MintException(ErrorCode.ENAMETOOLONG, path + ": the target is too long");
          }
          out.put(0, target, 0, target.length);
        });
  }

  @Override
  public int mknod(String path, long mode, long device) {
    return perform(
        () -> {
          NodeType type = NodeType.ofMode((int) mode).orElse(NodeType.FILE);
          volume.create(path, type, (int) mode, Structures.device(device), caller());
        });
  }

  @Override
  public int mkdir(String path, long mode) {
    return perform(() -> volume.create(path, NodeType.DIRECTORY, (int) mode, 0, caller()));
  }

  @Override
  public int symlink(String target, String path) {
    return perform(() -> volume.symlink(target, path, caller()));
  }

  @Override
  public int link(String existing, String path) {
    return perform(() -> volume.link(existing, path));
  }

  @Override
  public int unlink(String path) {
    return perform(() -> volume.remove(path));
  }

  @Override
  public int rmdir(String path) {
    return perform(() -> volume.remove(path));
  }

  @Override
  public int rename(String from, String to) {
    return answer(
        to,
        () -> {
          volume.rename(from, to, isHiding());
          return 0;
        });
  }

  @Override
  public int chmod(String path, long mode) {
    return perform(() -> volume.chmod(path, (int) mode));
  }

  @Override
  public int chown(String path, long uid, long gid) {
    return perform(() -> volume.chown(path, (int) uid, (int) gid));
  }

  @Override
  public int utimens(String path, Timespec[] times) {
    return perform(
        () -> {
          Instant now = volume.now();
          volume.setTimes(path, Structures.time(times[0], now), Structures.time(times[1], now));
        });
  }

  @Override
  public int listxattr(String path, Pointer out, long size) {
    return answerXattr(() -> XattrCalls.list(volume.xattrs(path), out, size));
  }

  @Override
  public int getxattr(String path, String name, Pointer out, long size) {
    return answerXattr(() -> XattrCalls.get(volume.xattrs(path), name, out, size));
  }

  @Override
  public int setxattr(String path, String name, Pointer in, long size, int flags) {
    return answerXattr(() -> XattrCalls.set(volume.xattrs(path), name, in, size, flags));
  }

  @Override
  public int removexattr(String path, String name) {
    return answerXattr(() -> XattrCalls.remove(volume.xattrs(path), name));
  }

  @Override
  public int truncate(String path, long size) {
    return perform(() -> volume.truncate(path, size));
  }

  @Override
  public int ftruncate(@Nullable String path, long size, FuseFileInfo info) {
    return perform(() -> fileSystem.setSize(files.channel(info.fh.get()), size));
  }

  @Override
  public int create(String path, long mode, FuseFileInfo info) {
    return perform(
        () -> {
          volume.create(path, NodeType.FILE, (int) mode, 0, caller());
          info.fh.set(files.open(path));
        });
  }

  @Override
  public int open(String path, FuseFileInfo info) {
    return perform(() -> info.fh.set(files.open(path)));
  }

  @Override
  public int read(@Nullable String path, Pointer out, long size, long position, FuseFileInfo info) {
    return answer(
        null,
        () -> {
          int length = Math.max(0, files.channel(info.fh.get()).read(buffer(size), position));
          out.put(0, transfer, 0, length);
          return length;
        });
  }

  @Override
  public int write(@Nullable String path, Pointer in, long size, long position, FuseFileInfo info) {
    return answer(
        null,
        () -> {
          ByteBuffer data = buffer(size);
          in.get(0, transfer, 0, data.remaining());
          return volume.write(info.fh.get(), data, position, (info.flags.get() & O_APPEND) != 0);
        });
  }

  @Override
  public int fsync(@Nullable String path, int dataOnly, FuseFileInfo info) {
    return perform(fileSystem::force);
  }

  @Override
  public int fsyncdir(@Nullable String path, FuseFileInfo info) {
    return perform(fileSystem::force);
  }

  @Override
  public int release(@Nullable String path, FuseFileInfo info) {
    return performUnseen(() -> files.release(info.fh.get()));
  }

  @Override
  public int opendir(String path, FuseFileInfo info) {
    return perform(() -> info.fh.set(++lastListing));
  }

  @Override
  public int readdir(
      @Nullable String path, Pointer out, FuseFillDir filler, long position, FuseFileInfo info) {
    // Only a removed directory has no path, and that is empty.
    return path == null ? 0 : perform(() -> list(path, out, filler, position, info.fh.get()));
  }

  @Override
  public int releasedir(@Nullable String path, FuseFileInfo info) {
    return perform(() -> listings.remove(info.fh.get()));
  }

  private void list(String path, Pointer out, FuseFillDir filler, long position, long handle)
      throws IOException {
    DirectorySnapshot listing = listings.get(handle);
    if (listing == null || position == 0) {
      listing = DirectorySnapshot.of(fileSystem.getPath(path));
      listings.put(handle, listing);
    }
    List<String> names = listing.names();
    IOException damage = listing.damage();
    if (position >= names.size() && damage != null) {
      throw damage;
    }
    for (long next = position; next >= 0 && next < names.size(); next++) {
      String name = names.get((int) next);
      Pointer attributes = entryMemory;
      try {
        Structures.fill(entry, volume.attributes(path + "/" + name), volume);
      } catch (NoSuchFileException removedMeanwhile) {
        continue;
      } catch (IOException e) {
        // The name is listed all the same, and whoever uses it gets the error.
        complaints.report(e);
        attributes = null;
      }
      if (filler.apply(out, ByteBuffer.wrap(Structures.text(name)), attributes, next + 1) != 0) {
        return;
      }
    }
  }

  private ByteBuffer buffer(long size) {
    if (size > transfer.length) {
      transfer = new byte[Math.toIntExact(size)];
    }
    return ByteBuffer.wrap(transfer, 0, (int) size);
  }

  private boolean isHiding() {
    return getContext().pid.intValue() == HIDING;
  }

  private Owner caller() {
    FuseContext context = getContext();
    return new Owner(context.uid.intValue(), context.gid.intValue());
  }

  /** Does work whose error number would reach no program, so that any failure needs words. */
  private int performUnseen(Action action) {
    return perform(
        () -> {
          try {
            action.run();
          } catch (IOException e) {
            complaints.report(e);
          }
        });
  }

  /** After an ENOSYS the kernel stops asking. macOS has other arguments and other names. */
  private int answerXattr(Request request) {
    boolean offered =
        fileSystem.capabilities().has(Feature.EXTENDED_ATTRIBUTES) && !FuseInstallation.isMac();
    return answer(null, offered ? request : () -> -ErrorCodes.ENOSYS());
  }

  private int perform(Action action) {
    return answer(
        null,
        () -> {
          action.run();
          return 0;
        });
  }

  /**
   * Returns a request's result, or its negated error number.
   *
   * @param replaced the target, if the request is a rename
   */
  private synchronized int answer(@Nullable String replaced, Request request) {
    try {
      if (replaced != null && isHiding()) {
        files.spare(fileSystem.getPath(replaced));
      }
      if (detached) {
        return -ErrorCodes.ENOTCONN();
      }
      settle();
      return request.run();
    } catch (Throwable e) {
      if (ErrorNumbers.needsWords(e)) {
        complaints.report(e);
      }
      return -ErrorNumbers.of(e);
    }
  }

  /** Finishes the request before, whose failure is not this one's. */
  private void settle() {
    try {
      files.settle();
    } catch (IOException e) {
      complaints.report(e);
    }
  }

  private interface Request {
    int run() throws IOException;
  }

  private interface Action {
    void run() throws IOException;
  }
}
