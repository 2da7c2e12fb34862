package dev.mintfs.testkit.cuts;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.APPEND;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.testkit.model.Operation;
import dev.mintfs.testkit.model.Operation.Kind;
import dev.mintfs.testkit.trial.Bytes;
import dev.mintfs.testkit.trial.Cases;
import dev.mintfs.testkit.trial.FileTree;
import dev.mintfs.testkit.trial.Subject;
import dev.mintfs.testkit.trial.Trial;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.NodeType;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Programs work on after an error. An operation fails at each call of the cache that could need the
 * disk, as if another volume had just evicted the block. Then one of its names is rewritten,
 * removed and made again, and no other file may suffer. The driver may refuse that work.
 */
final class Aftermath {
  private static final int FILES = 9;
  private static final int APPENDED = 10;

  private final Trial trial;
  private final Subject subject;
  private final MemoryDisk start;
  private final String left;
  private final String right;
  private final int first;

  /** Each round has other names, which lie differently across the sectors of their directory. */
  private Aftermath(Trial trial, int round) throws IOException {
    this.trial = trial;
    subject = trial.subject;
    start = subject.freshDisk();
    first = round * 3 * FILES;
    boolean nested = subject.has(Feature.DIRECTORIES);
    left = subject.name(nested ? "/ka/" : "/");
    right = subject.name(nested ? "/kb/" : "/");
    try (MintFileSystem fs = trial.plainImage(start).open()) {
      if (nested) {
        Files.createDirectories(fs.getPath(right + subject.name("kempty")));
        Path full = Files.createDirectories(fs.getPath(left + subject.name("kfull")));
        Files.write(full.resolve(name(0)), Bytes.data(0, 100));
      }
      for (int i = 0; i <= FILES; i++) {
        Path file = fs.getPath((i < FILES ? left : right) + name(i));
        Files.write(file, Bytes.data(i, i == 0 ? subject.space.blockSize() + 100 : 100));
      }
    }
  }

  static void addTo(Cases cases) {
    if (cases.subject.roomFor(2 * FILES) == 2 * FILES) {
      cases.add(
          "work that goes on after a failed operation harms no other file",
          Aftermath::run,
          Feature.WRITE,
          Feature.SURVIVES_POWER_CUT);
    }
  }

  private static void run(Trial trial) throws IOException {
    int errors = 0;
    for (int round = 0; errors < trial.subject.counts.ioErrors(); round++) {
      Aftermath aftermath = new Aftermath(trial, round);
      for (Operation operation : aftermath.operations()) {
        for (int call = 1; aftermath.failAt(operation, call, operation.path()); call++) {
          if (!operation.other().isEmpty()) {
            aftermath.failAt(operation, call, operation.other());
          }
          errors++;
        }
      }
      assertTrue(errors > 0, "an operation calls the cache");
    }
    trial.report(errors + " failed operations with work after them");
  }

  private List<Operation> operations() {
    String file = left + name(0);
    String unused = name(FILES + 2);
    List<Operation> all = new ArrayList<>();
    all.add(Operation.of(Kind.CREATE, left + unused));
    all.add(new Operation(Kind.APPEND, file, "", 0, subject.space.blockSize()));
    all.add(new Operation(Kind.TRUNCATE, file, "", 50, 0));
    all.add(new Operation(Kind.MOVE, file, left + unused, 0, 0));
    all.add(new Operation(Kind.REPLACE, file, right + name(FILES), 0, 0));
    if (subject.makesUnnamedNodes) {
      all.add(new Operation(Kind.COPY, file, right + name(FILES), 0, 0));
    }
    for (int longName = 2; longName < FILES; longName += 3) {
      all.add(Operation.of(Kind.DELETE, left + name(longName)));
    }
    if (subject.has(Feature.DIRECTORIES)) {
      String full = left + subject.name("kfull");
      all.add(Operation.of(Kind.MKDIR, left + unused));
      all.add(new Operation(Kind.MOVE, file, right + unused, 0, 0));
      all.add(new Operation(Kind.MOVE, full, right + unused, 0, 0));
      all.add(new Operation(Kind.REPLACE, full, right + subject.name("kempty"), 0, 0));
    }
    return all;
  }

