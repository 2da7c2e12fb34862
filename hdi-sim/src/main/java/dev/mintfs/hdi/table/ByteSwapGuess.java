package dev.mintfs.hdi.table;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.sector.Sectors;
import dev.mintfs.hdi.sector.SwappedDisk;
import dev.mintfs.hdi.signature.VolumeSigns;
import java.io.IOException;
import java.nio.ByteBuffer;

/** Finds whether an image has the bytes of each word exchanged, which nothing in it records. */
public final class ByteSwapGuess {
  private ByteSwapGuess() {}

  /**
   * Tells a swapped dump from a plain one, by the surest sign that shows in either view. A Minix
   * volume comes first, because it leaves an old first sector in place.
   */
  public static boolean isSwapped(Disk plain) throws IOException {
    Disk swapped = new SwappedDisk(plain);
    ByteBuffer head = Sectors.peek(plain, 0, VolumeSigns.HEAD);
    ByteBuffer other = Sectors.peek(swapped, 0, VolumeSigns.HEAD);
    if (VolumeSigns.hasMinixRoot(plain, head)) {
      return false;
    }
    if (VolumeSigns.hasMinixRoot(swapped, other)) {
      return true;
    }
    if (VolumeSigns.isFat(head)
        || hasAhdiEntry(head)
        || !MbrReader.primaries(plain, head).isEmpty()) {
      return false;
    }
    return VolumeSigns.isFat(other)
        || hasAhdiEntry(other)
        || !MbrReader.primaries(swapped, other).isEmpty();
  }

  private static boolean hasAhdiEntry(ByteBuffer root) {
    for (int slot = 0; slot < AhdiEntry.PRIMARIES; slot++) {
      AhdiEntry entry = AhdiEntry.primary(root, slot);
      if (entry.exists() && entry.hasKnownId()) {
        return true;
      }
    }
    return false;
  }
}
