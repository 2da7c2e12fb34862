package dev.mintfs.minix.check;

import dev.mintfs.minix.directory.Structures;
import dev.mintfs.minix.layout.DirEntry;
import dev.mintfs.minix.layout.VolumeIo;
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
  FormerNames(Structures volume, InodeScan scan, InodeTriage triage) throws IOException {
    directory = triage.gutted.size() == 1 ? triage.gutted.get(0) : 0;
    long zone = directory == 0 ? 0 : scan.claims.nextSpare(volume.io.superblock.firstZone());
    for (; zone != 0; zone = scan.claims.nextSpare(zone + 1)) {
      collect(volume, scan, zone);
    }
  }

  byte @Nullable [] of(int number) {
    return names.get(number);
  }

  /** Takes a zone's entries, up to the first that the directory cannot have had. */
  private void collect(Structures volume, InodeScan scan, long zone) throws IOException {
    VolumeIo io = volume.io;
    int entrySize = volume.directories.entrySize;
    DirEntry entry = volume.directories.newEntry();
    for (int at = 0; at < io.zoneSize; at += entrySize) {
      ByteBuffer block = io.read(io.blockOf(zone) + at / io.blockSize);
      entry.load(block, at % io.blockSize, at / entrySize);
      if (entry.isFree() || (entry.isDots() && (at > 0 || entry.number == directory))) {
        continue;
      }
      if (entry.number > volume.inodes.count
          || !scan.live.contains(entry.number)
          || !NameCheck.isValid(entry)) {
        return;
      }
      names.putIfAbsent((int) entry.number, Arrays.copyOf(entry.name, entry.length));
    }
  }
}
