package dev.mintfs.bundle;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.mintfs.nio.MintFileSystem;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.channels.CompletionHandler;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystem;
import java.nio.file.FileSystemException;
import java.nio.file.FileSystemLoopException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs each scenario on a volume and on a reference, from the same small tree, and compares the
 * result or the type of exception, and the tree afterwards. Where Jimfs departs from the JDK's own
 * Unix provider, that is the reference.
 */
class SideBySideTest {
  private static final List<StandardOpenOption> OPEN_OPTIONS =
      List.of(READ, WRITE, APPEND, TRUNCATE_EXISTING, CREATE, CREATE_NEW);
  private static final List<String> PLACES =
      List.of("f", "empty", "d", "d/g", "none", "none/x", "d/new");

  @TempDir Path temp;

  @TestFactory
  Stream<DynamicTest> filesBehaveAsOnJimfs() {
    Map<String, Scenario> all = new LinkedHashMap<>();
    for (String place : PLACES) {
      all.put("delete " + place, root -> Files.deleteIfExists(root.resolve(place)));
      all.put("mkdir " + place, root -> done(Files.createDirectory(root.resolve(place))));
      all.put("mkdirs " + place, root -> done(Files.createDirectories(root.resolve(place))));
      all.put("read " + place, root -> Files.readString(root.resolve(place)));

      all.put("list " + place, root -> list(root.resolve(place)));
      all.put("readlink " + place, root -> Files.readSymbolicLink(root.resolve(place)));
    }
    all.put("same file", root -> Files.isSameFile(root.resolve("d/../f"), root.resolve("f")));
    all.put("other file", root -> Files.isSameFile(root.resolve("d/g"), root.resolve("f")));
    all.put("scatter and gather", SideBySideTest::scatterAndGather);
    all.put("positions", SideBySideTest::positions);
    all.put("transfers", SideBySideTest::transfers);
    all.put("open file outlives its name", SideBySideTest::outlive);
    all.put("asynchronous", SideBySideTest::asynchronous);
    all.put("unknown attribute", root -> Files.getAttribute(root, "colour"));
    all.put("unknown view", root -> Files.getAttribute(root, "paint:colour"));
    all.put("attribute names", root -> new TreeSet<>(Files.readAttributes(root, "*").keySet()));
    all.put("fixed attribute", root -> Files.setAttribute(root.resolve("f"), "size", 1L));
    all.put(
        "time",
        root ->
            Files.getLastModifiedTime(
                Files.setLastModifiedTime(
                    root.resolve("f"), FileTime.fromMillis(1_000_000_000_000L))));
    return tests(all, List.of("fat", "minix3"), false);
  }

  @TestFactory
  Stream<DynamicTest> optionsBehaveAsOnUnix() {
    Map<String, Scenario> all = new LinkedHashMap<>();
    for (int bits = 0; bits < 1 << OPEN_OPTIONS.size(); bits++) {
      Set<StandardOpenOption> options = EnumSet.noneOf(StandardOpenOption.class);
      BitSet.valueOf(new long[] {bits}).stream().forEach(bit -> options.add(OPEN_OPTIONS.get(bit)));
      all.put(
          "open " + options,
          root -> List.of(use(root.resolve("f"), options), use(root.resolve("new"), options)));
    }
    addPairs(all, PLACES);
    return tests(all, List.of("fat", "minix3"), true);
  }

