/**
 * What all commands share: command lines, help, output, errors, signals and the opening of images.
 *
 * <p>A command declares its {@link dev.mintfs.cli.frame.Syntax} once, as plain data. A small parser
 * reads command lines from it, and picocli, which takes longer to load than most commands take to
 * run, is built from it only for help, suggestions and completion.
 */
@NullMarked
package dev.mintfs.cli.frame;

import org.jspecify.annotations.NullMarked;
