/**
 * Names and entries. It may use {@code space} and {@code layout}.
 *
 * <p>{@code DirectoryFile}, {@code DirectoryScanner} and {@code Directory} turn slots into names,
 * which {@code Naming} spells. {@code Namespace} makes, moves and removes them.
 */
@NullMarked
package dev.mintfs.fat.directory;

import org.jspecify.annotations.NullMarked;
