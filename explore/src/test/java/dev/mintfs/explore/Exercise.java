package dev.mintfs.explore;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.mintfs.hdi.Disk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.testkit.damage.Walk;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;

/** What is done to a volume. Each step may fail, but only with an IOException. */
final class Exercise {
  private static final Xfs[] DRIVERS =
      MintImage.installedDrivers(Exercise.class.getClassLoader()).toArray(Xfs[]::new);

  interface Step {
    void run() throws IOException;
  }

  private Exercise() {}

  static MintImage on(Disk disk) {
    return MintImage.on(disk)
        .drivers(DRIVERS)
        .cacheSize(1 << 20)
        .readAhead(false)
        .backgroundWriteBack(false)
        .sourceDateEpoch(Instant.ofEpochSecond(1_000_000_000));
  }

  /** Returns whether the step went through. */
  static boolean attempt(Step step) {
    try {
      step.run();
      return true;
    } catch (IOException | UnsupportedOperationException refused) {
      return false;
    }
  }

  static byte[] contents(int length) {
    byte[] bytes = new byte[length];
    Arrays.fill(bytes, Seed.FILLER);
    return bytes;
  }

  /** Makes as much of a varied tree as the format can hold. */
  static void fill(MintFileSystem fs) throws IOException {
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

  /** Reads the volume, and changes what it has found. */
  static void change(MintFileSystem fs) {
    Walk walk = Walk.over(fs);
    List<Path> directories = walk.directories();
    List<Path> others = walk.others();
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
}
