/**
 * From a file to a volume: recognising, formatting, checking and repairing. Not exported.
 *
 * <p>An {@code ImageSource} opens the disk by the {@code Settings}, and {@code ProbedDisk} says
 * which driver gets which part of it. {@code Formatting} asks {@code Overwriting} before it erases
 * anything. {@code WriteGate} checks before the first change, and {@code Repair} is the repair
 * transaction. The package may use {@code nio.copy}, {@code nio.provider} and {@code nio.kernel}.
 */
@NullMarked
package dev.mintfs.nio.image;

import org.jspecify.annotations.NullMarked;
