/** Many commands in one process, typed or read from a script. */
@NullMarked
package dev.mintfs.cli.shell;

import org.jspecify.annotations.NullMarked;
