package dev.mintfs.hdi.host;

import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.xhdi.XhdiError;
import dev.mintfs.xhdi.XhdiException;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The image files that this process has open, and the rule of one writer for each.
 *
 * <p>POSIX drops a process's lock on a file when it closes any descriptor of that file. So a second
 * writer is refused before it opens one, and all readers of a host file share one descriptor that
 * stays open for as long as there is a writer.
 */
public final class OpenImages {
  /** Guards the table. Held also while an open file is renamed, so that no open sees half of it. */
  static final Object LOCK = new Object();

  private static final int ATTEMPTS = 5;
  private static final Map<Object, Entry> ENTRIES = new HashMap<>();

  private OpenImages() {}

  /**
   * Opens a file that exists.
   *
   * @param limit the most bytes to unpack, should its provider keep it compressed
   */
  public static ByteStore open(Path path, boolean write, long limit) throws IOException {
    if (write && path.getFileSystem().isReadOnly()) {
      throw new AccessDeniedException(path.toString(), null, "its file system is read-only");
    }
    if (!LocalFile.serves(path)) {
      return openElsewhere(path, write, limit);
    }
    boolean claims = write && BlockDevice.isOne(path);
    String use = claims ? BlockDevice.use(path) : null;
    if (use != null) {
      throw busy(path, "the device is in use: " + use);
    }
    Handle handle = openOnHost(path, write);
    try {
      if (claims) {
        handle.claim = SystemCalls.claim(path);
        if (handle.claim == null) {
          throw busy(path, "the device is in use: the system or another program has claimed it");
        }
      } else if (!write) {
        handle.watch = new ChangeWatch(path, Objects.requireNonNull(handle.opened));
      }
      return handle;
    } catch (IOException | RuntimeException e) {
      handle.closeAfter(e);
      throw e;
    }
  }

