package dev.mintfs.hdi.table;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.sector.Sectors;
import dev.mintfs.hdi.signature.VolumeSigns;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The GUID partition table on a disk: the master boot record that protects it, and its two copies.
 * The first copy counts whenever it is sound, as it does for firmware and other systems.
 */
final class Gpt {
  /** Keeps every position in bytes within a long. */
  private static final long SECTOR_LIMIT = Long.MAX_VALUE / Sectors.MAX_SIZE;

  private final Disk disk;
  private final boolean isProtected;
  private final Place primary;
  private final Place backup;

  private Gpt(Disk disk, @Nullable MbrEntry protective) {
    this.disk = disk;
    isProtected = protective != null;
    primary = new Place(disk, 1);
    Place found =
        new Place(disk, primary.header != null ? primary.header.other() : disk.sectors() - 1);
    // On a disk that has grown, the protective entry still ends where the backup does.
    if (primary.header == null && found.header == null && protective != null) {
      Place former = new Place(disk, protective.start() + protective.sectors() - 1);
      found = former.header != null ? former : found;
    }
    backup = found;
  }

  /** Returns a disk's table, given its first sector, or null if it has none. */
  static @Nullable Gpt find(Disk disk, ByteBuffer root) {
    for (MbrEntry entry : MbrReader.primaries(disk, root)) {
      if (entry.type() == MbrEntry.PROTECTIVE) {
        return new Gpt(disk, entry);
      }
    }
    return root.equals(Sectors.blank(disk, 1)) ? behindWipedStart(disk) : null;
  }

  /** A backup alone counts only if nothing has been put where the wiped start was. */
  private static @Nullable Gpt behindWipedStart(Disk disk) {
    try {
      if (Sectors.holds(Sectors.peek(disk, disk.sectorSize(), 8), 0, GptHeader.SIGNATURE)) {
        Gpt gpt = new Gpt(disk, null);
        return gpt.primary.copy != null ? gpt : null;
      }
      if (!isZero(disk, VolumeSigns.HEAD)) {
        return null;
      }
      Gpt gpt = new Gpt(disk, null);
      return gpt.backup.copy != null && isZero(disk, VolumeSigns.REACH) ? gpt : null;
    } catch (IOException e) {
      return null; // What cannot be read is not known to be blank.
    }
  }

  private static boolean isZero(Disk disk, int bytes) throws IOException {
    return Sectors.peek(disk, 0, bytes).equals(ByteBuffer.allocate(bytes));
  }

  /** Hands over the partitions, and what is wrong. */
  void list(TableScan scan) {
    String fault = fault();
    if (fault != null) {
      scan.damaged(fault);
    }
    GptCopy copy = primary.copy != null ? primary.copy : backup.copy;
    if (copy == null) {
      return;
    }
    GptHeader header = copy.header();
    scan.reserve(0, header.firstUsable());
    scan.reserve(header.lastUsable() + 1, Math.max(header.self(), header.other()) + 1);
    for (int slot = 0; slot < header.entries(); slot++) {
      GptEntry entry = copy.entry(slot);
      if (!entry.exists()) {
        continue;
      }
      if (entry.first() < 2 || entry.last() < entry.first() || entry.last() >= SECTOR_LIMIT) {
        scan.damaged("GPT entry " + (slot + 1) + " has an impossible range");
        continue;
      }
      scan.add(
          slot + 1,
          entry.first(),
          entry.last() - entry.first() + 1,
          entry.type().toString().toUpperCase(Locale.ROOT),
          (entry.attributes() & GptEntry.BIOS_BOOTABLE) != 0,
          entry.name());
    }
  }

  /** Rewrites what can be had from a sound copy, and says what that was; null if nothing. */
  @Nullable String mend() throws IOException {
    List<String> done = new ArrayList<>();
    if (primary.copy == null && backup.copy != null) {
      if (restore(backup.copy, primary, firstEntriesAt(backup.copy.header()))) {
        done.add("rewrote the GPT from its backup");
      }
    } else if (primary.copy != null
        && (backup.copy == null || !primary.copy.agreesWith(backup.copy))) {
      if (restore(primary.copy, backup, backup.at - primary.copy.header().span(disk))) {
        done.add("rewrote the backup GPT from the first copy");
      }
    }
    if (!isProtected) {
      disk.flush();
      disk.write(0, GptWriter.protectiveMbr(disk));
      done.add("wrote a protective MBR");
    }
    if (done.isEmpty()) {
      return null;
    }
    disk.flush();
    return String.join(", and ", done);
  }

  private @Nullable String fault() {
    if (primary.copy == null) {
      String first = "the GPT at sector 1 is unusable (" + primary.fault + ")";
      return backup.copy != null
          ? first + ", so its backup was read"
          : first + ", and so is its backup at " + backup.at + " (" + backup.fault + ")";
    }
    if (backup.copy == null) {
      return "the backup GPT at sector " + backup.at + " is unusable (" + backup.fault + ")";
    }
    if (!primary.copy.agreesWith(backup.copy)) {
      return "the backup GPT at sector " + backup.at + " differs from the first copy";
    }
    return isProtected ? null : "the GPT has lost its protective MBR";
  }

  /** Some boards keep a loader in the usual place, and the entries before the first usable one. */
  private long firstEntriesAt(GptHeader sound) {
    GptHeader moved = sound.twin(1, sound.firstUsable() - sound.span(disk));
    try {
      return GptCopy.read(disk, moved).header().entriesAt();
    } catch (IOException notThere) {
      return 2;
    }
  }

  /** Writes a twin of a sound copy, if that touches neither the copy nor any partition's room. */
  private boolean restore(GptCopy sound, Place place, long usualEntriesAt) throws IOException {
    GptHeader header = sound.header();
    long entriesAt = place.header != null ? place.header.entriesAt() : usualEntriesAt;
    long end = entriesAt + header.span(disk);
    if (!isSpare(sound, place.at, place.at + 1)
        || !isSpare(sound, entriesAt, end)
        || (entriesAt <= place.at && place.at < end)) {
      return false;
    }
    new GptCopy(header.twin(place.at, entriesAt), sound.entries()).write(disk);
    return true;
  }

  private boolean isSpare(GptCopy sound, long first, long end) {
    GptHeader header = sound.header();
    boolean spare =
        first > 0
            && first <= end
            && end <= disk.sectors()
            && (end <= header.firstUsable() || first > header.lastUsable())
            && (end <= header.self() || first > header.self())
            && (end <= header.entriesAt() || first >= header.entriesAt() + header.span(disk));
    for (int slot = 0; spare && slot < header.entries(); slot++) {
      GptEntry entry = sound.entry(slot);
      spare = !entry.exists() || end <= entry.first() || first > entry.last();
    }
    return spare;
  }

  /** As much of a copy as is sound at one place. */
  private static final class Place {
    final long at;
    @Nullable GptHeader header;
    @Nullable GptCopy copy;
    @Nullable String fault;

    Place(Disk disk, long at) {
      this.at = at;
      try {
        GptHeader found = GptHeader.read(disk, at);
        header = found;
        copy = GptCopy.read(disk, found);
      } catch (IOException e) {
        fault = e.getMessage();
      }
    }
  }
}
