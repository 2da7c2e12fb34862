/**
 * The FAT driver: {@link dev.mintfs.fat.FatXfs}, which alone is public, and the mounted {@code
 * FatVolume}.
 *
 * <p>The work is done in the packages {@code check}, {@code format}, {@code recognition}, {@code
 * directory}, {@code space} and {@code layout}. Each uses only those named after it. The first two
 * are not loaded to read a healthy volume.
 */
@NullMarked
package dev.mintfs.fat;

import org.jspecify.annotations.NullMarked;
