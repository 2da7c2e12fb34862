/**
 * Tests that any driver inherits. Start at {@link dev.mintfs.testkit.XfsConformance}.
 *
 * <p>This package is the front. It may use those below it, which hold the tests. They go through
 * {@code java.nio.file} to the driver, whose calls of the cache are watched.
 */
@NullMarked
package dev.mintfs.testkit;

import org.jspecify.annotations.NullMarked;
