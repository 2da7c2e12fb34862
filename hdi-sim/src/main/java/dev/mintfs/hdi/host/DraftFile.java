package dev.mintfs.hdi.host;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.READ;

import dev.mintfs.bio.MintException;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * A file that is written beside its place and then renamed into it, so that the name never shows a
 * part of it. It is locked before it gets the name, which leaves no gap for a second writer.
 */
public final class DraftFile implements Closeable {
  private final Path target;
  private final Path draft;
  private final @Nullable ByteStore old;
  private final ByteStore file;
  private boolean committed;

  /**
   * Starts a file.
   *
   * @param target its place, with links resolved
   * @param old the writer's hold on the file that is there, which a commit closes; null if none is
   */
  public DraftFile(Path target, @Nullable ByteStore old) throws IOException {
    this.target = target;
    this.old = old;
    Path name = draftNamed(Integer.toHexString(String.valueOf(target.getFileName()).hashCode()));
    ByteStore opened = renamesOpenFiles() ? takeOver(name) : null;
    if (opened == null) {
      name = draftNamed(Long.toHexString(ThreadLocalRandom.current().nextLong()));
      createDraft(name);
    }
    draft = name;
    try {
      opened = opened != null ? opened : OpenImages.open(draft, true, Long.MAX_VALUE);
      if (old != null) {
        copyOwnerAndMode();
      }
    } catch (IOException | RuntimeException e) {
      Files.deleteIfExists(draft);
      if (opened != null) {
        opened.closeAfter(e);
      }
      throw e;
    }
    file = opened;
  }

  private Path draftNamed(String digits) {
    return target.resolveSibling(".mintfs-" + digits + ".tmp");
  }

  private void createDraft(Path name) throws IOException {
    try {
      Files.createFile(name);
    } catch (NoSuchFileException e) {
      throw new NoSuchFileException(target.toString(), null, "its directory does not exist");
    } catch (AccessDeniedException e) {
      throw directoryIsReadOnly(target);
    }
  }

  /**
   * Starts a draft under the name that every attempt at this target tries first, in place of one
   * that a killed process has left. Only the holder of its lock removes a file of that name.
   *
   * @return null if that name cannot be had
   */
  private static @Nullable ByteStore takeOver(Path name) throws IOException {
    try {
      if (Files.isRegularFile(name, NOFOLLOW_LINKS)) {
        ByteStore abandoned = OpenImages.open(name, true, Long.MAX_VALUE);
        try (abandoned) {
          Files.delete(name);
        }
      }
      Files.createFile(name);
    } catch (IOException inUse) {
      return null;
    }
    try {
      ByteStore file = OpenImages.open(name, true, Long.MAX_VALUE);
      if (file.size() == 0) {
        return file;
      }
      file.close();
    } catch (FileSystemException e) {
      if (MintException.codeOf(e).isEmpty()) {
        Files.deleteIfExists(name); // It is not in use, but cannot be locked.
      }
    }
    return null;
  }

  private boolean renamesOpenFiles() {
    return LocalFile.serves(target) && !LocalFile.WINDOWS;
  }

  /** Refuses a file beside which no draft could be made. */
  public static void checkReplaceable(Path file) throws IOException {
    if (LocalFile.serves(file) && !Files.isWritable(file.toRealPath().resolveSibling("."))) {
      throw directoryIsReadOnly(file);
    }
  }

  private static AccessDeniedException directoryIsReadOnly(Path target) {
    return new AccessDeniedException(
        target.toString(), null, "permission denied to write in its directory");
  }

  public ByteStore file() {
    return file;
  }

  /** Has the draft removed should the process be told to end while it is being filled. */
  public void discardOnExit() {
    if (LocalFile.serves(draft)) {
      draft.toFile().deleteOnExit();
    }
  }

  /**
   * Gives the file its name, and returns the writer's hold on it.
   *
   * @param durable whether to wait for the hardware even though no old file is at stake
   */
  public ByteStore commit(boolean durable) throws IOException {
    boolean force = durable || old != null;
    if (force) {
      file.force();
    }
    if (!renamesOpenFiles()) {
      file.close();
      closeOld();
      rename();
      return OpenImages.open(target, true, Long.MAX_VALUE);
    }
    synchronized (OpenImages.LOCK) {
      rename();
    }
    try {
      closeOld();
      if (force) {
        forceDirectory();
      }
      return file;
    } catch (IOException e) {
      file.closeAfter(e);
      throw e;
    }
  }

  /** Removes the draft, unless it was committed. */
  @Override
  public void close() throws IOException {
    if (!committed) {
      try (file) {
        if (!renamesOpenFiles()) {
          file.close();
        }
        Files.deleteIfExists(draft);
      }
    }
  }

  private void rename() throws IOException {
    if (old == null) {
      Files.move(draft, target);
    } else {
      Files.move(draft, target, ATOMIC_MOVE, REPLACE_EXISTING);
    }
    committed = true;
  }

  private void closeOld() throws IOException {
    if (old != null) {
      old.close();
    }
  }

  private void forceDirectory() {
    try (LocalFile directory = new LocalFile(target.toAbsolutePath().resolveSibling("."), READ)) {
      directory.force();
    } catch (IOException e) {
      // Not every file system can force a directory. The name shows a whole file either way.
    }
  }

  /** Works by name alone: a view that opened the draft would drop its lock. */
  private void copyOwnerAndMode() throws IOException {
    PosixFileAttributeView view = Files.getFileAttributeView(draft, PosixFileAttributeView.class);
    if (view == null || ZipProviderFile.serves(target)) {
      return;
    }
    PosixFileAttributes wanted =
        Files.readAttributes(target, PosixFileAttributes.class, NOFOLLOW_LINKS);
    if (!view.readAttributes().permissions().equals(wanted.permissions())) {
      view.setPermissions(wanted.permissions());
    }
    try {
      view.setGroup(wanted.group());
      view.setOwner(wanted.owner());
    } catch (FileSystemException e) {
      // Only root may give a file away.
    }
    if (renamesOpenFiles()) {
      // A change of owner clears the set-ID bits, which the view does not know.
      Object mode = Files.getAttribute(target, "unix:mode");
      if (!mode.equals(Files.getAttribute(draft, "unix:mode"))) {
        Files.setAttribute(draft, "unix:mode", mode);
      }
    }
  }
}
