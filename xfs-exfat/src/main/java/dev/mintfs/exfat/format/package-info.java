/** Plans and writes an empty volume. It may use {@code space} and {@code layout}. */
@NullMarked
package dev.mintfs.exfat.format;

import org.jspecify.annotations.NullMarked;
