package dev.mintfs.nio.kernel;

import dev.mintfs.bio.MintException;
import java.io.IOException;
import java.nio.file.FileSystemException;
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
  private long cursor;
  private boolean ended;
  private @Nullable IOException failure;

  /** The volume's version when the batch was fetched. */
  private long version;

  public DirectoryCursor(Mount mount, ResolvedName directory) {
    this.mount = mount;
    this.directory = directory;
  }

  /** Moves to the next entry, and returns whether there is one. */
  public boolean advance() throws FileSystemException {
    if (++index >= count && !ended) {
      index = 0;
      count = 0;
      ended = mount.read(directory, this::fetch);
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
    return version == mount.version()
        ? directory.child(name(), nodes[index], mount.volume().stat(nodes[index]))
        : mount.namespace().lookup(directory, name());
  }

  /** Fetches a batch, and returns whether it is the last. */
  private boolean fetch() {
    version = mount.version();
    if (mount.isOrphan(directory.node())) {
      return true;
    }
    try {
      mount.volume().list(directory.node(), cursor, this::take);
    } catch (IOException e) {
      failure = e;
      return true;
    }
    return count < BATCH;
  }

  private boolean take(String name, long node, long next) {
    cursor = next;
    if (Namespace.isPlainName(name)) {
      names[count] = name;
      nodes[count++] = node;
    } else {
      failure = MintException.damaged("an entry has the impossible name '" + name + "'");
    }
    return count < BATCH;
  }
}
