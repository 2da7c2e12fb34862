/**
 * Free space, the contents of files, and the transactions that change them. It may use {@code
 * journal} and {@code layout}.
 *
 * <p>The {@code Allocator} hands out inodes and blocks. A {@code BlockMap}, by extents or by
 * pointers, maps files for {@code FileContents}. Each change is an operation of {@code
 * Transactions}, and {@code FileChanges} divides those that can be of any size.
 */
@NullMarked
package dev.mintfs.ext.space;

import org.jspecify.annotations.NullMarked;
