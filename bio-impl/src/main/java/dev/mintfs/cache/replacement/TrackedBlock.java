package dev.mintfs.cache.replacement;

import org.jspecify.annotations.Nullable;

/** What {@link AdaptiveReplacement} knows of a block, whether or not it is cached. */
final class TrackedBlock extends LinkedQueue.Link<TrackedBlock> {
  static final Contender.@Nullable Seat[] NO_SEATS = {};

  final long key;
  final int size;

  /** The unit, while the block is in the real cache. */
  @Nullable Candidate<?> unit;

  /** Its place with each contender; {@link #NO_SEATS} once it is only a memory. */
  Contender.@Nullable Seat[] seats = NO_SEATS;

  /** How many contenders have it in their imaginary caches. */
  int keepers;

  /** The {@link AccessHistory#now} of the access before the present one; 0 if there was none. */
  long lastAccess;

  /** Its accesses, halved from time to time, as of the last one. */
  int frequency;

  /** When {@link ProbationContender} dropped it, on that one's own clock; 0 if it has not. */
  long droppedAt;

  @Nullable TrackedBlock nextInBucket;

  TrackedBlock(long key, int size) {
    this.key = key;
    this.size = size;
  }
}
