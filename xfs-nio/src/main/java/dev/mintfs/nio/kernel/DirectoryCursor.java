package dev.mintfs.nio.kernel;

import dev.mintfs.bio.MintException;
import dev.mintfs.xfs.Volume;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * The entries of a held directory, fetched in batches so that no lock is kept between them. Where
 * the directory is damaged, the entries before the damage still come first.
 */
public final class DirectoryCursor {
  private static final int BATCH = 128;

  private final Mount mount;
  private final ResolvedName directory;
  private final String[] names = new String[BATCH];
  private final long[] nodes = new long[BATCH];
  private int count;
  private int index;

  // These change only under the lock, and in another thread only before the last batch.
  private long cursor;
  private boolean ended;
  private @Nullable IOException failure;

  /** The names after the batch, once the directory is no longer asked for them. */
  private @Nullable Queue<String> rest;

  /** The volume's version when the batch was fetched; negative before the first. */
  private long version = -1;

  public DirectoryCursor(Mount mount, ResolvedName directory) {
    this.mount = mount;
    this.directory = directory;
  }

  /** Moves to the next entry, and returns whether there is one. */
  public boolean advance() throws FileSystemException {
    if (++index >= count && !ended) {
      index = 0;
      count = 0;
      mount.read(directory, this::fetch);
    }
    if (index < count) {
      return true;
    }
    if (failure != null) {
      throw Failures.of(directory, failure);
    }
    return false;
  }

  public String name() {
    return names[index];
  }

  /** Returns the current entry, which may have been removed by now. The caller has the lock. */
  public ResolvedName entry() throws IOException {
    return version == mount.version() && rest == null
        ? directory.child(name(), nodes[index], mount.volume().stat(nodes[index]))
        : mount.namespace().lookup(directory, name());
  }

  /**
   * Ends the reading of a directory that is about to grow, or a program that makes a file for each
   * one that it sees would never finish. The caller has the write lock.
   */
  void fetchTheRest() {
    if (version < 0 || ended || rest != null) {
      return;
    }
    Queue<String> all = new ArrayDeque<>();
    rest = all;
    list((name, node, next) -> !isPossible(name) || all.add(name));
  }

  /** Fetches a batch, and returns whether it is the last. */
  private boolean fetch() {
    version = mount.version();
    if (!mount.isOrphan(directory.node())) {
      if (rest == null) {
        list(this::take);
      }
      while (rest != null && count < BATCH && !rest.isEmpty()) {
        names[count++] = rest.remove();
      }
    }
    ended = count < BATCH;
    return ended;
  }

  private void list(Volume.EntryVisitor visitor) {
    try {
      mount.volume().list(directory.node(), cursor, visitor);
    } catch (IOException e) {
      failure = mount.noticed(e);
    }
  }

  private boolean take(String name, long node, long next) {
    cursor = next;
    if (isPossible(name)) {
      names[count] = name;
      nodes[count++] = node;
    }
    return count < BATCH;
  }

  private boolean isPossible(String name) {
    boolean plain = Namespace.isPlainName(name);
    if (!plain) {
      failure = MintException.damaged("an entry has the impossible name '" + name + "'");
    }
    return plain;
  }
}
