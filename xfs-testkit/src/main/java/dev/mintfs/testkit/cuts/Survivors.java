package dev.mintfs.testkit.cuts;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.RecordingDisk.Transfer;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * Chooses which of the sectors that changed between two flushes survive a cut.
 *
 * <p>If B should have waited for A, the harm shows on a disk that has B without A. Both "B alone"
 * and "all but A" are such disks, and whatever else the harm needs to be there or missing, one of
 * them usually has it so. That takes 2n + 1 choices, where all subsets would take 2^n.
 */
final class Survivors {
  private final MemoryDisk before;
  private final MemoryDisk after;
  private final List<Piece> pieces = new ArrayList<>();

  /** Consecutive sectors that survive or not together. */
  record Piece(long first, long last) {
    @Override
    public String toString() {
      return first == last ? Long.toString(first) : first + "-" + last;
    }
  }

  /** Takes the disk at two flushes, and the writes between them. */
  Survivors(MemoryDisk before, MemoryDisk after, List<Transfer> writes) throws IOException {
    this.before = before;
    this.after = after;
    SortedSet<Long> changed = new TreeSet<>();
    for (Transfer write : writes) {
      for (long sector = write.sector(); sector < write.sector() + write.count(); sector++) {
        Piece one = new Piece(sector, sector);
        if (!read(before, one).equals(read(after, one))) {
          changed.add(sector);
        }
      }
    }
    for (long first : changed) {
      if (!changed.contains(first - 1)) {
        long last = first;
        while (changed.contains(last + 1)) {
          last++;
        }
        addRun(first, last);
      }
    }
  }

  /** Returns each piece alone, all but each, and all. None at all is the last flush's "all". */
  Set<List<Piece>> choices() {
    Set<List<Piece>> choices = new LinkedHashSet<>();
    for (Piece piece : pieces) {
      choices.add(List.of(piece));
      choices.add(pieces.stream().filter(other -> !other.equals(piece)).toList());
    }
    choices.add(pieces);
    choices.remove(List.<Piece>of());
    return choices;
  }

  MemoryDisk diskWith(List<Piece> choice) throws IOException {
    MemoryDisk disk = before.snapshot();
    for (Piece piece : choice) {
      disk.write(piece.first, read(after, piece));
    }
    return disk;
  }

  @Override
  public String toString() {
    return pieces.toString();
  }

  /** A long run is a file's contents, so its middle is not taken apart. */
  private void addRun(long first, long last) {
    pieces.add(new Piece(first, first));
    if (last > first + 1) {
      pieces.add(new Piece(first + 1, last - 1));
    }
    if (last > first) {
      pieces.add(new Piece(last, last));
    }
  }

  private static ByteBuffer read(MemoryDisk disk, Piece piece) throws IOException {
    ByteBuffer bytes =
        ByteBuffer.allocate((int) (piece.last + 1 - piece.first) * disk.sectorSize());
    disk.read(piece.first, bytes);
    return bytes.flip();
  }
}