  @TestFactory
  Stream<DynamicTest> linksBehaveAsOnUnix() {
    Map<String, Scenario> plain = new LinkedHashMap<>();
    List<String> places = List.of("f", "hard", "toF", "toD", "toD/g", "dangling", "loop", "new");
    addPairs(plain, places);
    // Here the JDK deletes the link that leads to the source, and then fails.
    plain
        .keySet()
        .removeAll(
            Set.of("copy over toF to toF", "copy over toD/g to toD", "move over toD/g to toD"));
    for (String place : places) {
      plain.put(
          "copy link " + place,
          root -> done(Files.copy(root.resolve(place), root.resolve("x"), NOFOLLOW_LINKS)));
      plain.put("write " + place, root -> done(Files.writeString(root.resolve(place), "w")));
      plain.put("create " + place, root -> done(Files.createFile(root.resolve(place))));
      plain.put("delete " + place, root -> Files.deleteIfExists(root.resolve(place)));
      plain.put(
          "real " + place, root -> root.toRealPath().relativize(root.resolve(place).toRealPath()));
      plain.put(
          "link " + place, root -> done(Files.createLink(root.resolve("x"), root.resolve(place))));
      plain.put(
          "count " + place,
          root -> Files.getAttribute(root.resolve(place), "unix:nlink", NOFOLLOW_LINKS));
    }
    plain.put("link a directory", root -> Files.createLink(root.resolve("x"), root.resolve("d")));
    plain.put("dots after a link", root -> Files.readString(root.resolve("d/up/../f")));
    plain.put("unix names", root -> new TreeSet<>(Files.readAttributes(root, "unix:*").keySet()));
    plain.put(
        "mode",
        root ->
            Files.readAttributes(
                    Files.setAttribute(root.resolve("toF"), "unix:mode", 02751), "unix:mode")
                .get("mode"));
    plain.put(
        "initial mode",
        root ->
            new TreeSet<>(
                Files.getPosixFilePermissions(
                    Files.createFile(
                        root.resolve("x"),
                        PosixFilePermissions.asFileAttribute(
                            PosixFilePermissions.fromString("rwx------"))))));
    Map<String, Scenario> all = new LinkedHashMap<>();
    plain.forEach((name, scenario) -> all.put(name, root -> scenario.run(addLinks(root))));
    return tests(all, List.of("minix3"), true);
  }

  private static void addPairs(Map<String, Scenario> all, List<String> places) {
    for (String a : places) {
      for (String b : places) {
        String pair = a + " to " + b;
        all.put("copy " + pair, root -> done(Files.copy(root.resolve(a), root.resolve(b))));
        all.put(
            "copy over " + pair,
            root -> done(Files.copy(root.resolve(a), root.resolve(b), REPLACE_EXISTING)));
        all.put("move " + pair, root -> done(Files.move(root.resolve(a), root.resolve(b))));
        all.put("rename " + pair, root -> rename(root.resolve(a), root.resolve(b)));
        // The JDK deletes the target before it finds that a directory cannot move below itself.
        if (!b.startsWith(a + "/")) {
          all.put(
              "move over " + pair,
              root -> done(Files.move(root.resolve(a), root.resolve(b), REPLACE_EXISTING)));
        }
      }
    }
  }

  private Stream<DynamicTest> tests(Map<String, Scenario> all, List<String> types, boolean onHost) {
    return types.stream()
        .filter(type -> !onHost || System.getProperty("os.name").equals("Linux"))
        .map(type -> dynamicTest(type, () -> compare(all, type, onHost)));
  }

  private void compare(Map<String, Scenario> all, String type, boolean onHost) throws Exception {
    List<String> differences = new ArrayList<>();
    try (MintFileSystem ours = Fixtures.volume(type, 16 << 20);
        FileSystem jimfs = Fixtures.jimfs()) {
      Path reference = onHost ? temp : jimfs.getPath("/");
      for (Map.Entry<String, Scenario> scenario : all.entrySet()) {
        String expected = outcome(reference, scenario.getValue());
        String actual = outcome(ours.getPath("/"), scenario.getValue());
        if (!actual.equals(expected)) {
          differences.add("\n" + scenario.getKey() + "\n  ours " + actual + "\n  want " + expected);
        }
      }
    }
    assertThat(differences).isEmpty();
  }

