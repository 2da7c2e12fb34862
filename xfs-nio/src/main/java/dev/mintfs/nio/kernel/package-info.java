/**
 * One mounted volume. Not exported. It uses no other package of this module. From the top:
 *
 * <ol>
 *   <li>{@code Mount}: the {@code VolumeLock}, and the volume's way from mount to unmount.
 *   <li>{@code Namespace}: paths to nodes, and every check that a driver may rely on. It tells
 *       {@code KnownNames}, {@code Watches} and each {@code OpenDirectory} of the changes that
 *       concern them.
 *   <li>{@code HeldDrive} and {@code AttachedDisk}: the volume's place on a disk, behind a cache.
 * </ol>
 */
@NullMarked
package dev.mintfs.nio.kernel;

import org.jspecify.annotations.NullMarked;
