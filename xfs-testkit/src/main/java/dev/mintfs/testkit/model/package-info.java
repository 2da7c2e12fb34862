/**
 * What a volume should do. Not exported.
 *
 * <p>A {@code Workload} makes {@code Operation}s, and a {@code Comparison} gives each to the volume
 * and to Jimfs. A {@code HeldDirectory} adds a secure stream and a watch. The package may use
 * {@code testkit.trial}.
 */
@NullMarked
package dev.mintfs.testkit.model;

import org.jspecify.annotations.NullMarked;
