package dev.mintfs.ext;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.PowerCutDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.IntConsumer;

/** Work for a cut to fall into. Each round ends by syncing a file that is never touched again. */
final class Crash {
  private Crash() {}

  /** Works on an image until it is killed, and prints the number of each round that is synced. */
  public static void main(String[] args) throws IOException {
    try (MintFileSystem fs = MintImage.at(Path.of(args[0])).cacheSize(256 << 10).open()) {
      work(fs, Long.parseLong(args[1]), Integer.MAX_VALUE, System.out::println);
    }
  }

  static void work(MintFileSystem fs, long seed, int rounds, IntConsumer synced)
      throws IOException {
    Files.createDirectory(fs.getPath("/kept"));
    for (int round = 0; round < rounds; round++) {
      Path orphan = fs.getPath("/orphan");
      try (FileChannel open = FileChannel.open(orphan, WRITE, CREATE)) {
        open.write(ByteBuffer.allocate(20_000));
        Files.delete(orphan);
        new Churn(fs, "/work" + round, seed + round).run(40);
        Files.write(fs.getPath("/kept/" + round), contents(round));
        fs.sync();
        synced.accept(round);
      }
      Images.deleteTree(fs.getPath("/work" + (round - 2)));
    }
  }

  /**
   * Makes an image in another process, and kills that once it has synced some rounds. Returns how
   * many.
   */
  static int kill(Path image, long seed) throws IOException, InterruptedException {
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-cp",
                System.getProperty("java.class.path"),
                Crash.class.getName(),
                image.toString(),
                Long.toString(seed))
            .redirectErrorStream(true)
            .start();
    Random random = new Random(seed);
    int rounds = 3 + random.nextInt(6);
    try (BufferedReader out = process.inputReader()) {
      for (int round = 0; round < rounds; round++) {
        assertThat(out.readLine()).isEqualTo(Integer.toString(round));
      }
      Thread.sleep(random.nextInt(20));
      assertThat(process.destroyForcibly().waitFor()).as("the status after SIGKILL").isEqualTo(137);
    } finally {
      process.destroyForcibly();
    }
    return rounds;
  }

  /**
   * Stores what cuts spread over a run would leave, and returns the rounds that each has synced.
   */
  static Map<Path, Integer> cut(Path image, long seed, int count) throws IOException {
    PowerCutDisk disk = new PowerCutDisk(MemoryDisk.of(Files.readAllBytes(image)));
    List<Integer> syncs = new ArrayList<>();
    try (MintFileSystem fs = Images.on(disk).cacheSize(256 << 10).open()) {
      work(fs, seed, 5, round -> syncs.add(disk.writes()));
    }
    Map<Path, Integer> cuts = new LinkedHashMap<>();
    Random random = new Random(seed);
    for (int i = 0; i < count; i++) {
      int write = 1 + (int) ((i + random.nextDouble()) * disk.writes() / count);
      Path cut = image.resolveSibling(image.getFileName() + "-cut" + i);
      Files.write(cut, disk.afterCut(write, seed + i).toByteArray());
      cuts.put(cut, (int) syncs.stream().filter(writes -> writes < write).count());
    }
    return cuts;
  }

  /** Returns the sums of the files that so many rounds have synced. */
  static Map<String, String> kept(int rounds) {
    Map<String, String> sums = new TreeMap<>();
    for (int round = 0; round < rounds; round++) {
      sums.put("./kept/" + round, Images.md5(contents(round)));
    }
    return sums;
  }

  private static byte[] contents(int round) {
    return Images.bytes(round, 15_000);
  }
}
