/**
 * Whether a drive holds a FAT volume, and by which layout. It may use {@code directory} and {@code
 * layout}, and writes nothing.
 *
 * <p>The {@code Recognizer} holds the boot sector against the {@code Testimony} of the volume.
 * Where they disagree, {@code LayoutSearch} looks for a correction.
 */
@NullMarked
package dev.mintfs.fat.recognition;

import org.jspecify.annotations.NullMarked;
