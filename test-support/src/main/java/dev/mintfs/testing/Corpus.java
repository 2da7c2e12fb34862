package dev.mintfs.testing;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.tukaani.xz.XZInputStream;

/** Other people's disk images and traces, in the directory that {@code mintfs.shared} names. */
public final class Corpus {
  private static final int CHUNK = 64 << 10;

  private Corpus() {}

  /** Returns a file such as {@code traces/cpp.txt.xz}, or skips the test. */
  public static Path file(String name) {
    Path file = Path.of(System.getProperty("mintfs.shared", "../shared")).resolve(name);
    assumeTrue(Files.exists(file), () -> file + " is missing");
    return file;
  }

  /**
   * Unpacks an image such as {@code images/minix3-hello.img} or {@code damaged/bad-names.img} into
   * a directory, as a sparse file.
   */
  public static Path unpack(String name, Path directory) throws IOException {
    return unpack("corpus", name, directory);
  }

  /** Unpacks an image of another collection, such as {@code released/0.1.0}. */
  public static Path unpack(String collection, String name, Path directory) throws IOException {
    Path image = directory.resolve(name.substring(name.indexOf('/') + 1));
    byte[] zeros = new byte[CHUNK];
    byte[] chunk = new byte[CHUNK];
    try (InputStream in = open(collection + "/" + name + ".xz");
        FileChannel out = FileChannel.open(image, CREATE_NEW, WRITE)) {
      long size = 0;
      for (int length; (length = in.readNBytes(chunk, 0, CHUNK)) > 0; size += length) {
        if (!Arrays.equals(chunk, 0, length, zeros, 0, length)) {
          out.write(ByteBuffer.wrap(chunk, 0, length), size);
        }
      }
      if (out.size() < size) {
        out.write(ByteBuffer.allocate(1), size - 1);
      }
    }
    return image;
  }

  /** Opens an xz-compressed file for reading its contents, or skips the test. */
  public static InputStream open(String name) throws IOException {
    // The checksum of a large, empty image would take longer than its test.
    boolean verify = false;
    return new XZInputStream(new BufferedInputStream(Files.newInputStream(file(name))), -1, verify);
  }

  /** Returns every intact volume with the files that independent readers found on it. */
  public static List<Expected> volumes() throws IOException {
    return volumes("corpus");
  }

  /** Returns the volumes of another collection, such as {@code released/0.1.0}. */
  public static List<Expected> volumes(String collection) throws IOException {
    Map<String, Expected> volumes = new LinkedHashMap<>();
    for (String line : Files.readAllLines(file(collection + "/expected.tsv"))) {
      String[] field = line.split("\t", -1);
      Expected volume =
          volumes.computeIfAbsent(
              field[0] + " " + field[1],
              key -> new Expected(field[0], Integer.parseInt(field[1]), new ArrayList<>()));
      if (!field[2].equals("-")) {
        volume.files().add(new ExpectedFile(field[3], field[2]));
      }
    }
    return List.copyOf(volumes.values());
  }

  /**
   * A volume of the corpus.
   *
   * @param image the image's name below {@code images/}
   * @param partition from 1, or 0 for the whole image
   * @param files its regular files
   */
  public record Expected(String image, int partition, List<ExpectedFile> files) {
    @Override
    public String toString() {
      return image + (partition == 0 ? "" : " partition " + partition);
    }
  }

  /**
   * A regular file of a volume.
   *
   * @param path its absolute path, or {@code ?} where readers spell it differently
   * @param sha256 the hash of its contents, in hex
   */
  public record ExpectedFile(String path, String sha256) {}
}
