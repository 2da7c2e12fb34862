package dev.mintfs.bundle;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.mintfs.nio.MintFileSystem;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;

/** One thread's files in directories that all share, and what they must hold. */
final class SoakUser {
  static final int DIRECTORIES = 3;

  private final int number;
  private final Random random;
  private final NameChanges nameChanges;

  /** The files whose last change succeeded. */
  private final Map<String, byte[]> known = new HashMap<>();

  /** Those of them that were synced, and not touched since. */
  private final Map<String, byte[]> synced = new HashMap<>();

  SoakUser(int number, long seed, NameChanges nameChanges) {
    this.nameChanges = nameChanges;
    this.number = number;
    this.random = new Random(seed);
  }

  void operate(MintFileSystem fs) throws IOException {
    String name = anyName();
    Path path = fs.getPath(name);
    byte[] old = known.get(name);
    switch (old == null ? 0 : random.nextInt(10)) {
      case 0, 1 -> {
        byte[] bytes = anyBytes();
        forget(name);
        Files.write(path, bytes);
        known.put(name, bytes);
      }
      case 2, 3 -> {
        forget(name);
        known.put(name, edit(path, old));
      }
      case 4 -> {
        String other = anyName();
        forget(name);
        forget(other);
        nameChanges.make(() -> Files.move(path, fs.getPath(other), REPLACE_EXISTING));
        known.put(other, old);
      }
      case 5 -> {
        forget(name);
        nameChanges.make(() -> Files.delete(path));
      }
      case 6 -> {
        fs.sync();
        synced.putAll(known);
      }
      default -> check(path, old);
    }
  }

  /** Checks the synced files or all, and returns how many those are. */
  int verify(FileSystem fs, boolean all) throws IOException {
    Map<String, byte[]> files = all ? known : synced;
    for (Map.Entry<String, byte[]> file : files.entrySet()) {
      check(fs.getPath(file.getKey()), file.getValue());
    }
    return files.size();
  }

  private byte[] edit(Path path, byte[] old) throws IOException {
    int keep = random.nextInt(old.length + 1);
    int at = random.nextInt(keep + 3000);
    byte[] patch = anyBytes();
    try (FileChannel channel = FileChannel.open(path, WRITE)) {
      channel.truncate(keep).write(ByteBuffer.wrap(patch), at);
    }
    byte[] bytes = Arrays.copyOf(Arrays.copyOf(old, keep), Math.max(keep, at + patch.length));
    System.arraycopy(patch, 0, bytes, at, patch.length);
    return bytes;
  }

  private static void check(Path path, byte[] expected) throws IOException {
    try {
      int at = Arrays.mismatch(Files.readAllBytes(path), expected);
      if (at >= 0) {
        throw new AssertionError(path + " differs at byte " + at + " of " + expected.length);
      }
    } catch (NoSuchFileException e) {
      throw new AssertionError(path + " is lost", e);
    }
  }

  private void forget(String name) {
    known.remove(name);
    synced.remove(name);
  }

  private String anyName() {
    return "/d" + random.nextInt(DIRECTORIES) + "/User " + number + " no " + random.nextInt(4);
  }

  private byte[] anyBytes() {
    byte[] bytes = new byte[1 + random.nextInt(random.nextInt(8) == 0 ? 70_000 : 4000)];
    random.nextBytes(bytes);
    return bytes;
  }
}
