/**
 * Linear, striped, mirrored and RAID 5 disks in the format of Linux's md.
 *
 * <pre>{@code
 * try (ArrayDisk array = ArrayPlan.of(Level.RAID5).create(List.of(a, b, c))) {
 *   array.write(0, sectors);
 * }
 * // Later, in any order, and with one missing:
 * try (ArrayDisk array = ArrayDisk.assemble(List.of(c, a))) {
 *   array.rebuildOnto(d, fraction -> {});
 * }
 * }</pre>
 *
 * <p>Inside, a {@code Mark} is a place where a {@code Superblock} may lie. The {@code Gathering}
 * finds one array's members on some disks, and the {@code Assembly} decides which to believe. The
 * {@code Roster} keeps that decision and the dirty marker on the members. A {@code Layout} maps the
 * array's bytes to theirs, and a {@code Scrub} walks them side by side. All of these count in
 * bytes, since members may differ in sector size. The package may use {@code hdi.sector}.
 */
@NullMarked
package dev.mintfs.hdi.array;

import org.jspecify.annotations.NullMarked;
