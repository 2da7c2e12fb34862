package dev.mintfs.minix.directory;

import dev.mintfs.minix.layout.Inode;
import dev.mintfs.minix.layout.InodeTable;
import dev.mintfs.minix.space.PointerJudge;
import dev.mintfs.parts.Bitmap;
import dev.mintfs.parts.NumberSet;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * Judges inodes that look used but are free in the bitmap. Early Linux leaves deleted files like
 * that, with pointers to zones that have new owners. Only a name shows that it is the bitmap which
 * is wrong, and finding out takes a walk of all directories.
 */
public final class UnmarkedInodes {
  private final Structures volume;
  private @Nullable NumberSet named;

  public UnmarkedInodes(Structures volume) {
    this.volume = volume;
  }

  /** Returns whether such an inode has a name. */
  public boolean isNamed(int number) throws IOException {
    return named().contains(number);
  }

  /** Returns the first such inode that has a name, or 0. */
  int firstNamed() throws IOException {
    long end = volume.inodes.count + 1L;
    return (int) (named().next(1, end, true) % end);
  }

  private NumberSet named() throws IOException {
    if (named == null) {
      named = search();
    }
    return named;
  }

  private NumberSet search() throws IOException {
    InodeTable inodes = volume.inodes;
    Bitmap bitmap = volume.allocator.inodes();
    NumberSet found = new NumberSet(inodes.count + 1L);
    Deque<Integer> waiting = new ArrayDeque<>();
    waiting.add(Inode.ROOT);
    if (!bitmap.isSet(Inode.ROOT)) {
      found.add(Inode.ROOT);
    }
    for (int number = Inode.ROOT + 1; number <= inodes.count; number++) {
      if (bitmap.isSet(number) && inodes.read(number).isDirectory()) {
        waiting.add(number);
      }
    }
    PointerJudge pointers = new PointerJudge(volume.io);
    while (!waiting.isEmpty()) {
      Inode directory = inodes.read(waiting.remove());
      directory.size = Math.min(directory.size, inodes.sizeLimit(directory));
      new IntactEntries(volume, pointers, directory)
          .forEach(
              entry -> {
                if (!entry.isDots()
                    && entry.number <= inodes.count
                    && !bitmap.isSet(entry.number)) {
                  Inode inode = inodes.read((int) entry.number);
                  if (inode.isInUse() && found.add(inode.number) && inode.isDirectory()) {
                    waiting.add(inode.number);
                  }
                }
              });
    }
    return found;
  }
}
