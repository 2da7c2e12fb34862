package dev.mintfs.cli.simulate;

import dev.mintfs.cache.Policy;
import dev.mintfs.hdi.sim.Scheduler;

/** The cache and the disk of one run. {@code blocks} is the size of the cache. */
record Setup(Policy policy, long blocks, Scheduler scheduler, boolean readAhead, boolean merging) {}
