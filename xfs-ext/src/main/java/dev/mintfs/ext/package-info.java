/**
 * The ext driver: {@link dev.mintfs.ext.ExtXfs}, which alone is public, the mounted {@code
 * ExtVolume}, and the {@code Writer} that it gets with its first change.
 *
 * <p>The work is done in the packages {@code check}, {@code format}, {@code recognition}, {@code
 * directory}, {@code space}, {@code journal} and {@code layout}. Each uses only those named after
 * it. The first two are not loaded to read a volume.
 */
@NullMarked
package dev.mintfs.ext;

import org.jspecify.annotations.NullMarked;
