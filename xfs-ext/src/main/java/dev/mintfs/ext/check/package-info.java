/**
 * Finding and mending faults. It is not loaded to read a volume, and may use {@code recognition},
 * {@code directory}, {@code space}, {@code journal} and {@code layout}.
 */
@NullMarked
package dev.mintfs.ext.check;

import org.jspecify.annotations.NullMarked;
