package dev.mintfs.minix.check;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.mintfs.minix.directory.IntactEntries;
import dev.mintfs.minix.layout.DirEntry;
import dev.mintfs.parts.ByteNames;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds the invalid and the repeated names of one directory, and makes up others for them. */
final class NameCheck {
  private final ByteNames names;

  /** Sorted. Only names whose hash is here twice need to be remembered. */
  private int[] hashes = new int[16];

  private int count;
  private final Map<String, Long> suspects = new HashMap<>();

  NameCheck(ByteNames names, IntactEntries entries) throws IOException {
    this.names = names;
    entries.forEach(
        entry -> {
          if (count == hashes.length) {
            hashes = Arrays.copyOf(hashes, count * 2);
          }
          hashes[count++] = entry.hash();
        });
    Arrays.sort(hashes, 0, count);
  }

  static boolean isValid(DirEntry entry) {
    for (int i = 0; i < entry.length; i++) {
      if (entry.name[i] == '/') {
        return false;
      }
    }
    return entry.length > 0 && !entry.isDots();
  }

  /** Takes the next entry, and returns the inode number of an earlier one of that name, if any. */
  @Nullable Long earlierHolder(DirEntry entry) {
    int hash = entry.hash();
    int at = Arrays.binarySearch(hashes, 0, count, hash);
    boolean twice =
        (at > 0 && hashes[at - 1] == hash) || (at + 1 < count && hashes[at + 1] == hash);
    return twice ? suspects.putIfAbsent(names.spell(entry.name, entry.length), entry.number) : null;
  }

  /** Returns a valid name that is like the entry's and free. Its slot sets it apart. */
  byte[] substitute(DirEntry entry) {
    for (int attempt = 0; ; attempt++) {
      byte[] suffix =
          ("~" + entry.slot + (attempt == 0 ? "" : "-" + Integer.toString(attempt, 36)))
              .getBytes(US_ASCII);
      int stem = Math.max(0, Math.min(entry.length, names.maxLength() - suffix.length));
      byte[] name = Arrays.copyOf(entry.name, Math.min(names.maxLength(), stem + suffix.length));
      for (int i = 0; i < stem; i++) {
        name[i] = name[i] == '/' ? (byte) '_' : name[i];
      }
      System.arraycopy(
          suffix, suffix.length - (name.length - stem), name, stem, name.length - stem);
      if (Arrays.binarySearch(hashes, 0, count, DirEntry.hash(name, name.length)) < 0) {
        return name;
      }
    }
  }
}
