/** Checks and repairs a volume. It may use every other package but {@code format}. */
@NullMarked
package dev.mintfs.exfat.check;

import org.jspecify.annotations.NullMarked;
