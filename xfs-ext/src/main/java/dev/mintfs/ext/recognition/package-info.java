/**
 * Whether a drive holds the format, which superblock to believe, and the volume as it is after its
 * journal's replay. It may use {@code directory}, {@code space}, {@code journal} and {@code
 * layout}.
 */
@NullMarked
package dev.mintfs.ext.recognition;

import org.jspecify.annotations.NullMarked;
