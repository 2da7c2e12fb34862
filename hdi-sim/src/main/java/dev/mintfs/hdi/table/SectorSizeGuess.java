package dev.mintfs.hdi.table;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.sector.Sectors;
import dev.mintfs.hdi.signature.ForeignSignatures;
import dev.mintfs.hdi.signature.VolumeSigns;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;

/** Finds the sector size in which an image's table counts, which no table records. */
public final class SectorSizeGuess {
  private static final int[] SIZES = {512, 4096, 2048, 1024};
  private static final long ALIGNMENT = 1 << 20;

  private SectorSizeGuess() {}

  /** Returns the size that a disk's contents point to, or {@code otherwise}. */
  public static int of(Disk disk, int otherwise) throws IOException {
    ByteBuffer head = Sectors.peek(disk, 0, VolumeSigns.HEAD);
    List<MbrEntry> entries = MbrReader.primaries(disk, head);
    if (entries.isEmpty()) {
      return AhdiReader.isTable(head, disk.sectors()) ? Sectors.MIN_SIZE : otherwise;
    }
    for (MbrEntry entry : entries) {
      if (entry.type() == MbrEntry.PROTECTIVE) {
        return ofGpt(disk, otherwise);
      }
    }
    if (VolumeSigns.hasMinixRoot(disk, head)) {
      return otherwise; // the entries are stale
    }
    // One entry can mislead: in the wrong size, its start may be that of another partition.
    int likeliest = 0;
    int best = 0;
    for (int size : SIZES) {
      boolean fits = size == Sectors.MIN_SIZE || fit(disk, entries, size);
      int evidence = 0;
      for (MbrEntry entry : entries) {
        evidence += entry.start() == 0 ? 0 : evidenceAt(disk, entry.start() * size, size, fits);
      }
      if (evidence > best) {
        best = evidence;
        likeliest = size;
      }
    }
    if (best > 0) {
      return likeliest;
    }
    // Nothing is formatted yet, but partitioners start the first partition at 1 MiB.
    for (int size : SIZES) {
      if (entries.get(0).start() * size == ALIGNMENT
          && fit(disk, entries, size)
          && (size == Sectors.MAX_SIZE || end(entries) * size >= disk.sizeInBytes() - ALIGNMENT)) {
        return size;
      }
    }
    return otherwise;
  }

  /** The header is in sector 1 and its backup in the last one. */
  private static int ofGpt(Disk disk, int otherwise) throws IOException {
    for (boolean backup : new boolean[] {false, true}) {
      for (int size : SIZES) {
        long at = backup ? disk.sizeInBytes() - size : size;
        if (Sectors.holds(Sectors.peek(disk, at, 8), 0, GptHeader.SIGNATURE)) {
          return size;
        }
      }
    }
    return otherwise;
  }

  /** Contents count if the table fits the disk; a FAT volume also for stating this very size. */
  private static int evidenceAt(Disk disk, long position, int size, boolean fits)
      throws IOException {
    ByteBuffer head = Sectors.peek(disk, position, VolumeSigns.HEAD);
    if (VolumeSigns.isFat(head)) {
      int stated = VolumeSigns.fatSectorSize(head);
      return stated < size ? 0 : (stated == size ? 1 : 0) + (fits ? 1 : 0);
    }
    boolean found =
        fits
            && (VolumeSigns.isMinix(head)
                || MbrEntry.isSigned(head)
                || ForeignSignatures.volumeAt(disk, position) != null);
    return found ? 1 : 0;
  }

  private static boolean fit(Disk disk, List<MbrEntry> entries, int size) {
    return end(entries) * size <= disk.sizeInBytes();
  }

  private static long end(List<MbrEntry> entries) {
    long end = 0;
    for (MbrEntry entry : entries) {
      end = Math.max(end, entry.start() + entry.sectors());
    }
    return end;
  }
}
