/**
 * Planning and writing an empty volume. It is not loaded to read one, and may use {@code
 * directory}, {@code space}, {@code journal} and {@code layout}.
 */
@NullMarked
package dev.mintfs.ext.format;

import org.jspecify.annotations.NullMarked;
