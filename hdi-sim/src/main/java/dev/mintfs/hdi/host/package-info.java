/**
 * Files and devices as a {@code ByteStore}: locking, forcing, replacing, temporary files, and
 * noticing another writer. It knows nothing of what the bytes mean. Not exported.
 *
 * <p>Every image is opened through {@code OpenImages}, since closing any other descriptor of a file
 * would drop its lock. The package may use {@code hdi.sector}.
 */
@NullMarked
package dev.mintfs.hdi.host;

import org.jspecify.annotations.NullMarked;
