package dev.mintfs.cli.simulate;

import dev.mintfs.cache.Policy;
import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.sim.Scheduler;
import dev.mintfs.hdi.sim.SimulatedDisk;

/**
 * The cache and the disks of one run. {@code blocks} is the size of the cache; {@code members} and
 * {@code chunk}, in bytes, are an array's.
 */
record Setup(
    Policy policy,
    long blocks,
    Scheduler scheduler,
    boolean readAhead,
    boolean merging,
    Arrangement level,
    int members,
    long chunk) {
  SimulatedDisk spin(Disk medium) {
    return SimulatedDisk.on(medium).scheduler(scheduler).merging(merging).build();
  }
}
