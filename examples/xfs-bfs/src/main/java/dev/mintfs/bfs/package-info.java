/**
 * The UnixWare boot file system. {@code Bfs} knows the superblock, {@code InodeTable} the inodes
 * and free space, {@code RootDirectory} the names, and {@code BfsVolume} the order of changes.
 */
@NullMarked
package dev.mintfs.bfs;

import org.jspecify.annotations.NullMarked;