  private static Handle openOnHost(Path path, boolean write) throws IOException {
    synchronized (LOCK) {
      for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        Entry entry = enter(path, write);
        Handle store;
        try {
          store =
              new Handle(
                  path, write ? entry.lockedFile(path) : entry.sharedFile(path), entry, write);
        } catch (IOException | RuntimeException e) {
          leave(entry, write);
          throw e;
        }
        // Another process may have renamed a new version over the file that was just opened.
        try {
          BasicFileAttributes attributes = attributesOf(path);
          if (keyOf(path, attributes).equals(entry.key)) {
            store.opened = attributes;
            return store;
          }
        } catch (IOException e) {
          store.closeAfter(e);
          throw e;
        }
        store.close();
      }
      throw inUse(path, "another process");
    }
  }

  private static ByteStore openElsewhere(Path path, boolean write, long limit) throws IOException {
    Entry entry = enter(path, write);
    try {
      ByteStore file =
          ZipProviderFile.serves(path)
              ? new ZipProviderFile(path, limit)
              : new ProviderFile(path, write);
      return new Handle(path, file, entry, write);
    } catch (IOException | RuntimeException e) {
      leave(entry, write);
      throw e;
    }
  }

  private static Entry enter(Path path, boolean write) throws IOException {
    Object key = keyOf(path, attributesOf(path));
    synchronized (LOCK) {
      Entry entry = ENTRIES.get(key);
      if (entry == null) {
        entry = new Entry(key);
        ENTRIES.put(key, entry);
      }
      if (write && entry.hasWriter) {
        throw inUse(path, "this process");
      }
      entry.hasWriter |= write;
      entry.users++;
      return entry;
    }
  }

  private static void leave(Entry entry, boolean write) throws IOException {
    synchronized (LOCK) {
      entry.hasWriter &= !write;
      if (--entry.users == 0 && entry.parked == null) {
        ENTRIES.remove(entry.key);
        if (entry.shared != null) {
          entry.shared.close();
        }
      }
    }
  }

  private static BasicFileAttributes attributesOf(Path path) throws IOException {
    return Files.readAttributes(path, BasicFileAttributes.class);
  }

  /** Identifies a file under all its names, and refuses what cannot be an image. */
  private static Object keyOf(Path path, BasicFileAttributes attributes) throws IOException {
    if (attributes.isDirectory()) {
      throw new FileSystemException(path.toString(), null, "is a directory, not an image");
    }
    if (attributes.isOther() && !BlockDevice.isOne(path)) {
      throw new FileSystemException(path.toString(), null, "is neither a file nor a block device");
    }
    Object key = attributes.fileKey();
    return List.of(path.getFileSystem(), key != null ? key : path.toRealPath());
  }

  private static FileSystemException inUse(Path path, String holder) {
    return busy(path, "the image is in use: " + holder + " has it open for writing");
  }

  private static FileSystemException busy(Path path, String reason) {
    FileSystemException refusal = new FileSystemException(path.toString(), null, reason);
    refusal.initCause(new MintException(ErrorCode.EBUSY, reason));
    return refusal;
  }

  private static final class Entry {
    final Object key;
    int users;
    boolean hasWriter;
    @Nullable LocalFile shared;

    /** Rises before each write of this process, which is all that another provider shows. */
    final AtomicLong writes = new AtomicLong();

    /** Kept for the next attempt, since closing it would drop a lock that other code here holds. */
    @Nullable LocalFile parked;

    Entry(Object key) {
      this.key = key;
    }

    LocalFile sharedFile(Path path) throws IOException {
      if (shared == null) {
        shared = new LocalFile(path, READ);
      }
      return shared;
    }

    LocalFile lockedFile(Path path) throws IOException {
      LocalFile file = parked != null ? parked : new LocalFile(path, READ, WRITE);
      parked = null;
      FileSystemException refusal;
      try {
        if (file.tryLock()) {
          return file;
        }
        refusal = inUse(path, "another process");
      } catch (OverlappingFileLockException e) {
        parked = file;
        throw inUse(path, "this process");
      } catch (IOException e) {
        refusal =
            new FileSystemException(
                path.toString(), null, "cannot be locked for writing: " + e.getMessage());
      }
      file.closeAfter(refusal);
      throw refusal;
    }
  }

  /** One user's hold on a file. */
  private static final class Handle implements ByteStore {
    private final Path path;
    private final ByteStore file;
    private final Entry entry;
    private final boolean write;
    private final AtomicBoolean closed = new AtomicBoolean();
    private volatile boolean changed;

    private final long writesAtOpen;

    // These are set before the handle is given out, and only for a file of the host.
    @Nullable BasicFileAttributes opened;
    @Nullable ChangeWatch watch;
    @Nullable Closeable claim;

    Handle(Path path, ByteStore file, Entry entry, boolean write) {
      this.path = path;
      this.writesAtOpen = entry.writes.get();
      this.file = file;
      this.entry = entry;
      this.write = write;
    }

    @Override
    public long size() throws IOException {
      return file.size();
    }

    @Override
    public void read(long position, ByteBuffer buffer) throws IOException {
      try {
        file.read(position, buffer);
      } catch (EOFException e) {
        checkUnchanged();
        throw e;
      }
      checkUnchanged();
    }

    /** What a reader has cached describes the old contents, and would misplace the new ones. */
    private void checkUnchanged() throws IOException {
      // A member of a zip archive is read from a copy of its own.
      if (!write && !changed && !(file instanceof ZipProviderFile)) {
        if (entry.writes.get() != writesAtOpen || (watch != null && watch.sawChange())) {
          changed = true;
        }
      }
      if (changed) {
        throw new XhdiException(
            XhdiError.MEDIUM_CHANGED, "the image was changed while it was being read; try again");
      }
    }

    @Override
    public long skipHole(long position) throws IOException {
      if (opened == null || !opened.isRegularFile()) {
        return position;
      }
      long data;
      try {
        Path real = path.toRealPath();
        data = SystemCalls.seekData(real, position);
        data = keyOf(real, attributesOf(real)).equals(entry.key) ? data : position;
      } catch (NoSuchFileException renamed) {
        data = position;
      }
      checkUnchanged();
      return data;
    }

    @Override
    public void write(long position, ByteBuffer buffer) throws IOException {
      entry.writes.incrementAndGet();
      file.write(position, buffer);
    }

    @Override
    public void truncate(long size) throws IOException {
      entry.writes.incrementAndGet();
      file.truncate(size);
    }

    @Override
    public void force() throws IOException {
      file.force();
    }

    @Override
    public void close() throws IOException {
      if (closed.getAndSet(true)) {
        return;
      }
      if (file instanceof LocalFile) {
        // Closing a replaced file frees its inode. A new file that gets it must not find this
        // entry.
        Closeable held = write ? claim : watch;
        try (held) {
          synchronized (LOCK) {
            release(write);
          }
        }
      } else {
        release(true);
      }
    }

    private void release(boolean ownsFile) throws IOException {
      try {
        if (ownsFile) {
          file.close();
        }
      } finally {
        leave(entry, write);
      }
    }
  }
}
