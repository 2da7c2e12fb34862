package dev.mintfs.minix;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The entries in zones that a directory has lost with a pointer or an indirect zone. Such zones are
 * still marked, but nothing says whose they were: so they count only if one directory lacks any.
 */
final class FormerNames {
  /** The directory that had the entries, or 0. */
  final int directory;

  private final Map<Integer, byte[]> names = new HashMap<>();

  /** Comes before the repair frees anything. */
  FormerNames(Layers layers, Census census, Triage triage) throws IOException {
    directory = triage.gutted.size() == 1 ? triage.gutted.get(0) : 0;
    long zone = directory == 0 ? 0 : census.claims.nextSpare(layers.disk.superblock.firstZone());
    for (; zone != 0; zone = census.claims.nextSpare(zone + 1)) {
      collect(layers, census, zone);
    }
  }

  byte @Nullable [] of(int number) {
    return names.get(number);
  }

  /** Takes a zone's entries, up to the first that the directory cannot have had. */
  private void collect(Layers layers, Census census, long zone) throws IOException {
    Disk disk = layers.disk;
    int entrySize = layers.directories.entrySize;
    Entry entry = layers.directories.newEntry();
    for (int at = 0; at < disk.zoneSize; at += entrySize) {
      ByteBuffer block = disk.read(disk.blockOf(zone) + at / disk.blockSize);
      entry.load(block, at % disk.blockSize, at / entrySize);
      if (entry.isFree() || (entry.isDots() && (at > 0 || entry.number == directory))) {
        continue;
      }
      if (entry.number > layers.inodes.count
          || !census.live.contains(entry.number)
          || !NameCheck.isValid(entry)) {
        return;
      }
      names.putIfAbsent((int) entry.number, Arrays.copyOf(entry.name, entry.length));
    }
  }
}
