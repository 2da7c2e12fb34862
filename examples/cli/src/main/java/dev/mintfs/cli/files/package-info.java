/** The commands that work on the files of one volume. */
@NullMarked
package dev.mintfs.cli.files;

import org.jspecify.annotations.NullMarked;
