package dev.mintfs.cli.simulate;

import static dev.mintfs.cli.simulate.StampedDisk.BLOCK;

import dev.mintfs.bio.Di;
import dev.mintfs.bio.Unit;
import dev.mintfs.cache.BlockCache;
import dev.mintfs.cli.frame.Interruption;
import dev.mintfs.hdi.sim.SimulatedDisk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.function.LongSupplier;

/** Plays a workload once, through the real cache on simulated disks, and verifies every read. */
final class Run {
  private final Workload workload;
  private final Setup setup;

  private final Interruption interruption;
  private final Rack rack;
  private final Turns turns;
  private final Link link;
  private final BlockCache cache;
  private final Queue<Runnable> readAheadWork = new ArrayDeque<>();

  /** How often each block has been changed, if at all. */
  private final Map<Long, Long> versions = new HashMap<>();

  private final Latencies latencies = new Latencies();
  private final List<Result.Caller> finished = new ArrayList<>();

  /** The second of virtual time in which the lazy writer made its last round. */
  private long lastRound;

  Run(Workload workload, Setup setup, Rack rack, Interruption interruption) {
    this.workload = workload;
    this.setup = setup;
    this.rack = rack;
    this.interruption = interruption;
    turns = new Turns(rack);
    link = new Link(rack, turns);
    cache =
        BlockCache.builder()
            .budget(setup.blocks() * BLOCK)
            .policy(setup.policy())
            .readAhead(setup.readAhead())
            .readAheadExecutor(readAheadWork::add)
            .backgroundWriteBack(false)
            .clock(() -> Instant.EPOCH.plus(rack.elapsed()))
            .build();
  }

  Result play() throws IOException {
    Di di = cache.resDi(0, 0, workload.diskBlocks(), link);
    List<Turns.Task> tasks = new ArrayList<>();
    SplittableRandom seeds = new SplittableRandom(workload.seed());
    for (Workload.Script script : workload.scripts()) {
      int number = tasks.size() + 1;
      SplittableRandom random = seeds.split();
      tasks.add(() -> call(di, number, script, random));
    }
    tasks.add(this::readAhead);
    turns.run(tasks);
    cache.close();
    rack.flush();
    verifyMedium();
    finished.sort(Comparator.comparingInt(Result.Caller::number));
    return new Result(
        setup,
        cache.stats(),
        rack.disks().stream().map(SimulatedDisk::stats).toList(),
        rack.elapsed(),
        latencies,
        finished,
        rack.recorded());
  }

  private void call(Di di, int number, Workload.Script script, SplittableRandom random)
      throws IOException {
    LongSupplier blocks = script.blocks().get();
    Latencies own = new Latencies();
    for (int i = 0; i < script.accesses(); i++) {
      interruption.check();
      Duration start = rack.elapsed();
      access(di, number, blocks.getAsLong(), random.nextDouble() < workload.writeShare());
      Duration end = rack.elapsed();
      own.add(end.minus(start));
      latencies.add(end.minus(start));
      if (end.toSeconds() > lastRound && !versions.isEmpty()) {
        lastRound = end.toSeconds();
        cache.runLazyWriter();
      }
      turns.sleep(workload.thinking());
    }
    // Any call lets go of the last unit. The thread's end would too, but at no repeatable moment.
    cache.validate(di, BLOCK);
    finished.add(new Result.Caller(number, script.pattern(), own, rack.elapsed()));
  }

  private void access(Di di, int caller, long block, boolean writing) throws IOException {
    link.awaitAccess(block, writing);
    link.readFor(caller);
    Unit unit = cache.read(di, block, BLOCK);
    long version = versions.getOrDefault(block, 0L);
    StampedDisk.verify(unit.data(), block, version);
    if (writing) {
      StampedDisk.stamp(unit.data(), block, version + 1);
      cache.markModified(unit);
      versions.put(block, version + 1);
    }
  }

  /** Stands in for the cache's read-ahead thread. */
  private void readAhead() {
    while (finished.size() < workload.scripts().size()) {
      turns.await(() -> !readAheadWork.isEmpty() || finished.size() == workload.scripts().size());
      if (!readAheadWork.isEmpty()) {
        link.readFor(Link.READ_AHEAD);
        readAheadWork.remove().run();
      }
    }
  }

  private void verifyMedium() throws IOException {
    ByteBuffer data = ByteBuffer.allocate(BLOCK);
    for (Map.Entry<Long, Long> change : versions.entrySet()) {
      rack.medium().read(change.getKey(), data.clear());
      StampedDisk.verify(data, change.getKey(), change.getValue());
    }
  }
}
