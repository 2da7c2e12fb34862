/**
 * What all disks share: the rules for sector sizes and ranges, reading bytes from anywhere, and the
 * byte-swapped view. Not exported.
 *
 * <p>It uses only {@code Disk} and {@code ForwardingDisk} of the front.
 */
@NullMarked
package dev.mintfs.hdi.sector;

import org.jspecify.annotations.NullMarked;
