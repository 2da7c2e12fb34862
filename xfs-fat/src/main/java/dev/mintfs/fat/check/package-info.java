/**
 * Checks and repairs a volume. It may use every other package but {@code format}.
 *
 * <p>The {@code Checker} runs the passes, which report to the {@code FaultLog}. Mounting comes here
 * only if the copies of the table differ.
 */
@NullMarked
package dev.mintfs.fat.check;

import org.jspecify.annotations.NullMarked;
