/**
 * The {@code simulate} command. A {@code Workload}, from a {@code Trace} or from {@code Pattern}s,
 * is played once for each {@code Setup}. In such a {@code Run}, callers take {@code Turns} at the
 * real cache, whose {@code Link} to a {@code Rack} of simulated disks makes them wait in virtual
 * time.
 */
@NullMarked
package dev.mintfs.cli.simulate;

import org.jspecify.annotations.NullMarked;
