/**
 * Directed tests of what a sound volume does: files, names, attributes, reading, threads, a full
 * disk and small caches. Not exported. It may use {@code testkit.model} and {@code testkit.trial}.
 */
@NullMarked
package dev.mintfs.testkit.behaviour;

import org.jspecify.annotations.NullMarked;
