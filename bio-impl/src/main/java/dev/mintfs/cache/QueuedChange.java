package dev.mintfs.cache;

import dev.mintfs.cache.replacement.LinkedQueue;
import org.jspecify.annotations.Nullable;

/** A unit's bytes as they were when it was marked, waiting to be written. */
final class QueuedChange extends LinkedQueue.Link<QueuedChange>
    implements Comparable<QueuedChange> {
  final CacheUnit unit;
  final byte[] bytes;

  /** The round in which it is written: after all changes of lower levels, and a flush. */
  final long level;

  /** When the unit was first marked for this change, in milliseconds. */
  final long since;

  /** The unit's waiting changes before and after this one. */
  @Nullable QueuedChange older;

  @Nullable QueuedChange newer;

  /** Whether a writer has it, so that its bytes must not change. */
  boolean taken;

  /** Whether its write has failed. It then goes alone, so a bad sector holds up no neighbour. */
  boolean suspect;

  QueuedChange(CacheUnit unit, long level, long since) {
    this.unit = unit;
    this.bytes = unit.bytes.clone();
    this.level = level;
    this.since = since;
  }

  /** Orders changes as they are written. */
  @Override
  public int compareTo(QueuedChange other) {
    return level != other.level
        ? Long.compare(level, other.level)
        : Long.compare(unit.offset, other.unit.offset);
  }
}
