package dev.mintfs.testkit.model;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.testkit.model.Operation.Kind;
import dev.mintfs.testkit.trial.FileTree;
import dev.mintfs.testkit.trial.Subject;
import dev.mintfs.xfs.Feature;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.SplittableRandom;

/** A seeded source of operations. Most of them make sense for the files that exist. */
public final class Workload {
  private static final int MAX_DEPTH = 4;

  /** The most characters in the name that the JDK gives a temporary file. */
  private static final int TEMPORARY_NAME = 20 + Operation.TEMPORARY_ENDING.length();

  private final Subject subject;
  private final SplittableRandom random;
  private final List<Kind> kinds = new ArrayList<>();
  private final int population;
  private final int maxSize;

  private final List<KnownFile> files = new ArrayList<>();
  private final List<String> directories = new ArrayList<>();
  private final List<String> all = new ArrayList<>();

  /** The rest of an idiom that has begun. */
  private final Deque<Operation> planned = new ArrayDeque<>();

  private record KnownFile(String path, int size) {}

  private Workload(Subject subject, long seed, int population, int maxSize) {
    this.subject = subject;
    this.random = new SplittableRandom(seed);
    this.population = population;
    this.maxSize = Math.max(2, subject.fileSize(maxSize));
    weigh(Kind.CREATE, 12);
    weigh(Kind.WRITE, 10);
    weigh(Kind.APPEND, 10);
    weigh(Kind.TRUNCATE, 5);
    weigh(Kind.EXTEND, 2);
    weigh(Kind.DELETE, 6);
    weigh(Kind.DELETE_WHILE_OPEN, 1);
    weigh(Kind.MOVE, 6);
    weigh(Kind.REPLACE, 4);
    weigh(Kind.COPY, subject.makesUnnamedNodes ? 5 : 0);
    weigh(Kind.TOUCH, subject.capabilities.hasTimes() ? 1 : 0);
    weigh(Kind.MKDIR, subject.has(Feature.DIRECTORIES) ? 4 : 0);
    weigh(Kind.LINK, subject.has(Feature.HARD_LINKS) ? 2 : 0);
    weigh(Kind.SYMLINK, subject.has(Feature.SYMLINKS) ? 2 : 0);
    weigh(Kind.CHMOD, subject.has(Feature.POSIX_ATTRIBUTES) ? 1 : 0);
    weigh(Kind.XATTR, subject.has(Feature.EXTENDED_ATTRIBUTES) ? 8 : 0);
  }

  /** Returns changes, reads and remounts, with files large enough for indirect blocks. */
  static Workload everything(Subject subject, long seed) {
    Workload workload = new Workload(subject, seed, 30, seed % 4 == 0 ? 600 << 10 : 80 << 10);
    workload.weigh(Kind.READ, 12);
    workload.weigh(Kind.LIST, 3);
    workload.weigh(Kind.STAT, 5);
    workload.weigh(Kind.WRITE_ASYNCHRONOUSLY, 2);
    workload.weigh(Kind.READ_BY_URL, 1);
    workload.weigh(Kind.TEMPORARY, subject.longestName >= TEMPORARY_NAME ? 1 : 0);
    workload.weigh(Kind.FORCE, 1);
    workload.weigh(Kind.HOLD, 3);
    workload.weigh(Kind.SYNC, 1);
    workload.weigh(Kind.REMOUNT, 1);
    return workload;
  }

  /** Returns changes and syncs, on few files, so that the result is quickly read. */
  public static Workload changes(Subject subject, long seed, int population) {
    int usual = Math.min(24 * subject.space.blockSize(), 80 << 10);
    Workload workload = new Workload(subject, seed, population, seed % 7 == 0 ? 600 << 10 : usual);
    workload.weigh(Kind.SYNC, 7);
    return workload;
  }

