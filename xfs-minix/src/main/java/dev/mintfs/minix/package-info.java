/**
 * The Minix driver: {@link dev.mintfs.minix.MinixXfs}, which alone is public, and the mounted
 * {@code MinixVolume}.
 *
 * <p>The work is done in the packages {@code check}, {@code format}, {@code recognition}, {@code
 * directory}, {@code space} and {@code layout}. Each uses only those named after it. The first two
 * are not loaded to read a healthy volume.
 */
@NullMarked
package dev.mintfs.minix;

import org.jspecify.annotations.NullMarked;
