package dev.mintfs.minix.check;

import dev.mintfs.minix.directory.Structures;
import dev.mintfs.minix.layout.Inode;
import dev.mintfs.minix.space.PointerJudge;
import dev.mintfs.minix.space.ZoneTree;
import java.io.IOException;
import java.util.Arrays;

/** What one walk finds below an inode. One instance serves a whole pass. */
final class OwnedZones implements ZoneTree.Visitor {
  /** How many of the zones within the size hold data. */
  long dataZones;

  /** Whether a pointer within the size leads nowhere, or there are more than the volume's zones. */
  boolean unreadable;

  boolean pastEnd;
  boolean missing;

  private final Structures volume;
  private final PointerJudge pointers;
  private long[] zones = new long[64];
  private int count;
  private long end;

  OwnedZones(Structures volume, PointerJudge pointers) {
    this.volume = volume;
    this.pointers = pointers;
  }

  /** Walks an inode as if it had this size. */
  void collect(Inode inode, long size) throws IOException {
    count = 0;
    dataZones = 0;
    unreadable = false;
    pastEnd = false;
    missing = false;
    end = volume.io.zonesIn(size);
    pointers.start(inode, size);
    volume.map.tree.walk(inode, this);
  }

  /** Claims the sound zones of the last walk. */
  void claim(Claims claims) throws IOException {
    for (int i = 0; i < count; i++) {
      claims.add(zones[i]);
    }
  }

  @Override
  public long visit(long zone, long index, int depth) throws IOException {
    PointerJudge.Verdict verdict = pointers.judge(zone, index, depth);
    if (verdict != PointerJudge.Verdict.SOUND || count >= volume.io.presentZones) {
      pastEnd |= index >= end;
      missing |= verdict == PointerJudge.Verdict.MISSING;
      unreadable |= index < end && verdict != PointerJudge.Verdict.MISSING;
      return 0;
    }
    if (count == zones.length) {
      zones = Arrays.copyOf(zones, 2 * count);
    }
    zones[count++] = zone;
    dataZones += depth == 0 ? 1 : 0;
    return zone;
  }
}
