package dev.mintfs.hdi;

import dev.mintfs.hdi.sector.Sectors;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.SplittableRandom;

/**
 * A layer that keeps every write, to show afterwards what a power cut at any of them could have
 * left. Run a workload once, then mount {@link #afterCut} for each write.
 *
 * <p>Writes count from 1. A cut at write {@code n} comes while that write is under way, before any
 * flush that follows it: what a sync promised when {@link #writes} was {@code k} holds for the cuts
 * after {@code k}. A sector is written whole or not at all.
 */
public final class PowerCutDisk extends ForwardingDisk {
  private final MemoryDisk disk;
  private final MemoryDisk initial;
  private final List<Write> log = new ArrayList<>();

  /** The disk at the last flush, and how many writes that was after. */
  private MemoryDisk flushed;

  private int flushedWrites;

  /** Stacks the layer on a disk, which from now on is written only through it. */
  public PowerCutDisk(MemoryDisk disk) {
    super(disk);
    this.disk = disk;
    initial = disk.snapshot();
    flushed = initial;
  }

  /** Returns the number of writes so far. */
  public synchronized int writes() {
    return log.size();
  }

  /** Returns the disk after exactly this many writes, as a killed process would leave an image. */
  public MemoryDisk afterKill(int writes) {
    List<Write> unflushed = unflushed(writes);
    MemoryDisk result = before(unflushed);
    storeAll(result, unflushed);
    return result;
  }

  /**
   * Returns a disk that a cut could leave: with all writes before the last flush, and with those
   * after it lost, reordered or torn as the seed decides. The cost is that of the unflushed writes.
   *
   * @param write from 0, for the disk as it was given, to {@link #writes}
   */
  public MemoryDisk afterCut(int write, long seed) {
    List<Write> unflushed = unflushed(write);
    MemoryDisk result = before(unflushed);
    if (unflushed.isEmpty()) {
      return result;
    }
    // Random alone gives similar first values for neighbouring seeds.
    Random random = new Random(new SplittableRandom(seed).nextLong() + write * 0x9E3779B97F4A7C15L);
    int newest = unflushed.size() - 1;
    // A fair coin for each write would hardly ever give the extremes, where missing order shows.
    switch (random.nextInt(5)) {
      case 0 -> storeAll(result, List.of(unflushed.get(newest)));
      case 1 -> {
        unflushed.remove(random.nextInt(unflushed.size()));
        storeAll(result, unflushed);
      }
      case 2 -> {
        storeAll(result, unflushed.subList(0, newest));
        tear(result, unflushed.get(newest), random);
      }
      default -> scatter(result, unflushed, random);
    }
    return result;
  }

  @Override
  public synchronized void write(long sector, ByteBuffer buffer) throws IOException {
    int count = Sectors.checkWrite(this, sector, buffer);
    byte[] bytes = new byte[buffer.remaining()];
    buffer.get(bytes);
    Write write = new Write(sector, count, bytes, flushed, flushedWrites);
    log.add(write);
    store(disk, write, 0, count);
  }

  @Override
  public synchronized void flush() {
    if (flushedWrites < log.size()) {
      flushed = disk.snapshot();
      flushedWrites = log.size();
    }
  }

  @Override
  public void force() {
    flush();
  }

  /** Returns a write and those since the flush before it. */
  private synchronized List<Write> unflushed(int write) {
    Objects.checkIndex(write, log.size() + 1);
    int first = write == 0 ? 0 : log.get(write - 1).flushedWrites;
    return new ArrayList<>(log.subList(first, write));
  }

  private MemoryDisk before(List<Write> unflushed) {
    return (unflushed.isEmpty() ? initial : unflushed.get(0).flushed).snapshot();
  }

  private void scatter(MemoryDisk result, List<Write> writes, Random random) {
    Collections.shuffle(writes, random);
    double survival = 0.2 + 0.7 * random.nextDouble();
    for (Write write : writes) {
      if (random.nextDouble() >= survival) {
        continue;
      }
      if (random.nextInt(3) == 0) {
        tear(result, write, random);
      } else {
        store(result, write, 0, write.count);
      }
    }
  }

  /** Stores the start of a write, its end, or any of its sectors. */
  private void tear(MemoryDisk result, Write write, Random random) {
    int cut = write.count < 2 ? write.count : 1 + random.nextInt(write.count - 1);
    switch (random.nextInt(3)) {
      case 0 -> store(result, write, 0, cut);
      case 1 -> store(result, write, cut, write.count);
      default -> {
        for (int sector = 0; sector < write.count; sector++) {
          if (random.nextBoolean()) {
            store(result, write, sector, sector + 1);
          }
        }
      }
    }
  }

  private void storeAll(MemoryDisk target, List<Write> writes) {
    for (Write write : writes) {
      store(target, write, 0, write.count);
    }
  }

  private void store(MemoryDisk target, Write write, int from, int to) {
    int size = sectorSize();
    target.store(
        write.sector + from, ByteBuffer.wrap(write.bytes, from * size, (to - from) * size));
  }

  private static final class Write {
    final long sector;
    final int count;
    final byte[] bytes;
    final MemoryDisk flushed;
    final int flushedWrites;

    Write(long sector, int count, byte[] bytes, MemoryDisk flushed, int flushedWrites) {
      this.sector = sector;
      this.count = count;
      this.bytes = bytes;
      this.flushed = flushed;
      this.flushedWrites = flushedWrites;
    }
  }
}
