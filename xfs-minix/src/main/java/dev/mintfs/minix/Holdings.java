package dev.mintfs.minix;

import java.io.IOException;
import java.util.Arrays;

/** What one walk finds below an inode. One instance serves a whole pass. */
final class Holdings implements ZoneTree.Visitor {
  /** How many of the zones within the size hold data. */
  long dataZones;

  /** Whether a pointer within the size leads nowhere, or there are more than the volume's zones. */
  boolean unreadable;

  boolean pastEnd;
  boolean missing;

  private final Layers layers;
  private final Sieve sieve;
  private long[] zones = new long[64];
  private int count;
  private long end;

  Holdings(Layers layers, Sieve sieve) {
    this.layers = layers;
    this.sieve = sieve;
  }

  /** Walks an inode as if it had this size. */
  void survey(Inode inode, long size) throws IOException {
    count = 0;
    dataZones = 0;
    unreadable = false;
    pastEnd = false;
    missing = false;
    end = layers.disk.zonesIn(size);
    sieve.start(inode, size);
    layers.map.tree.walk(inode, this);
  }

  /** Claims the sound zones of the last survey. */
  void claim(Claims claims) throws IOException {
    for (int i = 0; i < count; i++) {
      claims.add(zones[i]);
    }
  }

  @Override
  public long visit(long zone, long index, int depth) throws IOException {
    Sieve.Verdict verdict = sieve.judge(zone, index, depth);
    if (verdict != Sieve.Verdict.SOUND || count >= layers.disk.presentZones) {
      pastEnd |= index >= end;
      missing |= verdict == Sieve.Verdict.MISSING;
      unreadable |= index < end && verdict != Sieve.Verdict.MISSING;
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
