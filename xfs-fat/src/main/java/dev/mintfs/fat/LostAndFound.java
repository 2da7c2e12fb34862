package dev.mintfs.fat;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Names what a repair has found, as DOS does: {@code /FOUND.000/FILE0000.CHK} and so on. */
final class LostAndFound {
  /** Where something was put. */
  record Saved(Folder folder, String name) {}

  private static final int PER_DIRECTORY = 10000;
  private static final int MAX_DIRECTORIES = 1000;

  private final Inspection inspection;
  private final Folder root;
  private @Nullable Folder folder;
  private int directories;
  private int files;

  LostAndFound(Inspection inspection) {
    this.inspection = inspection;
    root = Folder.root(inspection.drive.layout, 0);
  }

  /** Stores an entry under a new name. Returns null if there is no room for one. */
  @Nullable Saved save(DirEntry entry) throws IOException {
    try {
      if (folder == null || files == PER_DIRECTORY) {
        folder = newFolder();
        files = 0;
      }
      Directory directory = inspection.directories.get(folder.cluster);
      while (files < PER_DIRECTORY) {
        String number = digits(files++, 4);
        String name = entry.isDirectory() ? "DIR" + number + ".CHK" : "FILE" + number + ".CHK";
        if (directory.find(name) == null) {
          add(directory, name, entry, false);
          return new Saved(folder, name);
        }
      }
    } catch (MintException e) {
      if (e.code() != ErrorCode.ENOSPC) {
        throw e;
      }
    }
    return null;
  }

  /** Makes the next directory. On a full volume the root has to do. */
  private Folder newFolder() throws IOException {
    Directory top = inspection.directories.root();
    while (directories < MAX_DIRECTORIES && inspection.allocator.available(2) >= 2) {
      String name = "FOUND." + digits(directories, 3);
      if (top.find(name) == null) {
        DirEntry entry = inspection.attributes.newEntry(DirEntry.DIRECTORY);
        add(top, name, entry, true);
        return new Folder(root, name, entry, entry.cluster(inspection.drive.layout.width), 1);
      }
      directories++;
    }
    return root;
  }

  private void add(Directory directory, String name, DirEntry entry, boolean create)
      throws IOException {
    NewName newName = directory.prepare(name, null);
    int first = directory.place(newName, null);
    inspection.allocator.require(directory.growthFor(newName, first) + (create ? 1 : 0));
    if (create) {
      inspection.directories.create(entry, directory);
    }
    directory.add(newName, first, entry, null);
  }

  private static String digits(int number, int count) {
    String text = Integer.toString(number);
    return "0".repeat(count - text.length()) + text;
  }
}
