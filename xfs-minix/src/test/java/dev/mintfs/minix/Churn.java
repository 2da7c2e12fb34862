package dev.mintfs.minix;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;

/** Seeded operations that leave a well-used volume, for other people's tools to judge. */
final class Churn {
  private static final int DIRECTORIES = 4;
  private static final int NAMES = 20;

  private final FileSystem fs;
  private final Random random;

  /** The contents by path. Hard links share the holder. */
  private final Map<Path, byte[][]> files = new HashMap<>();

  private final List<Path> directories = new ArrayList<>();

  private Churn(FileSystem fs, long seed) {
    this.fs = fs;
    random = new Random(seed);
  }

  /**
   * Works below {@code /churn}, on 2 MiB at most, and returns the hashes that files should have.
   */
  static Map<String, String> run(FileSystem fs, long seed, int operations) throws IOException {
    Churn churn = new Churn(fs, seed);
    for (int i = 0; i < DIRECTORIES; i++) {
      // Each directory is born elsewhere, so that its ".." has to change.
      Path born = Files.createDirectories(fs.getPath("/churn/nursery/d" + i));
      churn.directories.add(Files.move(born, fs.getPath("/churn/d" + i)));
    }
    Files.delete(fs.getPath("/churn/nursery"));
    for (int i = 0; i < operations; i++) {
      churn.step();
    }
    Map<String, String> hashes = new TreeMap<>();
    churn.files.forEach((path, holder) -> hashes.put(path.toString(), Images.sha256(holder[0])));
    return hashes;
  }

  private void step() throws IOException {
    Path path = anyPath();
    Path other = anyPath();
    byte[][] holder = files.get(path);
    switch (holder == null ? 0 : random.nextInt(7)) {
      case 1 -> {
        Files.delete(path);
        files.remove(path);
      }
      case 2 -> {
        if (files.get(other) != holder) {
          Files.move(path, other, ATOMIC_MOVE);
          files.put(other, files.remove(path));
        }
      }
      case 3 -> {
        if (files.putIfAbsent(other, holder) == null) {
          Files.createLink(other, path);
        }
      }
      case 4 -> {
        holder[0] = Arrays.copyOf(holder[0], random.nextInt(holder[0].length + 1));
        try (FileChannel channel = FileChannel.open(path, WRITE)) {
          channel.truncate(holder[0].length);
        }
      }
      case 5 -> {
        Path link = fs.getPath(path + "-link");
        if (!Files.deleteIfExists(link)) {
          Files.createSymbolicLink(link, other);
        }
      }
      default -> write(path, files.computeIfAbsent(path, key -> new byte[][] {{}}));
    }
  }

  private void write(Path path, byte[][] holder) throws IOException {
    int position = random.nextInt(random.nextInt(8) == 0 ? 600_000 : 9000);
    byte[] data = Images.noise(random.nextLong(), 1 + random.nextInt(12_000));
    holder[0] = Arrays.copyOf(holder[0], Math.max(holder[0].length, position + data.length));
    System.arraycopy(data, 0, holder[0], position, data.length);
    try (FileChannel channel = FileChannel.open(path, CREATE, WRITE)) {
      channel.write(ByteBuffer.wrap(data), position);
    }
  }

  private Path anyPath() {
    return directories.get(random.nextInt(DIRECTORIES)).resolve("f" + random.nextInt(NAMES));
  }
}
