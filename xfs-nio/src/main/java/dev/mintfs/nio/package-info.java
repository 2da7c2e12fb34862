/**
 * Disk images as {@link java.nio.file.FileSystem}s. Start at {@link dev.mintfs.nio.MintImage}.
 *
 * <p>This is the kernel that drivers are written against. Its layers, from the top:
 *
 * <ol>
 *   <li>The provider, its paths, channels and views, and the tree copies.
 *   <li>{@code Mount}: the lock of one volume, and its way from mount to unmount.
 *   <li>{@code Namespace}: paths to nodes, and every check that a driver may rely on.
 *   <li>{@code HeldDrive} and {@code AttachedDisk}: a volume's place on a disk, behind a cache.
 * </ol>
 */
@NullMarked
package dev.mintfs.nio;

import org.jspecify.annotations.NullMarked;
