/** The {@code mintfs} command: its entry point and its table of commands. Not a library. */
@NullMarked
package dev.mintfs.cli;

import org.jspecify.annotations.NullMarked;
