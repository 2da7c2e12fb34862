/**
 * On-disk structures and geometry. It uses no other package of the driver.
 *
 * <p>{@code BootSector} and {@code Layout} say where things are, and {@code VolumeIo} reaches them
 * through the cache. {@code Nodes} finds the {@code DirEntry} of a file. {@code WriteOrder}
 * explains how a volume survives a power cut.
 */
@NullMarked
package dev.mintfs.fat.layout;

import org.jspecify.annotations.NullMarked;
