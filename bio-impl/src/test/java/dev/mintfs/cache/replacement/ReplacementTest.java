package dev.mintfs.cache.replacement;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.mintfs.bio.Device;
import dev.mintfs.bio.Di;
import dev.mintfs.cache.BlockCache;
import dev.mintfs.cache.Policy;
import dev.mintfs.testing.Corpus;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Hit ratios through the real cache, with read-ahead off. */
class ReplacementTest {
  private static final Device BLANK_DISK =
      new Device() {
        @Override
        public void read(long sector, ByteBuffer buffer) {
          buffer.position(buffer.limit());
        }

        @Override
        public void write(long sector, ByteBuffer buffer) {
          buffer.position(buffer.limit());
        }
      };

  /** The traces that take a second in all. The long profile runs all. */
  private static final Set<String> SHORT = Set.of("cpp", "cs", "gli", "multi1", "multi2", "sprite");

  private static double percentHit(Policy policy, int blocks, long[] trace) throws IOException {
    try (BlockCache bio =
        BlockCache.builder().budget(blocks * 512L).policy(policy).readAhead(false).build()) {
      Di di = bio.resDi(0, 0, 1L << 40, BLANK_DISK);
      for (long block : trace) {
        bio.read(di, block, 512);
      }
      return 100 * bio.stats().hitRatio();
    }
  }

  @Test
  void theClassicsMatchPublishedRatiosAndTheDefaultBeatsCaffeine() throws IOException {
    List<String> rows = Files.readAllLines(Corpus.file("traces/baselines.tsv"));
    Map<String, long[]> traces = new HashMap<>();
    double ours = 0;
    double caffeine = 0;
    int count = 0;
    for (String line : rows.subList(1, rows.size())) {
      String[] row = line.split("\t", -1);
      if (SHORT.contains(row[0]) || Boolean.getBoolean("mintfs.long")) {
        if (!traces.containsKey(row[0])) {
          traces.put(row[0], load(row[0]));
        }
        long[] trace = traces.get(row[0]);
        int blocks = Integer.parseInt(row[1]);
        double lru = Double.parseDouble(row[2]);
        double adaptive = percentHit(Policy.ADAPTIVE, blocks, trace);
        assertThat(percentHit(Policy.LRU, blocks, trace)).as(line).isCloseTo(lru, within(0.006));
        assertThat(percentHit(Policy.CLOCK, blocks, trace))
            .as(line)
            .isCloseTo(Double.parseDouble(row[3]), within(0.006));
        assertThat(adaptive).as(line).isGreaterThan(lru - 2);
        ours += adaptive;
        caffeine += Double.parseDouble(row[5]);
        count++;
      }
    }
    assertThat(ours / count).isGreaterThan(caffeine / count);
  }

  @Test
  void theDefaultKeepsAPartOfALoop() throws IOException {
    long[] loop = LongStream.range(0, 30_000).map(i -> i % 1500).toArray();
    assertThat(percentHit(Policy.LRU, 1000, loop)).isZero();
    assertThat(percentHit(Policy.ADAPTIVE, 1000, loop)).isGreaterThan(60);
  }

  @Test
  void theDefaultKeepsAHotSetThroughAScan() throws IOException {
    Random random = new Random(1);
    long[] trace =
        LongStream.range(0, 100_000)
            .map(i -> i % 4 == 0 ? random.nextInt(800) : 1000 + i)
            .toArray();
    assertThat(percentHit(Policy.LRU, 1000, trace)).isLessThan(10);
    assertThat(percentHit(Policy.ADAPTIVE, 1000, trace)).isGreaterThan(22);
  }

  @Test
  void theDefaultFollowsLruWhereOnlyRecencyCounts() throws IOException {
    Random random = new Random(1);
    long[] drifting = LongStream.range(0, 200_000).map(i -> i / 3 + random.nextInt(900)).toArray();
    assertThat(percentHit(Policy.ADAPTIVE, 1000, drifting))
        .isGreaterThan(percentHit(Policy.LRU, 1000, drifting) - 2);
  }

  private static long[] load(String name) throws IOException {
    try (BufferedReader in =
        new BufferedReader(
            new InputStreamReader(Corpus.open("traces/" + name + ".txt.xz"), US_ASCII))) {
      return in.lines().mapToLong(Long::parseLong).toArray();
    }
  }
}
