package dev.mintfs.explore;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.mintfs.hdi.Disk;
import dev.mintfs.nio.ExtendedAttributes;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** What is done to a volume. Each step may fail, but only with an IOException. */
final class Exercise {
  private static final int MOST_ENTRIES = 40;
  private static final int MOST_RUNS = 200;
  private static final Xfs[] DRIVERS =
      MintImage.installedDrivers(Exercise.class.getClassLoader()).toArray(Xfs[]::new);

  interface Step {
    void run() throws IOException;
  }

  private final MintFileSystem fs;
  private final List<Path> directories = new ArrayList<>();
  private final List<Path> others = new ArrayList<>();

  Exercise(MintFileSystem fs) {
    this.fs = fs;
  }

  static MintImage on(Disk disk) {
    return MintImage.on(disk)
        .drivers(DRIVERS)
        .cacheSize(1 << 20)
        .readAhead(false)
        .backgroundWriteBack(false)
        .sourceDateEpoch(Instant.ofEpochSecond(1_000_000_000));
  }

  static void attempt(Step step) {
    try {
      step.run();
    } catch (IOException | DirectoryIteratorException | UnsupportedOperationException refused) {
      // That is an answer.
    }
  }

  static byte[] contents(int length) {
    byte[] bytes = new byte[length];
    Arrays.fill(bytes, Seed.FILLER);
    return bytes;
  }

  /** Makes as much of a varied tree as the format can hold. */
  void fill() throws IOException {
    fs.requireWritable();
    Path deep = Files.createDirectories(fs.getPath("/a/b"));
    Path first = Files.write(fs.getPath("/first"), contents(20));
    Path second = Files.write(deep.resolve("second"), contents(700));
    for (int round = 0; round < 7; round++) {
      Files.write(first, contents(4200), APPEND);
      Files.write(second, contents(4200), APPEND);
    }
    Files.write(fs.getPath("/tiny"), contents(9));
    attempt(() -> Files.createLink(deep.resolve("hard"), first));
    attempt(() -> Files.createSymbolicLink(fs.getPath("/soft"), second));
    attempt(() -> Files.createSymbolicLink(fs.getPath("/long"), fs.getPath("../".repeat(30))));
    attempt(() -> fs.extendedAttributes(first).set("user.small", contents(5)));
    attempt(() -> fs.extendedAttributes(second).set("user.large", contents(300)));
    for (int i = 0; i < 9; i++) {
      String name = "/a/" + i + "Ä name that is long".repeat(i + 1);
      attempt(() -> Files.createFile(fs.getPath(name)));
    }
  }

  Exercise read() {
    attempt(fs::details);
    attempt(fs::label);
    attempt(() -> fs.mapSpace((use, bytes) -> {}));
    directories.add(fs.getPath("/"));
    for (int i = 0; i < directories.size(); i++) {
      Path directory = directories.get(i);
      attempt(() -> list(directory));
    }
    return this;
  }

  /** Changes what {@link #read} has found. */
  void change() {
    if (fs.isReadOnly()) {
      return;
    }
    for (Path directory : directories.subList(0, Math.min(3, directories.size()))) {
      attempt(() -> Files.write(directory.resolve("new"), contents(5000)));
      attempt(() -> Files.createDirectory(directory.resolve("newdir")));
    }
    for (int i = 0; i < others.size(); i++) {
      Path path = others.get(i);
      Path before = others.get(Math.max(0, i - 1));
      attempt(() -> fs.extendedAttributes(path, NOFOLLOW_LINKS).set("user.new", contents(90)));
      attempt(() -> resize(path));
      attempt(i % 3 == 2 ? () -> Files.move(before, path, REPLACE_EXISTING) : () -> {});
      attempt(i % 3 == 0 ? () -> Files.delete(path) : () -> {});
    }
    for (int i = directories.size() - 1; i > 0; i--) {
      Path directory = directories.get(i);
      Path moved = fs.getPath("/moved" + i);
      attempt(() -> Files.delete(Files.move(directory, moved)));
    }
  }

  private static void resize(Path path) throws IOException {
    try (FileChannel channel = FileChannel.open(path, WRITE, NOFOLLOW_LINKS)) {
      channel.write(ByteBuffer.wrap(contents(1500)), Math.min(channel.size(), 40_000));
      channel.truncate(channel.size() / 2);
    }
  }

  private void list(Path directory) throws IOException {
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(directory)) {
      for (Path entry : entries) {
        if (directories.size() + others.size() < MOST_ENTRIES) {
          attempt(() -> visit(entry));
        }
      }
    }
  }

  private void visit(Path path) throws IOException {
    BasicFileAttributes seen =
        Files.readAttributes(path, BasicFileAttributes.class, NOFOLLOW_LINKS);
    (seen.isDirectory() ? directories : others).add(path);
    ExtendedAttributes xattrs = fs.extendedAttributes(path, NOFOLLOW_LINKS);
    attempt(
        () -> {
          for (String name : xattrs.names()) {
            xattrs.get(name);
          }
        });
    if (seen.isSymbolicLink()) {
      Files.readSymbolicLink(path);
    } else if (seen.isRegularFile()) {
      int[] runs = {0};
      attempt(() -> fs.mapFile(path, 0, (position, length, offset) -> ++runs[0] < MOST_RUNS));
      try (FileChannel channel = FileChannel.open(path)) {
        ByteBuffer buffer = ByteBuffer.allocate((int) Math.min(seen.size(), 16 << 10));
        channel.read(buffer, 0);
        channel.read(buffer.clear(), seen.size() - buffer.capacity());
      }
    }
  }
}
