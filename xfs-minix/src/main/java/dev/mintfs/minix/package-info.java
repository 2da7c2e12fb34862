/**
 * The Minix driver. From the bottom up, its layers are:
 *
 * <ol>
 *   <li>Blocks: {@code Superblock} says where things are, {@code VolumeIo} reaches them through the
 *       cache, and {@code WriteOrder} says which change may reach the disk when.
 *   <li>Space: the {@code Allocator} hands out inodes and zones from two {@code Bitmap}s.
 *   <li>Files: the {@code InodeTable}, the {@code ZoneMap} from offsets to zones, and {@code
 *       FileContents}.
 *   <li>Directories: {@code Directories} of entries, whose bytes {@code Naming} spells.
 *   <li>Operations: the {@code Namespace} and the {@code MinixVolume}.
 * </ol>
 *
 * <p>{@code Structures} stacks them. {@code Formatter} and {@code Checker} work beside the top
 * layer. Where the {@code Testimony} do not confirm the superblock, {@code LayoutSearch} looks for
 * a {@code Correction} before any of them is used.
 */
@NullMarked
package dev.mintfs.minix;

import org.jspecify.annotations.NullMarked;