  /** Returns whether the operation makes that many calls. */
  private boolean failAt(Operation operation, int call, String victim) throws IOException {
    trial.context(
        () ->
            "Call %d of the cache fails in: %s\nThen %s is made anew"
                .formatted(call, operation, victim));
    MemoryDisk disk = start.snapshot();
    Map<String, byte[]> old;
    Map<String, byte[]> made = new TreeMap<>();
    List<String> fresh = List.of(victim, left + name(FILES + 5), right + name(FILES + 8));
    Set<String> possible = new HashSet<>(fresh);
    try (MintFileSystem fs = trial.image(disk).open();
        FileChannel held = openIfFile(fs.getPath(victim))) {
      if (!trial.failingAt(call, () -> operation.applyTo(fs, subject.foreign))) {
        return false;
      }
      old = files(fs);
      possible.addAll(old.keySet());
      // If a directory has both names, what it holds goes with either.
      old.keySet()
          .removeIf(
              path ->
                  path.equals(victim)
                      || path.startsWith(operation.path() + "/")
                      || (!operation.other().isEmpty()
                          && path.startsWith(operation.other() + "/")));
      try {
        if (Files.isRegularFile(fs.getPath(victim))) {
          Files.write(fs.getPath(victim), Bytes.data(call, 50));
        }
        removeAll(fs.getPath(victim));
        fs.sync();
        for (String path : fresh) {
          byte[] content = Bytes.data(path.hashCode(), 200);
          Files.write(fs.getPath(path), content);
          made.put(path, content);
        }
        if (held != null) {
          held.write(ByteBuffer.wrap(Bytes.data(call, APPENDED)));
        }
      } catch (IOException refused) {
        // A driver may decline to write to a volume that needs a repair.
      }
    }
    try (MintFileSystem fs = trial.plainImage(disk).open()) {
      Map<String, byte[]> seen = files(fs);
      for (String path : seen.keySet()) {
        assertTrue(possible.contains(path), path + " has become a name of another file");
      }
      // The open file may rightly be one of the old ones, under its other name.
      old.forEach((path, content) -> require(path, content, seen.get(path), APPENDED));
      made.forEach((path, content) -> require(path, content, seen.get(path), 0));
    }
    return true;
  }

  private static void require(String path, byte[] expected, byte @Nullable [] seen, int mayGrow) {
    if (seen == null) {
      throw new AssertionError(path + " is lost");
    }
    boolean grown = seen.length == expected.length + mayGrow;
    if (!Arrays.equals(expected, grown ? Arrays.copyOf(seen, expected.length) : seen)) {
      throw new AssertionError(path + " " + FileTree.difference(seen, expected));
    }
  }

  private static @Nullable FileChannel openIfFile(Path path) throws IOException {
    return Files.isRegularFile(path) ? FileChannel.open(path, APPEND) : null;
  }

  private static void removeAll(Path path) throws IOException {
    if (Files.isDirectory(path, NOFOLLOW_LINKS)) {
      for (String name : FileTree.names(path)) {
        removeAll(path.resolve(name));
      }
    }
    Files.deleteIfExists(path);
  }

  private Map<String, byte[]> files(MintFileSystem fs) throws IOException {
    Map<String, byte[]> files = new TreeMap<>();
    collect("", trial.tree(fs), files);
    return files;
  }

  private static void collect(String path, FileTree tree, Map<String, byte[]> files) {
    if (tree.type == NodeType.FILE) {
      files.put(path, tree.content);
    }
    tree.children.forEach((name, child) -> collect(path + "/" + name, child, files));
  }

  private String name(int number) {
    return subject.name(first + number);
  }
}
