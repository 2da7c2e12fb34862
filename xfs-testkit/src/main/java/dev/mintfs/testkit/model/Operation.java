package dev.mintfs.testkit.model;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.nio.MintFileAttributes;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.testkit.trial.Bytes;
import dev.mintfs.xfs.Space;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserDefinedFileAttributeView;
import java.nio.file.spi.FileSystemProvider;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.ExecutionException;

/**
 * A step that means the same on any file system, and changes it in at most one call of the driver,
 * apart from {@code TEMPORARY} and {@code COPY}.
 *
 * @param other the new name, a symbolic link's target, or an extended attribute's name
 * @param position an offset or size; for attributes, any number
 * @param length the bytes to read or write; -1 removes an extended attribute
 */
public record Operation(Kind kind, String path, String other, int position, int length) {
  public enum Kind {
    CREATE,
    MKDIR,
    WRITE,
    APPEND,
    TRUNCATE,
    EXTEND,
    READ,
    LIST,
    STAT,
    DELETE,
    DELETE_WHILE_OPEN,
    MOVE,
    REPLACE,
    COPY,
    LINK,
    SYMLINK,
    CHMOD,
    TOUCH,
    XATTR,
    WRITE_ASYNCHRONOUSLY,
    READ_BY_URL,
    TEMPORARY,
    FORCE,
    HOLD,
    SYNC,
    REMOUNT
  }

  static final String TEMPORARY_ENDING = ".tmp";

  private static final List<String> MODES = List.of("rw-------", "rwxr-x---", "rw-rw-r--");

  public static Operation of(Kind kind, String path) {
    return new Operation(kind, path, "", 0, 0);
  }

  /** Does the step, and returns what it saw. A remount is left to the caller. */
  public Object applyTo(FileSystem fs, Set<String> ignoredInRoot) throws IOException {
    return applyTo(fs, ignoredInRoot, Route.PLAIN);
  }

  Object applyTo(FileSystem fs, Set<String> ignoredInRoot, Route route) throws IOException {
    Path file = fs.getPath(path);
    switch (kind) {
      case CREATE -> route.open(file, CREATE_NEW, WRITE).close();
      case MKDIR -> Files.createDirectory(file);
      case WRITE, APPEND, TRUNCATE, EXTEND -> {
        return change(file, route);
      }
      case READ, DELETE_WHILE_OPEN -> {
        return read(file, route);
      }
      case LIST, HOLD -> {
        List<String> names = route.names(file);
        names.removeAll(ignoredInRoot);
        return names;
      }
      case STAT -> {
        return stat(file, route);
      }
      case DELETE -> route.delete(file);
      case MOVE -> route.move(file, fs.getPath(other));
      case REPLACE -> route.move(file, fs.getPath(other), REPLACE_EXISTING);
      case COPY -> copy(file, fs.getPath(other));
      case LINK -> Files.createLink(fs.getPath(other), file);
      case SYMLINK -> Files.createSymbolicLink(file, fs.getPath(other));
      case CHMOD -> {
        String mode = MODES.get(position % MODES.size());
        Files.setPosixFilePermissions(file, PosixFilePermissions.fromString(mode));
        return Files.getPosixFilePermissions(file);
      }
      case TOUCH -> {
        // Midnights after 2001, which any format can store.
        Files.setLastModifiedTime(file, FileTime.fromMillis((12_000L + position) * 86_400_000));
        return Files.getLastModifiedTime(file).toMillis();
      }
      case XATTR -> {
        return xattr(Files.getFileAttributeView(file, UserDefinedFileAttributeView.class));
      }
      case WRITE_ASYNCHRONOUSLY -> {
        return writeAsynchronously(file);
      }
      case READ_BY_URL -> {
        return fs instanceof MintFileSystem
            ? fetch(fs.provider(), file.toUri())
            : Files.readAllBytes(file);
      }
      case TEMPORARY -> {
        route.delete(Files.createTempFile(file, "", TEMPORARY_ENDING));
      }
      case FORCE -> {
        // Jimfs opens no directory.
        if (fs instanceof MintFileSystem || !Files.isDirectory(file)) {
          try (FileChannel channel = route.open(file, READ)) {
            channel.force(true);
          }
        }
      }
      case SYNC, REMOUNT -> {
        if (fs instanceof MintFileSystem volume) {
          volume.sync();
        }
      }
    }
    return "done";
  }

