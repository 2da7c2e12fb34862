/**
 * The bitmaps, and the bytes of files. It may use {@code layout}.
 *
 * <p>The {@code Allocator} hands out inodes and zones from two {@code StoredBitmap}s, and the
 * {@code ZoneMap} maps files for {@code FileContents}.
 */
@NullMarked
package dev.mintfs.minix.space;

import org.jspecify.annotations.NullMarked;
