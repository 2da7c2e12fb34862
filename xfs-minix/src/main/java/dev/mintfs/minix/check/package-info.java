/**
 * Checks and repairs a volume. It may use every other package but {@code format}.
 *
 * <p>The {@code Checker} runs the passes, which report to the {@code FaultLog}. Mounting comes here
 * only to try out corrections of the superblock.
 */
@NullMarked
package dev.mintfs.minix.check;

import org.jspecify.annotations.NullMarked;
