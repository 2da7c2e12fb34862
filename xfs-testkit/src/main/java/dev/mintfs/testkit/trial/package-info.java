/**
 * What every test stands on. Not exported.
 *
 * <p>A {@code Subject} is a driver with its volume, a {@code Trial} one test of it, and a {@code
 * FileTree} holds the result. The package may use {@code testkit.watch}.
 */
@NullMarked
package dev.mintfs.testkit.trial;

import org.jspecify.annotations.NullMarked;
