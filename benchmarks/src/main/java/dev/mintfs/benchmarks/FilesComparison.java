package dev.mintfs.benchmarks;

import com.google.common.jimfs.Configuration;
import com.google.common.jimfs.Jimfs;
import dev.mintfs.benchmarks.Bench.Trial;
import dev.mintfs.nio.MintImage;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;

/** Small files through {@code Files} in a warm JVM, beside Jimfs and the host. */
final class FilesComparison {
  private static final int FOLDERS = 100;
  private static final int FILES = 200;
  private static final int WARM_UPS = 5;

  private interface Maker {
    Place make() throws IOException;
  }

  private record Place(Path root, Closeable closing) {
    static Place of(FileSystem fs) {
      return new Place(fs.getPath("/"), fs);
    }
  }

  private final Bench bench;
  private final byte[] contents = new byte[300];
  private final String[] names =
      IntStream.range(0, FILES).mapToObj(i -> "source-file-" + i + ".txt").toArray(String[]::new);
  private Place place = new Place(Path.of(""), () -> {});

  FilesComparison(Bench bench) {
    this.bench = bench;
    new Random(1).nextBytes(contents);
  }

  Table run() throws IOException {
    Table table = new Table("20,000 files, in ms", "Create", "Create, two threads", "Read");
    for (Format format : Format.values()) {
      row(
          table,
          format.toString(),
          () -> {
            format.make(bench.image);
            return Place.of(MintImage.at(bench.image).open());
          });
    }
    row(table, "Jimfs", () -> Place.of(Jimfs.newFileSystem(Configuration.unix())));
    row(
        table,
        "The host",
        () -> {
          bench.clearOutput();
          return new Place(bench.output, () -> {});
        });
    return table;
  }

  private void row(Table table, String name, Maker maker) throws IOException {
    Bench.Step renew =
        () -> {
          place.closing().close();
          place = maker.make();
        };
    double[] seconds =
        bench.medians(
            WARM_UPS,
            bench.runs(),
            new Trial(renew, () -> create(0, 1), this::read),
            new Trial(renew, this::createInTwoThreads, this::read),
            new Trial(this::read, this::read, () -> {}));
    place.closing().close();
    table.row(
        name,
        Math.round(1e3 * seconds[0]),
        Math.round(1e3 * seconds[1]),
        Math.round(1e3 * seconds[2]));
  }

  private void createInTwoThreads() throws IOException {
    CompletableFuture<Void> other =
        CompletableFuture.runAsync(
            () -> {
              try {
                create(1, 2);
              } catch (IOException e) {
                throw new UncheckedIOException(e);
              }
            });
    create(0, 2);
    other.join();
  }

  private void create(int first, int step) throws IOException {
    for (int folder = first; folder < FOLDERS; folder += step) {
      Path parent = Files.createDirectory(place.root().resolve("folder" + folder));
      for (String name : names) {
        Files.write(parent.resolve(name), contents);
      }
    }
  }

  private void read() throws IOException {
    for (int folder = 0; folder < FOLDERS; folder++) {
      Path parent = place.root().resolve("folder" + folder);
      for (String name : names) {
        if (!Arrays.equals(Files.readAllBytes(parent.resolve(name)), contents)) {
          throw new IOException(parent.resolve(name) + " was read wrongly");
        }
      }
    }
  }
}
