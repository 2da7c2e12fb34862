package dev.mintfs.ext;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.hdi.Disk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.xfs.Fault;
import dev.mintfs.xfs.Sizes;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Opens images with this driver alone, and changes their bytes. */
final class Images {
  static final boolean LONG = Boolean.getBoolean("mintfs.long");
  private static final Instant NOW = Instant.parse("2024-05-06T07:08:09.123456789Z");

  private Images() {}

  static MintImage at(Path image) {
    return configure(MintImage.at(image));
  }

  static MintImage on(Disk disk) {
    return configure(MintImage.on(disk));
  }

  /** Takes a type and options, such as {@code ext4 blockSize=1K features=^has_journal}. */
  static MintImage as(MintImage image, String variant) {
    options(variant).forEach(image::option);
    return image.type(variant.split(" ", -1)[0]).force(true);
  }

  static Path format(Path image, String size, String variant) throws IOException {
    as(at(image), variant).size(Sizes.parse(size)).format();
    return image;
  }

  static Map<String, String> options(String variant) {
    Map<String, String> options = new LinkedHashMap<>();
    for (String word : variant.split(" ", -1)) {
      if (word.contains("=")) {
        options.put(word.substring(0, word.indexOf('=')), word.substring(word.indexOf('=') + 1));
      }
    }
    return options;
  }

  static byte[] bytes(long seed, int length) {
    byte[] bytes = new byte[length];
    new SplittableRandom(seed).nextBytes(bytes);
    return bytes;
  }

  static ByteBuffer read(Path image, long offset, int length) throws IOException {
    try (FileChannel channel = FileChannel.open(image)) {
      ByteBuffer bytes = ByteBuffer.allocate(length).order(LITTLE_ENDIAN);
      channel.read(bytes, offset);
      return bytes.clear();
    }
  }

  static void write(Path file, long offset, byte[] bytes) throws IOException {
    try (FileChannel channel = FileChannel.open(file, WRITE, CREATE)) {
      channel.write(ByteBuffer.wrap(bytes), offset);
    }
  }

  static void flip(Path image, long offset, int mask) throws IOException {
    write(image, offset, new byte[] {(byte) (read(image, offset, 1).get() ^ mask)});
  }

  static void deleteTree(Path top) throws IOException {
    if (Files.exists(top)) {
      try (Stream<Path> all = Files.walk(top)) {
        for (Path path : all.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(path);
        }
      }
    }
  }

  /** Works on a volume, and then requires it to be sound. */
  static void change(Path image, Work work) throws IOException {
    try (MintFileSystem fs = at(image).open()) {
      work.on(fs);
    }
    requireSound(image);
  }

  interface Work {
    void on(MintFileSystem fs) throws IOException;
  }

  static List<String> names(Path directory) throws IOException {
    try (Stream<Path> entries = Files.list(directory)) {
      return entries.map(entry -> entry.getFileName().toString()).sorted().toList();
    }
  }

  static List<String> kinds(List<Fault> faults) {
    return faults.stream().map(Fault::kind).distinct().toList();
  }

  static String md5(byte[] bytes) {
    return digest("MD5", bytes);
  }

  private static String digest(String algorithm, byte[] bytes) {
    try {
      return HexFormat.of().formatHex(MessageDigest.getInstance(algorithm).digest(bytes));
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError(e);
    }
  }

  /** Returns the MD5 of each regular file, by a path that starts with a dot. */
  static Map<String, String> sums(MintFileSystem fs) throws IOException {
    return sums(fs, "MD5");
  }

  static Map<String, String> sums(MintFileSystem fs, String algorithm) throws IOException {
    Map<String, String> sums = new TreeMap<>();
    try (Stream<Path> all = Files.walk(fs.getPath("/"))) {
      for (Path file : all.filter(path -> Files.isRegularFile(path, NOFOLLOW_LINKS)).toList()) {
        sums.put("." + file, digest(algorithm, Files.readAllBytes(file)));
      }
    }
    return sums;
  }

  static Map<String, String> sums(MintImage image) throws IOException {
    try (MintFileSystem fs = image.open()) {
      return sums(fs);
    }
  }

  /** Fails unless both e2fsck and our own check find nothing. */
  static void requireSound(Path image) throws IOException {
    E2fs.requireSilent(image);
    assertThat(at(image).check()).isEmpty();
  }

  /** Returns the first number, or in a long run the second. */
  static int effort(int usual, int full) {
    return LONG ? full : usual;
  }

  private static MintImage configure(MintImage image) {
    return image
        .drivers(new ExtXfs())
        .clock(Clock.fixed(NOW, ZoneOffset.UTC))
        .backgroundWriteBack(false);
  }
}
