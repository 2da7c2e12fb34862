/**
 * Tests that any driver inherits. Start at {@link dev.mintfs.testkit.XfsConformance}.
 *
 * <p>A {@code Subject} is a driver with its volume, and a {@code Trial} one test of it. Tests go
 * through {@code java.nio.file} to the driver, whose calls of the cache {@code CheckedBio} watches.
 * A {@code Workload} makes {@code Operation}s, Jimfs says what they should do, a {@code FileTree}
 * holds the result, and a {@code Promise} says what may be left of it after a cut.
 */
@NullMarked
package dev.mintfs.testkit;

import org.jspecify.annotations.NullMarked;
