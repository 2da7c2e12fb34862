/**
 * The {@code mintfs} command: its entry point and its table of commands. No class here or in the
 * packages below is API, public or not: any may change. Only the command line is kept compatible.
 */
@NullMarked
package dev.mintfs.cli;

import org.jspecify.annotations.NullMarked;
