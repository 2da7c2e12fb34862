/**
 * Whether a drive holds a FAT volume, and by which layout. It may use {@code directory} and {@code
 * layout}, and writes nothing.
 *
 * <p>The {@code Recognizer} holds the boot sector against the {@code Testimony} of the volume.
 * Where they disagree, {@code LayoutSearch} looks for a correction. {@code LayoutGuess} does
 * without the boot sector, and {@code TrackSearch} finds a floppy in a larger dump. The {@code
 * Contest} has the rules.
 */
@NullMarked
package dev.mintfs.fat.recognition;

import org.jspecify.annotations.NullMarked;
