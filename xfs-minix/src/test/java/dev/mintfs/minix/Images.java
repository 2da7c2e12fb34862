package dev.mintfs.minix;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Makes and reads the volumes of the tests. */
final class Images {
  private Images() {}

  static MintImage on(Disk disk) {
    return MintImage.on(disk).drivers(new MinixXfs()).backgroundWriteBack(false).readAhead(false);
  }

  static MintImage at(Path image) {
    return MintImage.at(image).drivers(new MinixXfs());
  }

  /** Formats a disk as a variant such as {@code "minix2 nameLength=14"}. */
  static MemoryDisk formatted(String variant, long bytes) throws IOException {
    MemoryDisk disk = new MemoryDisk(bytes);
    as(variant, on(disk)).format();
    return disk;
  }

  static MintImage as(String variant, MintImage image) {
    image.type(variant.split(" ", -1)[0]);
    options(variant).forEach(image::option);
    return image;
  }

  static Map<String, String> options(String variant) {
    Map<String, String> options = new TreeMap<>();
    for (String word : variant.split(" ", -1)) {
      int equals = word.indexOf('=');
      if (equals > 0) {
        options.put(word.substring(0, equals), word.substring(equals + 1));
      }
    }
    return options;
  }

  /** Returns whether the check before the first change lets it in. */
  static boolean isWritable(Disk disk) throws IOException {
    try (MintFileSystem fs = on(disk).open()) {
      fs.requireWritable();
      return true;
    } catch (IOException e) {
      if (!e.getMessage().contains("damaged")) {
        throw e;
      }
      return false;
    }
  }

  /** Returns the {@link #hashes} of a whole volume. */
  static Map<String, String> hashes(Disk disk) throws IOException {
    try (MintFileSystem fs = on(disk).readOnly(true).open()) {
      return hashes(fs.getPath("/"));
    }
  }

  /** Takes all free zones, with files in a directory that has slots or room for them. */
  static void fill(Path directory) throws IOException {
    MintFileSystem fs = (MintFileSystem) directory.getFileSystem();
    for (int i = 0; fs.space().freeBlocks() > 0; i++) {
      Path file = Files.createFile(directory.resolve("filler" + i));
      long free = fs.space().freeBlocks();
      Files.write(file, noise(i, (int) (free > 20 ? free - 10 : Math.min(7, free)) << 10));
    }
  }

  static byte[] noise(long seed, int length) {
    byte[] bytes = new byte[length];
    new Random(seed).nextBytes(bytes);
    return bytes;
  }

  /** Returns the SHA-256 of each regular file below a directory, by its path. */
  static Map<String, String> hashes(Path directory) throws IOException {
    Map<String, String> hashes = new TreeMap<>();
    try (Stream<Path> paths = Files.walk(directory)) {
      for (Path path : paths.toList()) {
        if (Files.isRegularFile(path, LinkOption.NOFOLLOW_LINKS)) {
          hashes.put(path.toString(), sha256(Files.readAllBytes(path)));
        }
      }
    }
    return hashes;
  }

  static String sha256(byte[] bytes) {
    try {
      return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(bytes));
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError(e);
    }
  }
}
