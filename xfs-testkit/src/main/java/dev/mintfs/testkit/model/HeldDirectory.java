package dev.mintfs.testkit.model;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardWatchEventKinds.ENTRY_CREATE;
import static java.nio.file.StandardWatchEventKinds.ENTRY_DELETE;
import static java.nio.file.StandardWatchEventKinds.ENTRY_MODIFY;

import dev.mintfs.testkit.trial.FileTree;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.CopyOption;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.SecureDirectoryStream;
import java.nio.file.WatchEvent;
import java.nio.file.WatchKey;
import java.nio.file.WatchService;
import java.nio.file.attribute.BasicFileAttributeView;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * A directory of the volume that stays open and watched while operations go on. As a route, it
 * reaches every file from its secure stream. Its events must tell what became of its twin in Jimfs.
 */
final class HeldDirectory implements Route, Closeable {
  private final SecureDirectoryStream<Path> stream;
  private final WatchService watcher;
  private final WatchKey key;
  private final Object identity;
  private Path twin;
  private Map<String, BasicFileAttributes> entries;

  @SuppressWarnings("StreamResourceLeak") // It is closed with this, or with the volume.
  HeldDirectory(Path directory, Path inModel) throws IOException {
    stream = (SecureDirectoryStream<Path>) Files.newDirectoryStream(directory);
    watcher = directory.getFileSystem().newWatchService();
    key = directory.register(watcher, ENTRY_CREATE, ENTRY_DELETE, ENTRY_MODIFY);
    twin = inModel.toRealPath();
    identity = identityOf(twin);
    entries = entriesOf(twin);
  }

  @Override
  public FileChannel open(Path file, OpenOption... options) throws IOException {
    return (FileChannel) stream.newByteChannel(wayTo(file), Set.of(options));
  }

  @Override
  public List<String> names(Path directory) throws IOException {
    try (DirectoryStream<Path> listing = stream.newDirectoryStream(wayTo(directory))) {
      return FileTree.names(listing);
    }
  }

  @Override
  public BasicFileAttributes attributes(Path file) throws IOException {
    return stream
        .getFileAttributeView(wayTo(file), BasicFileAttributeView.class, NOFOLLOW_LINKS)
        .readAttributes();
  }

  @Override
  public void delete(Path file) throws IOException {
    if (attributes(file).isDirectory()) {
      stream.deleteDirectory(wayTo(file));
    } else {
      stream.deleteFile(wayTo(file));
    }
  }

  /** A stream's move always replaces, and never a file by a directory or the reverse. */
  @Override
  public void move(Path from, Path to, CopyOption... options) throws IOException {
    if (Files.exists(to, NOFOLLOW_LINKS)
        && (options.length == 0
            || attributes(from).isDirectory() != attributes(to).isDirectory())) {
      Route.super.move(from, to, options);
    } else {
      stream.move(wayTo(from), stream, wayTo(to));
    }
  }

  /** Checks the events of an operation that is over, and returns whether the directory is left. */
  boolean follow(Operation operation, boolean succeeded) throws IOException {
    boolean exists = findTwin();
    if (key.isValid() != exists) {
      throw new AssertionError(
          operation + ": the watch on " + twin + (exists ? " has ended" : " goes on"));
    }
    Map<String, BasicFileAttributes> after = exists ? entriesOf(twin) : Map.of();
    Map<String, WatchEvent.Kind<?>> expected = new TreeMap<>();
    entries.keySet().forEach(name -> expected.put(name, ENTRY_DELETE));
    Object touched =
        succeeded && alwaysModifies(operation)
            ? identityOf(twin.resolve(operation.path()))
            : "none";
    after.forEach(
        (name, now) -> {
          BasicFileAttributes before = entries.get(name);
          if (before == null || !before.fileKey().equals(now.fileKey())) {
            expected.put(name, ENTRY_CREATE);
          } else if (now.fileKey().equals(touched) || before.size() != now.size()) {
            expected.put(name, ENTRY_MODIFY);
          } else {
            expected.remove(name);
          }
        });
    entries = after;
    Map<String, WatchEvent.Kind<?>> seen = new TreeMap<>();
    key.pollEvents().forEach(event -> seen.put(String.valueOf(event.context()), event.kind()));
    switch (operation.kind()) {
      case TEMPORARY -> seen.values().remove(ENTRY_DELETE);
      // A copy is reported as made, and then as written.
      case COPY ->
          seen.replaceAll(
              (name, kind) ->
                  expected.containsKey(name) && kind.equals(ENTRY_MODIFY) ? ENTRY_CREATE : kind);
      // Removing an attribute is a change only if it was there.
      case XATTR ->
          seen.values().removeIf(kind -> operation.length() < 0 && kind.equals(ENTRY_MODIFY));
      default -> {}
    }
    if (!seen.equals(expected)) {
      throw new AssertionError(
          operation + ": the last events in " + twin + " are " + seen + ", not " + expected);
    }
    return exists;
  }

  @Override
  public void close() throws IOException {
    try (watcher) {
      stream.close();
    }
  }

  @Override
  public String toString() {
    return "the open directory " + twin;
  }

  /** Goes down, or else by way of the root, so that the way ends in the file's own name. */
  private Path wayTo(Path file) {
    Path here = file.getFileSystem().getPath(twin.toString());
    Path root = file.getFileSystem().getPath("/");
    return file.startsWith(here) && !file.equals(here)
        ? here.relativize(file)
        : here.relativize(root).resolve(root.relativize(file));
  }

  private boolean findTwin() throws IOException {
    if (Files.exists(twin) && identityOf(twin).equals(identity)) {
      twin = twin.toRealPath();
      return true;
    }
    try (Stream<Path> found =
        Files.find(
            twin.getRoot(), Integer.MAX_VALUE, (path, seen) -> identity.equals(seen.fileKey()))) {
      List<Path> paths = found.toList();
      twin = paths.isEmpty() ? twin : paths.get(0);
      return !paths.isEmpty();
    }
  }

  private static boolean alwaysModifies(Operation operation) {
    return switch (operation.kind()) {
      case WRITE, WRITE_ASYNCHRONOUSLY, APPEND, CHMOD, TOUCH -> true;
      case XATTR -> operation.length() >= 0;
      default -> false;
    };
  }

  private static Object identityOf(Path path) throws IOException {
    return Files.readAttributes(path, BasicFileAttributes.class).fileKey();
  }

  private static Map<String, BasicFileAttributes> entriesOf(Path directory) throws IOException {
    Map<String, BasicFileAttributes> entries = new HashMap<>();
    for (String name : FileTree.names(directory)) {
      entries.put(name, PLAIN.attributes(directory.resolve(name)));
    }
    return entries;
  }
}
