package dev.mintfs.cli.simulate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.FaultyDisk;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.sim.MirrorDisk;
import dev.mintfs.hdi.sim.Scheduler;
import dev.mintfs.hdi.sim.SimulatedDisk;
import dev.mintfs.nio.MintImage;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.Locale;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Real drivers on the simulated disk. Prints the figures that the manual shows. */
final class FileSystemGainTest {
  private static final int CACHE = 1 << 20;

  /** A number of files of one size, moved in pieces. */
  enum Work {
    BIG_FILE_IN_4K_PIECES(1, 4 << 20, 4 << 10),
    BIG_FILE_IN_64K_PIECES(1, 4 << 20, 64 << 10),
    SMALL_FILES(400, 8 << 10, 8 << 10),
    TINY_FILES(400, 300, 300);

    private final int files;
    private final int size;
    private final int piece;

    Work(int files, int size, int piece) {
      this.files = files;
      this.size = size;
      this.piece = piece;
    }

    void write(Path directory) throws IOException {
      Files.createDirectory(directory);
      for (int i = 0; i < files; i++) {
        byte[] contents = contents(i);
        try (OutputStream out = Files.newOutputStream(directory.resolve("F" + i))) {
          for (int at = 0; at < size; at += piece) {
            out.write(contents, at, piece);
          }
        }
      }
    }

    void verify(Path directory) throws IOException {
      for (int i = 0; i < files; i++) {
        byte[] found = new byte[size];
        try (InputStream in = Files.newInputStream(directory.resolve("F" + i))) {
          for (int at = 0; at < size; at += piece) {
            in.readNBytes(found, at, piece);
          }
        }
        assertThat(Arrays.mismatch(found, contents(i))).isEqualTo(-1);
      }
    }

    private byte[] contents(int file) {
      byte[] contents = new byte[size];
      new Random(file).nextBytes(contents);
      return contents;
    }
  }

  @ParameterizedTest
  @CsvSource({
    "fat16, BIG_FILE_IN_4K_PIECES, 4",
    "minix3, BIG_FILE_IN_4K_PIECES, 4",
    "fat16, SMALL_FILES, 1.8",
    "minix3, SMALL_FILES, 1.8",
    "fat16, TINY_FILES, 4",
    "minix3, TINY_FILES, 4",
    "fat16, BIG_FILE_IN_64K_PIECES, 0.9",
    "minix3, BIG_FILE_IN_64K_PIECES, 0.9"
  })
  void readAheadSpeedsUpSmallReadsAndHardlySlowsOthers(String type, Work work, double gain)
      throws IOException {
    MemoryDisk medium = formatted(type);
    try (FileSystem fs = image(medium).open()) {
      work.write(fs.getPath("/D"));
    }
    SimulatedDisk without = afterReading(medium, work, false);
    SimulatedDisk with = afterReading(medium, work, true);
    assertThat(gain("read-ahead, " + type + ", " + work, without, with)).isGreaterThan(gain);
    assertThat(afterReading(medium, work, true).elapsed()).isEqualTo(with.elapsed());
  }

  @ParameterizedTest
  @CsvSource({
    "fat16, BIG_FILE_IN_4K_PIECES, 0.9",
    "minix3, BIG_FILE_IN_4K_PIECES, 0.9",
    "fat16, BIG_FILE_IN_64K_PIECES, 1.3",
    "minix3, BIG_FILE_IN_64K_PIECES, 1.3"
  })
  void mergingSpeedsUpLargeWritesAndHardlySlowsOthers(String type, Work work, double gain)
      throws IOException {
    SimulatedDisk without = afterWriting(type, work, false);
    SimulatedDisk with = afterWriting(type, work, true);
    assertThat(gain("merging, " + type + ", " + work, without, with)).isGreaterThan(gain);
  }

  @ParameterizedTest
  @EnumSource
  void realThreadsLeaveASoundVolume(Scheduler scheduler) throws IOException {
    MemoryDisk medium = formatted("minix3");
    try (Disk disk = SimulatedDisk.on(medium).scheduler(scheduler).writeBehind(64).build();
        FileSystem fs = MintImage.on(disk).cacheSize(100 << 10).open()) {
      IntStream.range(0, 3)
          .mapToObj(i -> writer(fs.getPath("/D" + i)))
          .toList()
          .forEach(CompletableFuture::join);
    }
    assertThat(image(medium).check()).isEmpty();
    try (FileSystem fs = image(medium).open()) {
      for (int i = 0; i < 3; i++) {
        Work.SMALL_FILES.verify(fs.getPath("/D" + i));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"fat16", "minix3"})
  void volumeOnAMirrorSurvivesTheDeathOfAHalf(String type) throws IOException {
    MemoryDisk survivor = formatted(type);
    FaultyDisk dying = new FaultyDisk(survivor.snapshot());
    MirrorDisk mirror = new MirrorDisk(dying, survivor);
    try (FileSystem fs = image(mirror).open()) {
      dying.failFromTransfer(10);
      Work.SMALL_FILES.write(fs.getPath("/D"));
      Work.SMALL_FILES.verify(fs.getPath("/D"));
    }
    assertThat(mirror.state()).isEqualTo(MirrorDisk.State.FIRST_LOST);
    assertThat(image(survivor).check()).isEmpty();
  }

  private static CompletableFuture<Void> writer(Path directory) {
    return CompletableFuture.runAsync(
        () -> {
          try {
            Work.SMALL_FILES.write(directory);
            Work.SMALL_FILES.verify(directory);
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        },
        task -> new Thread(task).start());
  }

  private static SimulatedDisk afterReading(Disk medium, Work work, boolean readAhead)
      throws IOException {
    SimulatedDisk disk = SimulatedDisk.on(medium).build();
    try (FileSystem fs = image(disk).readAhead(readAhead).open()) {
      work.verify(fs.getPath("/D"));
    }
    return disk;
  }

  private static SimulatedDisk afterWriting(String type, Work work, boolean merging)
      throws IOException {
    MemoryDisk medium = formatted(type);
    SimulatedDisk disk = SimulatedDisk.on(medium).writeBehind(64).merging(merging).build();
    try (disk;
        FileSystem fs = image(disk).open()) {
      work.write(fs.getPath("/D"));
    }
    try (FileSystem fs = image(medium).open()) {
      work.verify(fs.getPath("/D"));
    }
    return disk;
  }

  private static double gain(String what, SimulatedDisk without, SimulatedDisk with) {
    System.out.printf(
        Locale.ROOT,
        "%s: %.2f s and %d transfers without, %.2f s and %d with%n",
        what,
        without.elapsed().toMillis() / 1e3,
        without.stats().transfers(),
        with.elapsed().toMillis() / 1e3,
        with.stats().transfers());
    return (double) without.elapsed().toNanos() / with.elapsed().toNanos();
  }

  private static MemoryDisk formatted(String type) throws IOException {
    MemoryDisk medium = new MemoryDisk(32 << 20);
    image(medium).type(type).format();
    return medium;
  }

  private static MintImage image(Disk disk) {
    return MintImage.on(disk)
        .cacheSize(CACHE)
        .sourceDateEpoch(Instant.ofEpochSecond(1_700_000_000))
        .backgroundWriteBack(false)
        .readAheadExecutor(Runnable::run);
  }
}