  private static String outcome(Path parent, Scenario scenario) throws Exception {
    Path root = Files.createTempDirectory(parent, "s");
    Fixtures.file(root, "f", "0123456789");
    Fixtures.file(root, "d/g", "g");
    Files.createDirectory(root.resolve("empty"));
    String result = attempt(() -> scenario.run(root)) + " " + Fixtures.contents(root);
    try (Stream<Path> paths = Files.walk(root)) {
      for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(path);
      }
    }
    return result;
  }

  private static String attempt(Callable<Object> action) {
    try {
      return String.valueOf(action.call());
    } catch (FileSystemLoopException e) {
      return FileSystemException.class.getSimpleName(); // The references are less specific.
    } catch (Exception e) {
      return e.getClass().getSimpleName();
    }
  }

  private static Object done(Path result) {
    return result.getFileName();
  }

  /** The JDK gives every failure of {@code rename} one type. */
  private static boolean rename(Path from, Path to) throws IOException {
    try {
      return Files.move(from, to, ATOMIC_MOVE).equals(to);
    } catch (FileSystemException e) {
      return false;
    }
  }

  private static Path addLinks(Path root) throws IOException {
    Map<String, String> links =
        Map.of("toF", "f", "toD", "d", "dangling", "missing", "loop", "loop", "d/up", "../empty");
    for (Map.Entry<String, String> link : links.entrySet()) {
      Files.createSymbolicLink(
          root.resolve(link.getKey()), root.getFileSystem().getPath(link.getValue()));
    }
    Files.createLink(root.resolve("hard"), root.resolve("f"));
    return root;
  }

  private static Object list(Path directory) throws IOException {
    try (Stream<Path> entries = Files.list(directory)) {
      return entries.map(directory::relativize).sorted().toList();
    }
  }

  private static String use(Path file, Set<StandardOpenOption> options) {
    return attempt(
        () -> {
          try (FileChannel channel = FileChannel.open(file, options)) {
            return List.of(
                attempt(channel::position),
                attempt(() -> channel.read(ByteBuffer.allocate(3))),
                attempt(() -> channel.write(text("ab"))),
                attempt(channel::position),
                attempt(() -> channel.tryLock(0, 1, true).isShared()),
                attempt(() -> channel.tryLock(1, 1, false).isValid()),
                attempt(() -> channel.tryLock().size()),
                attempt(() -> channel.truncate(11).size()));
          }
        });
  }

  private static Object scatterAndGather(Path root) throws IOException {
    try (FileChannel channel = FileChannel.open(root.resolve("f"), READ, WRITE)) {
      ByteBuffer[] out = {text("no"), text("abc"), text(""), text("de")};
      ByteBuffer[] in = {ByteBuffer.allocate(4), ByteBuffer.allocateDirect(20)};
      return List.of(
          channel.position(8).write(out, 1, 3),
          channel.position(1).read(in),
          channel.position(),
          UTF_8.decode(in[1].flip()),
          channel.read(ByteBuffer.allocate(1)));
    }
  }

  private static Object positions(Path root) throws IOException {
    FileChannel channel = FileChannel.open(root.resolve("f"), READ, WRITE);
    try (channel) {
      return List.of(
          channel.write(text("x"), 14),
          channel.position(),
          channel.read(ByteBuffer.allocate(9), 12),
          channel.read(ByteBuffer.allocate(9), 99),
          channel.position(50).truncate(70).size(),
          channel.truncate(13).position(),
          attempt(() -> channel.position(-1)),
          attempt(() -> channel.read(ByteBuffer.allocate(1), -1)),
          attempt(
              () -> {
                channel.close();
                return channel.size();
              }));
    }
  }

  private static Object transfers(Path root) throws IOException {
    Files.write(root.resolve("big"), Fixtures.random(700_000));
    try (FileChannel big = FileChannel.open(root.resolve("big"));
        FileChannel to = FileChannel.open(root.resolve("to"), CREATE, WRITE);
        FileChannel from = FileChannel.open(root.resolve("f"), WRITE)) {
      return List.of(
          big.transferTo(5, Long.MAX_VALUE, to),
          big.transferTo(800_000, 1, to),
          big.position(),
          from.transferFrom(big, 4, 600_000),
          big.position(),
          from.position());
    }
  }

  private static Object outlive(Path root) throws IOException {
    try (FileChannel channel = FileChannel.open(root.resolve("f"), READ, WRITE)) {
      Files.move(root.resolve("d/g"), root.resolve("f"), REPLACE_EXISTING);
      Files.write(root.resolve("other"), Fixtures.random(9000));
      channel.write(text("ab"), 9);
      ByteBuffer all = ByteBuffer.allocate(20);
      channel.read(all);
      return UTF_8.decode(all.flip());
    }
  }

  private static Object asynchronous(Path root) throws Exception {
    try (AsynchronousFileChannel channel =
        AsynchronousFileChannel.open(root.resolve("f"), READ, WRITE)) {
      CompletableFuture<Integer> read = new CompletableFuture<>();
      int written = channel.write(text("abc"), 9).get();
      channel.read(
          ByteBuffer.allocate(50),
          2,
          read,
          new CompletionHandler<Integer, CompletableFuture<Integer>>() {
            @Override
            public void completed(Integer count, CompletableFuture<Integer> result) {
              result.complete(count);
            }

            @Override
            public void failed(Throwable cause, CompletableFuture<Integer> result) {
              result.completeExceptionally(cause);
            }
          });
      return List.of(written, read.get(), channel.lock().get().acquiredBy().equals(channel));
    }
  }

  private static ByteBuffer text(String text) {
    return UTF_8.encode(text);
  }

  private interface Scenario {
    Object run(Path root) throws Exception;
  }
}
