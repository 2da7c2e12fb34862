/** The commands that work on an image or a volume as a whole. */
@NullMarked
package dev.mintfs.cli.disk;

import org.jspecify.annotations.NullMarked;
