/**
 * Whether a drive holds a Minix volume, and by which superblock. It may use {@code layout}.
 *
 * <p>The {@code Recognizer} weighs the superblock. Where the {@code Testimony} of the volume does
 * not confirm it, {@code LayoutSearch} looks for a {@code Correction}.
 */
@NullMarked
package dev.mintfs.minix.recognition;

import org.jspecify.annotations.NullMarked;
