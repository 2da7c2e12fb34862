/**
 * The exFAT driver: {@link dev.mintfs.exfat.ExfatXfs}, which alone is public, and the mounted
 * {@code ExfatVolume}.
 *
 * <p>The work is done in the packages {@code check}, {@code format}, {@code recognition}, {@code
 * directory}, {@code space} and {@code layout}. Each uses only those named after it. None is loaded
 * to probe another format.
 */
@NullMarked
package dev.mintfs.exfat;

import org.jspecify.annotations.NullMarked;
