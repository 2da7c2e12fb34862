package dev.mintfs.nio.kernel;

import java.nio.file.FileSystemException;

/**
 * A directory from its opening to its closing. It can be listed, and paths can start at it,
 * wherever it has been moved in the meantime.
 */
public final class OpenDirectory {
  private final Mount mount;
  private final ResolvedName opened;
  private final DirectoryCursor cursor;

  /** Guarded by the mount's lock. */
  private ResolvedName place;

  /** Checked under the mount's lock: once it is set, the node may become another file's. */
  private volatile boolean closed;

  private OpenDirectory(Mount mount, ResolvedName directory) {
    this.mount = mount;
    this.opened = directory;
    this.place = directory;
    this.cursor = new DirectoryCursor(mount, directory);
  }

  /** Opens a directory. The caller has had the lock since the lookup. */
  public static OpenDirectory of(Mount mount, ResolvedName directory) {
    OpenDirectory open = new OpenDirectory(mount, mount.hold(directory));
    mount.openNodes().add(open);
    return open;
  }

  /** Returns the one listing. It shows no name that is added after its first step. */
  public DirectoryCursor cursor() {
    return cursor;
  }

  /** Returns the way to the directory as it is now. The caller has the lock. */
  public ResolvedName place() {
    return place;
  }

  public boolean isClosed() {
    return closed;
  }

  /** Lets go of the directory. It is called once, without the read lock. */
  public void close() throws FileSystemException {
    closed = true;
    mount.openNodes().remove(this);
    mount.drop(opened);
  }

  long node() {
    return opened.node();
  }

  /** Takes note that some directory has a new name. */
  void follow(ResolvedName moved) {
    place = place.through(moved);
  }
}