  /** Without room for both files, the old one would be overwritten, which Jimfs never does. */
  private static void copy(Path file, Path target) throws IOException {
    if (file.getFileSystem() instanceof MintFileSystem volume) {
      Space space = volume.space();
      if (space.freeBytes() < 2 * Files.size(file) + 4L * space.blockSize()
          || (space.totalNodes() > 0 && space.freeNodes() == 0)) {
        throw new MintException(ErrorCode.ENOSPC);
      }
    }
    Files.copy(file, target, REPLACE_EXISTING);
  }

  private List<String> xattr(UserDefinedFileAttributeView view) throws IOException {
    if (length >= 0) {
      view.write(other, ByteBuffer.wrap(Bytes.data(toString().hashCode(), length)));
    } else if (view.list().contains(other)) {
      view.delete(other);
    }
    return view.list().stream().sorted().toList();
  }

  private long writeAsynchronously(Path file) throws IOException {
    try (AsynchronousFileChannel channel = AsynchronousFileChannel.open(file, WRITE)) {
      channel.write(ByteBuffer.wrap(Bytes.data(toString().hashCode(), length)), position).get();
      return channel.size();
    } catch (ExecutionException e) {
      if (e.getCause() instanceof IOException failure) {
        throw failure;
      }
      throw new AssertionError(e.getCause());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    }
  }

  /** The JDK knows our URLs only if the library is on the system's class path. */
  private static byte[] fetch(FileSystemProvider provider, URI uri) throws IOException {
    boolean installed =
        FileSystemProvider.installedProviders().stream().anyMatch(provider.getClass()::isInstance);
    try (InputStream in =
        installed ? uri.toURL().openStream() : Files.newInputStream(provider.getPath(uri))) {
      return in.readAllBytes();
    }
  }

  private long change(Path file, Route route) throws IOException {
    try (FileChannel channel = route.open(file, kind == Kind.APPEND ? APPEND : WRITE)) {
      ByteBuffer data = ByteBuffer.wrap(Bytes.data(toString().hashCode(), length));
      switch (kind) {
        case WRITE -> channel.write(data, position);
        case APPEND -> channel.write(data);
        case TRUNCATE -> channel.truncate(position);
        default -> extend(file, channel);
      }
      return channel.size();
    }
  }

  private void extend(Path file, FileChannel channel) throws IOException {
    if (position <= channel.size()) {
      return;
    }
    if (file.getFileSystem() instanceof MintFileSystem volume) {
      volume.setSize(channel, position);
    } else {
      channel.write(ByteBuffer.allocate(1), position - 1);
    }
  }

  private byte[] read(Path file, Route route) throws IOException {
    try (FileChannel channel = route.open(file, READ)) {
      if (kind == Kind.DELETE_WHILE_OPEN) {
        route.delete(file);
      }
      ByteBuffer buffer = ByteBuffer.allocate(length);
      channel.read(buffer, position);
      return Arrays.copyOf(buffer.array(), buffer.position());
    }
  }

  private static String stat(Path file, Route route) throws IOException {
    BasicFileAttributes seen = route.attributes(file);
    if (!seen.isRegularFile()) {
      return seen.isDirectory() ? "a directory" : "a link to " + Files.readSymbolicLink(file);
    }
    Object links =
        file.getFileSystem() instanceof MintFileSystem
            ? Files.readAttributes(file, MintFileAttributes.class).stat().links()
            : Files.getAttribute(file, "unix:nlink");
    return "a file of " + seen.size() + " bytes with " + links + " links";
  }

  @Override
  public String toString() {
    String verb = kind.name().toLowerCase(Locale.ROOT).replace('_', ' ');
    return switch (kind) {
      case SYNC, REMOUNT -> verb;
      case WRITE, WRITE_ASYNCHRONOUSLY, READ ->
          verb + " " + path + ", " + length + " bytes at " + position;
      case APPEND -> verb + " " + path + ", " + length + " bytes";
      case TRUNCATE, EXTEND -> verb + " " + path + " to " + position;
      case MOVE, REPLACE, COPY, LINK, SYMLINK -> verb + " " + path + " -> " + other;
      case XATTR ->
          (length < 0 ? "remove" : "set " + length + " bytes as")
              + " user."
              + other
              + " of "
              + path;
      default -> verb + " " + path;
    };
  }
}
