/**
 * The allocation table, and the bytes of files. It may use {@code layout}.
 *
 * <p>{@code TableCursor} reads and changes the table, a {@code ClusterChain} maps one file, and the
 * {@code Allocator} lengthens and shortens chains for {@code FileContents}.
 */
@NullMarked
package dev.mintfs.fat.space;

import org.jspecify.annotations.NullMarked;
