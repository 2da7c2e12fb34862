/** Entry sets in their directories, and names. It may use {@code space} and {@code layout}. */
@NullMarked
package dev.mintfs.exfat.directory;

import org.jspecify.annotations.NullMarked;
