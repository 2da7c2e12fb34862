package dev.mintfs.bio;

/**
 * A locked unit, for try-with-resources.
 *
 * <pre>{@code
 * try (LockedUnit table = bio.lock(bio.read(di, 2, 1024))) {
 *   Unit next = bio.read(di, table.data().getInt(0), 1024);
 *   table.data().putInt(4, next.data().getInt(0));
 *   bio.markModified(table);
 * }
 * }</pre>
 */
public interface LockedUnit extends Unit, AutoCloseable {
  /** Undoes one lock, as {@link Bio#unlock} does. */
  @Override
  void close();
}
