package dev.mintfs.fat.check;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.fat.directory.Directory;
import dev.mintfs.fat.directory.NewName;
import dev.mintfs.fat.layout.DirEntry;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Names what a repair has found, as DOS does: {@code /FOUND.000/FILE0000.CHK} and so on. */
final class LostAndFound {
  /** Where something was put. */
  record Saved(ReachedDirectory folder, String name) {}

  private static final int PER_DIRECTORY = 10000;
  private static final int MAX_DIRECTORIES = 1000;

  private final CheckContext context;
  private @Nullable ReachedDirectory folder;
  private int files;

  /** Which of the volume's directories is asked for room. The root is the first. */
  private int home;

  LostAndFound(CheckContext context) {
    this.context = context;
  }

  /** Stores an entry under a new name. Returns null if no directory has room for one. */
  @Nullable Saved save(DirEntry entry) throws IOException {
    for (; home < context.folders.size(); home++, folder = null) {
      try {
        Saved saved = saveIn(context.folders.get(home), entry);
        if (saved != null) {
          return saved;
        }
      } catch (MintException e) {
        if (e.code() != ErrorCode.ENOSPC && e.code() != ErrorCode.EFTYPE) {
          throw e;
        }
      }
    }
    return null;
  }

  private @Nullable Saved saveIn(ReachedDirectory parent, DirEntry entry) throws IOException {
    if (folder == null || files == PER_DIRECTORY) {
      folder = newFolder(parent);
      files = 0;
    }
    Directory directory = context.directories.get(folder.cluster);
    while (files < PER_DIRECTORY) {
      String number = digits(files++, 4);
      String name = entry.isDirectory() ? "DIR" + number + ".CHK" : "FILE" + number + ".CHK";
      if (directory.find(name) == null) {
        add(directory, name, entry, false);
        return new Saved(folder, name);
      }
    }
    return null;
  }

  /** Makes the next directory. On a full volume its parent has to do. */
  private ReachedDirectory newFolder(ReachedDirectory parent) throws IOException {
    Directory top = context.directories.get(parent.cluster);
    for (int number = 0;
        number < MAX_DIRECTORIES && context.allocator.free.available(2) >= 2;
        number++) {
      String name = "FOUND." + digits(number, 3);
      if (top.find(name) == null) {
        DirEntry entry = context.attributes.newEntry(DirEntry.DIRECTORY);
        add(top, name, entry, true);
        return new ReachedDirectory(parent, name, entry, entry.cluster(context.io.layout.width), 1);
      }
    }
    return parent;
  }

  private void add(Directory directory, String name, DirEntry entry, boolean create)
      throws IOException {
    NewName newName = directory.prepare(name, null);
    int first = directory.place(newName, null);
    context.allocator.require(directory.growthFor(newName, first) + (create ? 1 : 0));
    if (create) {
      context.directories.create(entry, directory);
    }
    directory.add(newName, first, entry, null);
  }

  private static String digits(int number, int count) {
    String text = Integer.toString(number);
    return "0".repeat(count - text.length()) + text;
  }
}