  /**
   * Returns steps that make a directory and fill it, of which the last makes it grow. There are
   * none if that would take too many.
   */
  public static List<Operation> fullDirectory(Subject subject) throws IOException {
    if (!subject.has(Feature.DIRECTORIES)) {
      return List.of();
    }
    List<Operation> steps = new ArrayList<>(List.of(Operation.of(Kind.MKDIR, subject.name("/kd"))));
    try (MintFileSystem fs = subject.image(subject.freshDisk(), subject.driver).open()) {
      Path directory = Files.createDirectory(fs.getPath(subject.name("/kd")));
      long free = fs.space().freeBlocks();
      for (int i = 0; i < subject.roomFor(100) - 20; i++) {
        Path file = Files.createFile(directory.resolve(subject.name(1000 + i)));
        steps.add(Operation.of(Kind.CREATE, file.toString()));
        if (fs.space().freeBlocks() != free) {
          return steps;
        }
      }
    }
    return List.of();
  }

  /** Returns an operation for a file system that looks like {@code model}. */
  public Operation next(FileSystem model) throws IOException {
    if (!planned.isEmpty()) {
      return planned.remove();
    }
    files.clear();
    directories.clear();
    all.clear();
    survey(model.getPath("/"));
    if (!files.isEmpty() && all.size() < population + 4 && random.nextInt(10) == 0) {
      planIdiom(pick(files).path);
      return planned.remove();
    }
    Kind kind = pick(kinds);
    boolean adds =
        kind == Kind.CREATE || kind == Kind.MKDIR || kind == Kind.LINK || kind == Kind.SYMLINK;
    if (files.isEmpty() && kind != Kind.MKDIR && all.size() < population) {
      kind = Kind.CREATE;
    } else if (adds && all.size() >= population) {
      kind = Kind.DELETE;
    }
    KnownFile file = files.isEmpty() || rarely() ? new KnownFile(anyPath(), 0) : pick(files);
    return switch (kind) {
      case CREATE, MKDIR -> Operation.of(kind, newPath());
      case WRITE, WRITE_ASYNCHRONOUSLY, READ, DELETE_WHILE_OPEN -> {
        int position = random.nextInt(5) == 0 ? size() : within(file.size);
        yield new Operation(kind, file.path, "", position, length(position));
      }
      case APPEND -> new Operation(kind, file.path, "", 0, length(file.size));
      case TRUNCATE -> new Operation(kind, file.path, "", within(file.size), 0);
      case EXTEND -> new Operation(kind, file.path, "", file.size + length(file.size), 0);
      case READ_BY_URL -> Operation.of(kind, file.path);
      case LIST, HOLD, FORCE, TEMPORARY ->
          Operation.of(kind, rarely() ? anyPath() : pick(directories));
      case STAT, DELETE -> Operation.of(kind, anyPath());
      case MOVE -> new Operation(kind, anyPath(), newPath(), 0, 0);
      case REPLACE -> new Operation(kind, anyPath(), anyPath(), 0, 0);
      case COPY ->
          new Operation(kind, file.path, files.isEmpty() ? file.path : pick(files).path, 0, 0);
      case LINK -> new Operation(kind, file.path, newPath(), 0, 0);
      case SYMLINK -> new Operation(kind, newPath(), rarely() ? name() : anyPath(), 0, 0);
      case CHMOD, TOUCH -> new Operation(kind, file.path, "", random.nextInt(5000), 0);
      case XATTR ->
          new Operation(
              kind,
              rarely() ? anyPath() : file.path,
              "k" + random.nextInt(4),
              0,
              random.nextInt(3) == 0 ? -1 : random.nextInt(1 << random.nextInt(9)));
      case SYNC, REMOUNT -> Operation.of(kind, "/");
    };
  }

