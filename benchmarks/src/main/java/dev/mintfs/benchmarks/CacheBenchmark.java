package dev.mintfs.benchmarks;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.google.common.cache.CacheBuilder;
import dev.mintfs.bio.Device;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.Unit;
import dev.mintfs.cache.BlockCache;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.Random;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * Hits and misses in caches of 4,096 blocks of 4 KiB. Hits draw uniformly from the cached blocks.
 * Misses never repeat a block, and the device takes no time.
 */
@State(Scope.Benchmark)
// A heap that is touched beforehand keeps page faults from being charged to whoever allocates.
@Fork(
    value = 3,
    jvmArgs = {"-Xms512m", "-Xmx512m", "-XX:+AlwaysPreTouch", "-XX:+UseTransparentHugePages"})
@Warmup(iterations = 3, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 3, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
public class CacheBenchmark {
  private static final int BLOCKS = 4096;
  private static final int BLOCK_SIZE = 4096;

  /** Block numbers start here, beyond the few that Java boxes without allocating. */
  private static final long FIRST = 1 << 20;

  private final BlockCache bio =
      BlockCache.builder().budget((long) BLOCKS * BLOCK_SIZE).readAhead(false).build();
  private final Di di;
  private final com.github.benmanes.caffeine.cache.Cache<Long, byte[]> caffeine =
      Caffeine.newBuilder().maximumSize(BLOCKS).build();

  // Guava divides its limit among segments, so it needs headroom to keep every block.
  private final com.google.common.cache.Cache<Long, byte[]> guava =
      CacheBuilder.newBuilder().maximumSize(BLOCKS + BLOCKS / 8).build();

  /** Fills all three caches. */
  public CacheBenchmark() {
    try {
      di = bio.resDi(0, 0, 1L << 50, new InstantDevice());
      bio.setLshift(di, BLOCK_SIZE);
      for (long block = FIRST; block < FIRST + BLOCKS; block++) {
        bio.read(di, block, BLOCK_SIZE);
        caffeine.put(block, new byte[BLOCK_SIZE]);
        guava.put(block, new byte[BLOCK_SIZE]);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** One thread's block numbers. */
  @State(Scope.Thread)
  public static class Blocks {
    private final long[] cached = new Random().longs(1 << 14, FIRST, FIRST + BLOCKS).toArray();
    private int index;
    private long unseen = FIRST + BLOCKS;

    long nextCached() {
      return cached[index++ & (cached.length - 1)];
    }

    long nextUnseen() {
      return unseen++;
    }
  }

  @Benchmark
  public Unit mintfsHit(Blocks blocks) throws IOException {
    return bio.read(di, blocks.nextCached(), BLOCK_SIZE);
  }

  @Benchmark
  public byte @Nullable [] caffeineHit(Blocks blocks) {
    return caffeine.getIfPresent(blocks.nextCached());
  }

  @Benchmark
  public byte @Nullable [] guavaHit(Blocks blocks) {
    return guava.getIfPresent(blocks.nextCached());
  }

  @Benchmark
  public Unit mintfsMiss(Blocks blocks) throws IOException {
    return bio.read(di, blocks.nextUnseen(), BLOCK_SIZE);
  }

  @Benchmark
  public byte @Nullable [] caffeineMiss(Blocks blocks) {
    return caffeine.get(blocks.nextUnseen(), block -> new byte[BLOCK_SIZE]);
  }

  @Benchmark
  public byte[] guavaMiss(Blocks blocks) throws ExecutionException {
    return guava.get(blocks.nextUnseen(), () -> new byte[BLOCK_SIZE]);
  }

  private static final class InstantDevice implements Device {
    @Override
    public void read(long sector, ByteBuffer buffer) {
      buffer.position(buffer.limit());
    }

    @Override
    public void write(long sector, ByteBuffer buffer) {
      buffer.position(buffer.limit());
    }
  }
}
