package dev.mintfs.benchmarks;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Random;
import java.util.SplittableRandom;

/** The host trees that are copied. Each is the same on every run. */
enum Workload {
  /** 20,000 files with long names in 420 folders, most of a few KiB, about 300 MB in all. */
  TREE,
  /** One file of 1 GiB. */
  BIG,
  /** 10,000 files of 300 bytes in one folder, whose long names start alike. */
  FLAT;

  /** Writes the workload, or as many tenths of it as are asked for. */
  void write(Path root, int tenths) throws IOException {
    Random random = new Random(1);
    Files.createDirectories(root);
    switch (this) {
      case TREE -> {
        for (int folder = 0; folder < 40 * tenths; folder++) {
          Path parent =
              root.resolve("package-%02d/Module %02d".formatted(folder / 20, folder % 20));
          Files.createDirectories(parent);
          for (int file = 0; file < 50; file++) {
            int size = (int) Math.min(Math.exp(8.3 + 1.65 * random.nextGaussian()), 4 << 20);
            String name = "%06x-source-%02d.java".formatted(random.nextInt(1 << 24), file);
            Files.write(parent.resolve(name), bytes(random, size));
          }
        }
      }
      case BIG -> {
        try (OutputStream out = Files.newOutputStream(root.resolve("big.bin"))) {
          for (int mebibyte = 0; mebibyte < 1024 * tenths / 10; mebibyte++) {
            out.write(bytes(random, 1 << 20));
          }
        }
      }
      case FLAT -> {
        for (int file = 0; file < 1000 * tenths; file++) {
          Files.write(root.resolve("sensor-reading-%05d.json".formatted(file)), bytes(random, 300));
        }
      }
    }
  }

  private static byte[] bytes(Random random, int size) {
    byte[] bytes = new byte[size];
    new SplittableRandom(random.nextLong()).nextBytes(bytes);
    return bytes;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
