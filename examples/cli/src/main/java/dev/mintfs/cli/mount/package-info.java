/**
 * {@code mintfs mount}. Its layers, from the top: {@code Mount} checks the host and opens the
 * image; {@code Session} runs libfuse until it is told to stop; {@code Callbacks} translates
 * between libfuse's structures and Java; {@code PosixVolume} does what a system call means on any
 * format. Only {@code Session} and what it uses load native code.
 */
@NullMarked
package dev.mintfs.cli.mount;

import org.jspecify.annotations.NullMarked;
