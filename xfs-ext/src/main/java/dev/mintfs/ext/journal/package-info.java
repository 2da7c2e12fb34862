/**
 * The journal, in the format of JBD2. It may use {@code layout}.
 *
 * <p>{@code Journal} is the file with its header. {@code Recovery} reads a log that anyone has
 * left, and {@code LogWriter} commits transactions of the driver's own.
 */
@NullMarked
package dev.mintfs.ext.journal;

import org.jspecify.annotations.NullMarked;
