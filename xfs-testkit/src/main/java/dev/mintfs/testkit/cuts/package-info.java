/**
 * Power cuts and I/O errors. Not exported.
 *
 * <p>A {@code History} is a workload that can be run again and disturbed, and a {@code Promise}
 * says what may then be left of it. The package may use {@code testkit.model} and {@code
 * testkit.trial}.
 */
@NullMarked
package dev.mintfs.testkit.cuts;

import org.jspecify.annotations.NullMarked;
