package dev.mintfs.testkit.damage;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.mintfs.nio.ExtendedAttributes;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.testkit.trial.FileTree;
import dev.mintfs.testkit.trial.Trial;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;

/** Reads some of everything on a damaged volume, going on after each IOException. */
public final class Walk {
  private static final int MOST_ENTRIES = 60;
  private static final int MOST_RUNS = 1000;

  private final MintFileSystem fs;
  private final List<Path> directories = new ArrayList<>();
  private final List<Path> others = new ArrayList<>();
  private int refusals;

  private Walk(MintFileSystem fs) {
    this.fs = fs;
  }

  public static Walk over(MintFileSystem fs) {
    Walk walk = new Walk(fs);
    walk.run();
    return walk;
  }

  /** Returns the directories that were met: the root first, and each after its parent. */
  public List<Path> directories() {
    return directories;
  }

  public List<Path> others() {
    return others;
  }

  int refusals() {
    return refusals;
  }

  private void run() {
    attempt(fs::details);
    attempt(fs::label);
    attempt(fs::space);
    attempt(() -> fs.mapSpace((use, bytes) -> {}));
    directories.add(fs.getPath("/"));
    for (int i = 0; i < directories.size(); i++) {
      Path directory = directories.get(i);
      attempt(() -> list(directory));
    }
  }

  private void list(Path directory) throws IOException {
    for (String name : FileTree.names(directory)) {
      if (directories.size() + others.size() < MOST_ENTRIES) {
        attempt(() -> visit(directory.resolve(name)));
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

  private void attempt(Trial.Step step) {
    try {
      step.run();
    } catch (IOException e) {
      refusals++;
    }
  }
}
