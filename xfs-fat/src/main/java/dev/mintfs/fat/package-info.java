/**
 * The FAT driver. Only {@link dev.mintfs.fat.FatXfs} is public. Its layers, from the disk upwards:
 *
 * <ol>
 *   <li>{@code BootSector}, {@code Layout} and {@code VolumeIo} say where things are.
 *   <li>{@code TableCursor}, {@code ClusterChain}, {@code FreeSpace} and {@code Allocator} keep the
 *       allocation table.
 *   <li>{@code DirectoryFile}, {@code DirectoryScanner} and {@code Directory} turn slots into
 *       names, which {@code ShortNames}, {@code LongName} and {@code Naming} spell.
 *   <li>{@code Nodes} numbers the files, {@code FileContents} and {@code Namespace} change them,
 *       and {@code FatVolume} offers them to the kernel.
 * </ol>
 *
 * <p>{@code WriteOrder} explains how a volume survives a power cut. {@code Formatter} and {@code
 * Checker} stand beside the top layer.
 */
@NullMarked
package dev.mintfs.fat;

import org.jspecify.annotations.NullMarked;
