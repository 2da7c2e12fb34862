package dev.mintfs.exfat;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.hash.Hashing;
import com.google.common.primitives.Bytes;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;

/** An image file, with exfatprogs and with access to its bytes that owes nothing to the driver. */
record Image(Path path) {
  static Image format(Path path, long size, String... options) throws IOException {
    MintImage image = MintImage.at(path).type("exfat").size(size);
    for (int i = 0; i < options.length; i += 2) {
      image.option(options[i], options[i + 1]);
    }
    image.format();
    return new Image(path);
  }

  static Image mkfs(Path path, long size, int clusterSize) throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
      file.setLength(size);
    }
    Tool.named("mkfs.exfat").run("-c", clusterSize, path).orFail();
    return new Image(path);
  }

  /** Fails unless fsck.exfat is content. It can print "clean" when it is not. */
  static void fsck(Path image) throws IOException {
    assertThat(Tool.named("fsck.exfat").run("-n", image).orFail()).doesNotContain("ERROR");
  }

  static byte[] random(int size) {
    byte[] bytes = new byte[size];
    new Random(size).nextBytes(bytes);
    return bytes;
  }

  static String hash(byte[] bytes) {
    return Hashing.sha256().hashBytes(bytes).toString();
  }

  /** Returns the hash of each regular file, by path. */
  static Map<String, String> hashes(MintImage volume) throws IOException {
    Map<String, String> hashes = new TreeMap<>();
    try (MintFileSystem fs = volume.open();
        Stream<Path> paths = Files.walk(fs.getPath("/"))) {
      for (Path file : paths.filter(Files::isRegularFile).toList()) {
        hashes.put(file.toString(), hash(Files.readAllBytes(file)));
      }
    }
    return hashes;
  }

  MintImage with() {
    return MintImage.at(path);
  }

  void requireClean() throws IOException {
    assertThat(with().check()).isEmpty();
    fsck(path);
  }

  /** Appends to a file, and makes it and its directories if need be. */
  void put(String name, byte[] bytes) throws IOException {
    try (MintFileSystem fs = with().open()) {
      if (name.lastIndexOf('/') > 0) {
        Files.createDirectories(fs.getPath(name).getParent());
      }
      Files.write(fs.getPath(name), bytes, CREATE, APPEND);
    }
  }

  byte[] get(String name) throws IOException {
    try (MintFileSystem fs = with().open()) {
      return Files.readAllBytes(fs.getPath(name));
    }
  }

  byte[] read(long offset, int length) throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "r")) {
      byte[] bytes = new byte[length];
      file.seek(offset);
      file.readFully(bytes);
      return bytes;
    }
  }

  void write(long offset, byte[] bytes) throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
      file.seek(offset);
      file.write(bytes);
    }
  }

  long number(long offset, int length) throws IOException {
    return ByteBuffer.wrap(Arrays.copyOf(read(offset, length), 8)).order(LITTLE_ENDIAN).getLong();
  }

  void set(long offset, int length, long value) throws IOException {
    write(
        offset,
        Arrays.copyOf(ByteBuffer.allocate(8).order(LITTLE_ENDIAN).putLong(value).array(), length));
  }

  long fatEntry(long cluster) throws IOException {
    return (number(80, 4) << number(108, 1)) + 4 * cluster;
  }

  long cluster(long cluster) throws IOException {
    return (number(88, 4) + ((cluster - 2) << number(109, 1))) << number(108, 1);
  }

  long root() throws IOException {
    return cluster(number(96, 4));
  }

  /** Returns the offset of the first entry set whose name starts like this, in up to 15 units. */
  long entry(String name) throws IOException {
    byte[] start = Bytes.concat(new byte[] {(byte) 0xC1, 0}, name.getBytes(UTF_16LE));
    int at = Bytes.indexOf(Files.readAllBytes(path), start);
    assertThat(at).as(name).isPositive();
    return at - 64L;
  }

  long firstCluster(String name) throws IOException {
    return number(entry(name) + 52, 4);
  }

  /** Changes a field of an entry set, and renews its checksum. */
  void edit(long entry, int field, int length, long value) throws IOException {
    set(entry + field, length, value);
    byte[] bytes = read(entry, 32 * (int) (1 + number(entry + 1, 1)));
    int sum = 0;
    for (int i = 0; i < bytes.length; i++) {
      sum = i == 2 || i == 3 ? sum : ((sum & 1) * 0x8000 + sum / 2 + (bytes[i] & 0xFF)) % 0x10000;
    }
    set(entry + 2, 2, sum);
  }

  /** Sets or clears a cluster's bit in a bitmap that starts in cluster 2. */
  void mark(long cluster, boolean used) throws IOException {
    long at = cluster(2) + (cluster - 2) / 8;
    long bit = 1L << ((cluster - 2) % 8);
    set(at, 1, used ? number(at, 1) | bit : number(at, 1) & ~bit);
  }

  /**
   * Renews the checksum of the main boot region of 512-byte sectors, and copies it to the backup.
   */
  void sealBoot() throws IOException {
    byte[] bytes = read(0, 11 * 512);
    int sum = 0;
    for (int i = 0; i < bytes.length; i++) {
      sum =
          i == 106 || i == 107 || i == 112 ? sum : Integer.rotateRight(sum, 1) + (bytes[i] & 0xFF);
    }
    for (int at = 0; at < 512; at += 4) {
      set(11 * 512L + at, 4, sum);
    }
    write(12 * 512, read(0, 12 * 512));
  }
}
