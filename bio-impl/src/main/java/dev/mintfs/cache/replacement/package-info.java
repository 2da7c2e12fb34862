/**
 * The replacement policies, which choose what leaves the cache. Not exported.
 *
 * <p>A {@code ReplacementPolicy} sees a block as a {@code Candidate}: a key and a size, with no
 * contents, drive or lock. This package uses no other of ours.
 */
@NullMarked
package dev.mintfs.cache.replacement;

import org.jspecify.annotations.NullMarked;
