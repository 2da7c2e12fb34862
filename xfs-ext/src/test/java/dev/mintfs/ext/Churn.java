package dev.mintfs.ext;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;

/** Seeded work below one directory, with a model of the files that it should leave. */
final class Churn {
  private final MintFileSystem fs;
  private final Random random;
  private final List<String> directories = new ArrayList<>();

  /** The names of one file share their holder. */
  private final TreeMap<String, byte[][]> files = new TreeMap<>();

  private int serial;

  Churn(MintFileSystem fs, String top, long seed) throws IOException {
    this.fs = fs;
    random = new Random(seed);
    Files.createDirectory(fs.getPath(top));
    directories.add(top);
  }

  Churn run(int steps) throws IOException {
    for (int i = 0; i < steps; i++) {
      step();
    }
    return this;
  }

  /** Returns what {@link Images#sums} should find. */
  Map<String, String> sums() {
    Map<String, String> sums = new TreeMap<>();
    files.forEach((name, holder) -> sums.put("." + name, Images.md5(holder[0])));
    return sums;
  }

  private void step() throws IOException {
    String file = files.isEmpty() ? null : pick(new ArrayList<>(files.keySet()));
    switch (file == null ? 0 : random.nextInt(16)) {
      case 0, 1, 2, 3 -> create(newName(), size());
      case 4, 5 -> write(file, random.nextInt(files.get(file)[0].length + 1 + size()), size());
      case 6 -> resize(file, size());
      case 7, 8 -> {
        Files.delete(fs.getPath(file));
        files.remove(file);
      }
      case 9 ->
          rename(file, random.nextBoolean() ? newName() : pick(new ArrayList<>(files.keySet())));
      case 10 -> {
        String name = newName();
        Files.createLink(fs.getPath(name), fs.getPath(file));
        files.put(name, files.get(file));
      }
      case 11 -> directories.add(Files.createDirectory(fs.getPath(newName())).toString());
      case 12 -> moveDirectory(pick(directories), newName());
      case 13 -> setAttribute(random.nextBoolean() ? file : pick(directories));
      case 14 -> makeOtherNode(fs.getPath(newName()));
      default -> scatter(file);
    }
  }

  private void create(String name, int size) throws IOException {
    byte[] bytes = Images.bytes(random.nextLong(), size);
    Files.write(fs.getPath(name), bytes);
    files.put(name, new byte[][] {bytes});
  }

  private void write(String file, int at, int length) throws IOException {
    byte[] bytes = Images.bytes(random.nextLong(), length + 1);
    Images.write(fs.getPath(file), at, bytes);
    byte[][] holder = files.get(file);
    holder[0] = Arrays.copyOf(holder[0], Math.max(holder[0].length, at + bytes.length));
    System.arraycopy(bytes, 0, holder[0], at, bytes.length);
  }

  /** Gives a file more pieces than its inode has room for. */
  private void scatter(String file) throws IOException {
    for (int i = 0; i < 7; i++) {
      write(file, random.nextInt(300_000), 0);
    }
  }

  private void resize(String file, int size) throws IOException {
    try (FileChannel channel = FileChannel.open(fs.getPath(file), WRITE)) {
      fs.setSize(channel, size);
    }
    files.get(file)[0] = Arrays.copyOf(files.get(file)[0], size);
  }

  private void rename(String from, String to) throws IOException {
    if (files.get(from) != files.get(to)) {
      Files.move(fs.getPath(from), fs.getPath(to), REPLACE_EXISTING);
      files.put(to, files.remove(from));
    }
  }

  private void moveDirectory(String from, String to) throws IOException {
    if (to.startsWith(from + "/")) {
      return;
    }
    Files.move(fs.getPath(from), fs.getPath(to));
    directories.replaceAll(
        name -> (name + "/").startsWith(from + "/") ? to + name.substring(from.length()) : name);
    for (String name : List.copyOf(files.subMap(from + "/", from + "0").keySet())) {
      files.put(to + name.substring(from.length()), files.remove(name));
    }
  }

  private void setAttribute(String name) throws IOException {
    if (fs.capabilities().has(Feature.EXTENDED_ATTRIBUTES)) {
      fs.extendedAttributes(fs.getPath(name))
          .set("user.k" + random.nextInt(3), Images.bytes(serial++, random.nextInt(200)));
    }
  }

  private void makeOtherNode(Path path) throws IOException {
    if (random.nextBoolean()) {
      Files.createSymbolicLink(path, fs.getPath("t".repeat(1 + random.nextInt(120))));
    } else {
      int major = random.nextInt(random.nextBoolean() ? 256 : 4096);
      fs.createNode(
          path, Stat.builder(NodeType.BLOCK_DEVICE).device(major, 7).uid(100_000).build());
    }
  }

  /** Half of all names go to the top, which therefore gets an index. The others stay shallow. */
  private String newName() {
    String parent = pick(directories);
    boolean top = random.nextBoolean() || parent.length() > 300;
    return (top ? directories.get(0) : parent)
        + "/"
        + serial++
        + "ü".repeat(random.nextInt(top ? 60 : 4));
  }

  private int size() {
    return random.nextInt(1 << (4 + random.nextInt(12)));
  }

  private String pick(List<String> names) {
    return names.get(random.nextInt(names.size()));
  }
}
