package dev.mintfs.nio.copy;

import dev.mintfs.bio.MintException;
import dev.mintfs.nio.kernel.DirectoryCursor;
import dev.mintfs.nio.kernel.Mount;
import dev.mintfs.nio.kernel.ResolvedName;
import dev.mintfs.nio.provider.MintPath;
import dev.mintfs.xfs.NodeType;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.FileSystemException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * A walk over trees of a volume that may be damaged in any way. It goes on past what it cannot
 * read, and enters no directory twice.
 *
 * @param <D> what the visitor keeps for each directory
 */
final class TreeWalk<D> {
  private final Mount mount;
  private final CopyProgress progress;
  private final Visitor<D> visitor;
  private final Set<Long> entered = new HashSet<>();

  TreeWalk(Mount mount, CopyProgress progress, Visitor<D> visitor) {
    this.mount = mount;
    this.progress = progress;
    this.visitor = visitor;
  }

  /** Visits each source below {@code top}; for one without a name of its own, its entries. */
  void run(List<MintPath> sources, D top) throws InterruptedIOException {
    for (MintPath source : sources) {
      entered.clear();
      try {
        ResolvedName entry = mount.read(source, () -> mount.hold(source.lookUp(false).existing()));
        try {
          if (entry.isRoot() || source.endsInDots()) {
            entered.add(entry.node());
            list(top, entry, 0);
          } else {
            visit(top, entry, 0);
          }
        } finally {
          mount.drop(entry);
        }
      } catch (IOException e) {
        fail(source, e);
      }
    }
  }

  private void visit(D parent, ResolvedName entry, int depth) throws IOException {
    progress.checkCancelled();
    if (!entry.is(NodeType.DIRECTORY)) {
      visitor.visit(parent, entry);
      return;
    }
    CopyProgress.checkDepth(entry, depth);
    if (!entered.add(entry.node())) {
      throw MintException.damaged("this directory is also found under another name");
    }
    D inside = visitor.enter(parent, entry);
    list(inside, entry, depth + 1);
    visitor.leave(inside, entry);
  }

  private void list(D inside, ResolvedName directory, int depth) throws InterruptedIOException {
    DirectoryCursor cursor = new DirectoryCursor(mount, directory);
    try {
      while (cursor.advance()) {
        ResolvedName place = directory.vacancy(cursor.name());
        try {
          ResolvedName entry = mount.read(place, () -> mount.hold(cursor.entry().existing()));
          try {
            visit(inside, entry, depth);
          } finally {
            mount.drop(entry);
          }
        } catch (IOException e) {
          fail(place, e);
        }
      }
    } catch (FileSystemException e) {
      fail(directory, e);
    }
  }

  private void fail(Object file, IOException failure) throws InterruptedIOException {
    if (failure instanceof InterruptedIOException cancelled) {
      throw cancelled;
    }
    visitor.failed(file.toString(), progress.blame(file, failure));
  }

  /** Takes the entries of a walk. Each is held during the call. */
  interface Visitor<D> {
    D enter(D parent, ResolvedName directory) throws IOException;

    void leave(D self, ResolvedName directory) throws IOException;

    /** Takes anything but a directory. */
    void visit(D parent, ResolvedName entry) throws IOException;

    void failed(String path, IOException cause);
  }
}
