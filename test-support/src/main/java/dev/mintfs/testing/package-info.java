/**
 * Things that this project did not write, for its own tests to check against. A test that needs one
 * is skipped where it is missing.
 */
@NullMarked
package dev.mintfs.testing;

import org.jspecify.annotations.NullMarked;
