/**
 * Names and entries. It may use {@code space} and {@code layout}.
 *
 * <p>{@code Directories} turns slots into names, and {@code Namespace} makes, moves and removes
 * them. {@code Structures} wires this package to those below.
 */
@NullMarked
package dev.mintfs.minix.directory;

import org.jspecify.annotations.NullMarked;