  /** Plans steps that depend on each other's order, and that chance seldom puts side by side. */
  private void planIdiom(String file) {
    String first = "/" + subject.name(300 + random.nextInt(300));
    String second = "/" + subject.name(600 + random.nextInt(300));
    String inner = "/" + name();
    int block = subject.space.blockSize();
    switch (random.nextInt(subject.has(Feature.DIRECTORIES) ? 6 : 3)) {
      case 0 -> { // A name comes back in another slot.
        plan(Kind.REPLACE, file, first);
        plan(Kind.CREATE, parentOf(file) + inner, "");
        plan(Kind.CREATE, file, "");
        planned.add(new Operation(Kind.APPEND, file, "", 0, length(0)));
      }
      case 1 -> { // A file is saved by way of a draft.
        plan(Kind.CREATE, first, "");
        planned.add(new Operation(Kind.APPEND, first, "", 0, length(0)));
        plan(Kind.REPLACE, first, file);
      }
      case 2 -> { // On a crowded volume, the only space left is what was just freed.
        plan(Kind.CREATE, first, "");
        for (int blocks = 16; blocks > 0; blocks /= 2) {
          planned.add(new Operation(Kind.APPEND, first, "", 0, Math.min(blocks * block, maxSize)));
        }
        plan(Kind.SYNC, "/", "");
        plan(random.nextBoolean() ? Kind.DELETE : Kind.TRUNCATE, file, "");
        planned.add(new Operation(Kind.APPEND, first, "", 0, block));
        plan(Kind.DELETE, first, "");
      }
      case 3 -> { // A directory is emptied, and then replaced or removed.
        plan(Kind.MKDIR, first, "");
        plan(Kind.MKDIR, second, "");
        plan(Kind.MOVE, file, first + inner);
        plan(Kind.SYNC, "/", "");
        plan(Kind.MOVE, first + inner, file);
        plan(Kind.REPLACE, second, first);
        plan(Kind.DELETE, first, "");
      }
      case 4 -> { // A directory and its parent change places.
        plan(Kind.MKDIR, first, "");
        plan(Kind.MKDIR, first + inner, "");
        plan(Kind.SYNC, "/", "");
        plan(Kind.MOVE, first + inner, second);
        plan(Kind.MOVE, first, second + inner);
      }
      default -> { // A directory grows.
        String directory = directories.size() > 1 ? directories.get(1) : "";
        for (int i = 0; i < 4; i++) {
          plan(Kind.CREATE, directory + "/" + subject.name(3 * random.nextInt(population) + 2), "");
        }
      }
    }
  }

  private void plan(Kind kind, String path, String other) {
    planned.add(new Operation(kind, path, other, 0, 0));
  }

  private static String parentOf(String path) {
    return path.substring(0, path.lastIndexOf('/'));
  }

  private void survey(Path directory) throws IOException {
    if (directory.getNameCount() < MAX_DEPTH) {
      directories.add(directory.toString());
    }
    for (String name : FileTree.names(directory)) {
      Path path = directory.resolve(name);
      BasicFileAttributes seen =
          Files.readAttributes(path, BasicFileAttributes.class, NOFOLLOW_LINKS);
      all.add(path.toString());
      if (seen.isDirectory()) {
        survey(path);
      } else if (seen.isRegularFile()) {
        files.add(new KnownFile(path.toString(), (int) seen.size()));
      }
    }
  }

  private String anyPath() {
    return all.isEmpty() || rarely() ? newPath() : pick(all);
  }

  private String newPath() {
    String parent = !all.isEmpty() && rarely() ? pick(all) : pick(directories);
    return (parent.equals("/") ? "" : parent) + "/" + name();
  }

  /** Few enough names that they collide, and come back after they were given up. */
  private String name() {
    return subject.name(random.nextInt(population + 6));
  }

  /** Returns a size that is often tiny, often at the edge of a block, and now and then large. */
  private int size() {
    int block = subject.space.blockSize();
    int size =
        switch (random.nextInt(10)) {
          case 0, 1, 2 -> random.nextInt(200);
          case 3, 4, 5 -> block * (1 + random.nextInt(3)) + random.nextInt(3) - 1;
          case 6, 7, 8 -> random.nextInt(5 * block);
          default -> random.nextInt(maxSize);
        };
    return Math.min(size, maxSize - 1);
  }

  private int length(int position) {
    return Math.max(1, Math.min(Math.min(size(), 80 << 10), maxSize - position));
  }

  private int within(int size) {
    int position = random.nextInt(size + 1);
    return switch (random.nextInt(4)) {
      case 0 -> 0;
      case 1 -> position - position % subject.space.blockSize();
      default -> position;
    };
  }

  private boolean rarely() {
    return random.nextInt(16) == 0;
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private void weigh(Kind kind, int weight) {
    kinds.addAll(Collections.nCopies(weight, kind));
  }
}
