/**
 * The Minix driver. From the bottom up, its layers are:
 *
 * <ol>
 *   <li>Blocks: {@code Superblock} says where things are, {@code Disk} reaches them through the
 *       cache, and {@code WriteOrder} says which change may reach the disk when.
 *   <li>Space: the {@code Allocator} hands out inodes and zones from two {@code Bitmap}s.
 *   <li>Files: the {@code InodeTable}, the {@code ZoneMap} from offsets to zones, and {@code
 *       Contents}.
 *   <li>Directories: {@code Directories} of entries, whose bytes {@code Names} spells.
 *   <li>Operations: the {@code Namespace} and the {@code MinixVolume}.
 * </ol>
 *
 * <p>{@code Layers} stacks them. {@code Formatter} and {@code Checker} work beside the top layer.
 * Where the {@code Witnesses} do not confirm the superblock, {@code Geometry} looks for a {@code
 * Correction} before any of them is used.
 */
@NullMarked
package dev.mintfs.minix;

import org.jspecify.annotations.NullMarked;
