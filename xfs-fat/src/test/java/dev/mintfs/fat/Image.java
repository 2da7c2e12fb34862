package dev.mintfs.fat;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.xfs.Fault;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/** An image file whose bytes a test reads and damages without the driver's help. */
final class Image {
  /** Something to do with a mounted volume. */
  interface Use {
    void on(MintFileSystem fs) throws IOException;
  }

  final Path path;

  Image(Path path) {
    this.path = path;
  }

  /** Makes an image with {@code mkfs.fat}. */
  static Image mkfs(Path directory, long kib, String... options) throws IOException {
    return new Image(Host.mkfs(directory.resolve("image"), kib, options));
  }

  /** Makes an image with the driver. Options are names and values in turn. */
  static Image format(Path directory, String type, long bytes, String... options)
      throws IOException {
    Image image = new Image(directory.resolve(type + "-" + bytes + ".img"));
    image.with(options).type(type).size(bytes).format();
    return image;
  }

  static byte[] random(int length) {
    byte[] bytes = new byte[length];
    new Random(length).nextBytes(bytes);
    return bytes;
  }

  static List<String> names(MintFileSystem fs, String directory) throws IOException {
    try (Stream<Path> entries = Files.list(fs.getPath(directory))) {
      return entries.map(entry -> entry.getFileName().toString()).toList();
    }
  }

  MintImage with(String... options) {
    MintImage image = MintImage.at(path).drivers(new FatXfs()).timezone(ZoneOffset.UTC);
    for (int i = 0; i < options.length; i += 2) {
      image.option(options[i], options[i + 1]);
    }
    return image;
  }

  void use(Use use, String... options) throws IOException {
    try (MintFileSystem fs = with(options).open()) {
      use.on(fs);
    }
  }

  /** Makes files that hold their own paths. */
  void create(String... paths) throws IOException {
    use(
        fs -> {
          for (String file : paths) {
            Files.createDirectories(fs.getPath("/").resolve(file).getParent());
            Files.writeString(fs.getPath(file), file);
          }
        });
  }

  void put(String file, byte[] content) throws IOException {
    use(fs -> Files.write(fs.getPath(file), content));
  }

  byte[] get(String file) throws IOException {
    try (MintFileSystem fs = with().open()) {
      return Files.readAllBytes(fs.getPath(file));
    }
  }

  List<String> list(String directory, String... options) throws IOException {
    try (MintFileSystem fs = with(options).open()) {
      return names(fs, directory);
    }
  }

  List<String> faultKinds() throws IOException {
    return with().check().stream().map(Fault::kind).distinct().toList();
  }

  byte[] read(long offset, int length) throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "r")) {
      byte[] bytes = new byte[length];
      file.seek(offset);
      file.readFully(bytes);
      return bytes;
    }
  }

  String text(long offset, int length) throws IOException {
    return new String(read(offset, length), ISO_8859_1);
  }

  /** Reads a little-endian number of up to four bytes. */
  int number(long offset, int length) throws IOException {
    return ByteBuffer.allocate(4).order(LITTLE_ENDIAN).put(read(offset, length)).getInt(0);
  }

  void write(long offset, byte[] bytes) throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
      file.seek(offset);
      file.write(bytes);
    }
  }

  void setText(long offset, String text) throws IOException {
    write(offset, text.getBytes(ISO_8859_1));
  }

  void setNumber(long offset, int length, int value) throws IOException {
    byte[] bytes = new byte[length];
    ByteBuffer.allocate(4).order(LITTLE_ENDIAN).putInt(0, value).get(bytes);
    write(offset, bytes);
  }

  void setLength(long length) throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
      file.setLength(length);
    }
  }

  /** Returns the sum by which TOS decides to run the boot sector. */
  int bootSum() throws IOException {
    ByteBuffer words = ByteBuffer.wrap(read(0, 512));
    int sum = 0;
    while (words.hasRemaining()) {
      sum += words.getShort();
    }
    return sum & 0xFFFF;
  }

  long table(int copy) throws IOException {
    long sectors = isFat32() ? number(36, 4) : number(22, 2);
    return (number(14, 2) + copy * sectors) * number(11, 2);
  }

  long root() throws IOException {
    return isFat32() ? cluster(number(44, 4)) : table(number(16, 1));
  }

  long cluster(int cluster) throws IOException {
    return table(number(16, 1)) + number(17, 2) * 32L + (cluster - 2L) * clusterSize();
  }

  int clusterSize() throws IOException {
    return number(11, 2) * number(13, 1);
  }

  /** Sets an entry in both tables of a FAT16 or FAT32 volume. */
  void link(int cluster, int value) throws IOException {
    int bytes = isFat32() ? 4 : 2;
    setNumber(table(0) + (long) cluster * bytes, bytes, value);
    setNumber(table(1) + (long) cluster * bytes, bytes, value);
  }

  /** Returns the offset of the first slot from the root on that starts with this text. */
  long slot(String start) throws IOException {
    long from = table(number(16, 1));
    String slots = text(from, (int) Math.min(256 << 10, Files.size(path) - from));
    for (int at = 0; at < slots.length(); at += 32) {
      if (slots.startsWith(start, at)) {
        return from + at;
      }
    }
    throw new AssertionError("no slot starts with '" + start + "'");
  }

  int firstCluster(String shortName) throws IOException {
    return number(slot(shortName) + 26, 2);
  }

  private boolean isFat32() throws IOException {
    return number(22, 2) == 0;
  }
}
