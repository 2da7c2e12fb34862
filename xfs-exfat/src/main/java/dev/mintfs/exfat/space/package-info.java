/** The bitmap, the chains and the bytes of files. It may use {@code layout}. */
@NullMarked
package dev.mintfs.exfat.space;

import org.jspecify.annotations.NullMarked;
