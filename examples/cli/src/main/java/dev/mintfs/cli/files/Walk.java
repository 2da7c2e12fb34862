package dev.mintfs.cli.files;

import dev.mintfs.cli.frame.Interruption;
import dev.mintfs.nio.MintFileAttributes;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;

/**
 * Visits a tree in the order of its names, without following links or using the stack. A damaged
 * volume may name a directory twice, even within itself: it is entered only once.
 */
abstract class Walk {
  private final Interruption interruption;

  Walk(Interruption interruption) {
    this.interruption = interruption;
  }

  /** Takes a file, or a directory before its entries. */
  abstract void visit(Path path, Stat stat) throws IOException;

  /** Takes a directory after its entries. */
  void leave(Path directory) throws IOException {}

  /** Takes a failure. The walk goes on if this returns. */
  void failed(IOException failure) throws IOException {
    throw failure;
  }

  /** Visits what is in a directory, and with {@code deep} all that is below it. */
  final void below(Path top, boolean deep) throws IOException {
    Set<Long> entered = new HashSet<>();
    for (Path up = deep ? top.toRealPath() : null; up != null; up = up.getParent()) {
      entered.add(Workspace.attributes(up).node());
    }
    Deque<Level> levels = new ArrayDeque<>();
    levels.push(enter(top));
    while (!levels.isEmpty()) {
      interruption.check();
      Level level = levels.element();
      if (!level.entries().hasNext()) {
        leave(levels.pop().directory());
        continue;
      }
      Path path = level.entries().next();
      try {
        MintFileAttributes attributes = Workspace.attributes(path);
        visit(path, attributes.stat());
        if (deep && attributes.isDirectory()) {
          if (!entered.add(attributes.node())) {
            throw new FileSystemException(
                path.toString(), null, "damaged volume: a second name of a directory; run check");
          }
          levels.push(enter(path));
        }
      } catch (IOException e) {
        failed(e);
      }
    }
  }

  /** Visits a path, and with {@code deep} all that is below it. */
  final void from(Path top, boolean deep) throws IOException {
    interruption.check();
    MintFileAttributes attributes = Workspace.attributes(top);
    visit(top, attributes.stat());
    if (deep && attributes.isDirectory()) {
      below(top, true);
    }
  }

  private Level enter(Path directory) throws IOException {
    List<Path> entries = new ArrayList<>();
    try {
      Workspace.addEntries(directory, entries);
    } catch (IOException e) {
      failed(e);
    }
    return new Level(directory, entries.iterator());
  }

  private record Level(Path directory, Iterator<Path> entries) {}
}
