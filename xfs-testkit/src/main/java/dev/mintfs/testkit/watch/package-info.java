/**
 * Holds a driver to the rules of the cache. Not exported.
 *
 * <p>{@code CheckedDriver} gives it a {@code CheckedBio}, which tells the {@code Referee} of each
 * mistake. It uses no other package of this module.
 */
@NullMarked
package dev.mintfs.testkit.watch;

import org.jspecify.annotations.NullMarked;
