/**
 * A spinning disk in virtual time, and a mirror. Both are layers over other disks.
 *
 * <pre>{@code
 * SimulatedDisk disk = SimulatedDisk.on(image).scheduler(Scheduler.ELEVATOR).build();
 * // Mount a file system on the disk, and use it.
 * Duration taken = disk.elapsed();
 * }</pre>
 *
 * <p>Inside, the {@code RequestQueue} knows which orders are safe, a {@code Discipline} chooses
 * among them, and the {@code Mechanics} say how long the chosen {@code Transfer} takes. The package
 * may use {@code hdi.sector}.
 */
@NullMarked
package dev.mintfs.hdi.sim;

import org.jspecify.annotations.NullMarked;
