/**
 * On-disk structures and geometry. It uses no other package of the driver.
 *
 * <p>The {@code Superblock} says where things are, and {@code VolumeIo} reaches them through the
 * cache. The {@code InodeTable} finds the {@code Inode} of a file. {@code WriteOrder} explains how
 * a volume survives a power cut.
 */
@NullMarked
package dev.mintfs.minix.layout;

import org.jspecify.annotations.NullMarked;
