/** Measurements. {@link dev.mintfs.benchmarks.Report} runs them all. */
@NullMarked
package dev.mintfs.benchmarks;

import org.jspecify.annotations.NullMarked;
