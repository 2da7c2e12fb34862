package dev.mintfs.cache.replacement;

/**
 * All that a policy sees of a cached block: a key, a size, and room for its own notes. The links
 * are the policy's while it has the candidate.
 *
 * @param <T> the subclass itself
 */
public abstract class Candidate<T extends Candidate<T>> extends LinkedQueue.Link<T> {
  /** The bytes that it takes of the budget. */
  public final int size;

  /** The policy's own note on it; 0 at first. */
  int policyState;

  protected Candidate(int size) {
    this.size = size;
  }

  /** Returns a number that is the same each time the block is cached, and seldom another's. */
  protected abstract long key();
}
