package dev.mintfs.exfat.layout;

import dev.mintfs.parts.DosTime;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Options;
import dev.mintfs.xfs.Stat;
import java.time.Instant;
import java.time.ZoneOffset;

/** Carries flags and times between entry sets and {@link Stat}. New times are stored in UTC. */
public final class Attributes {
  private static final int FLAGS = Stat.READ_ONLY | Stat.HIDDEN | Stat.SYSTEM | Stat.ARCHIVE;
  private static final int CREATED = 0, MODIFIED = 1, ACCESSED = 2;

  /** Where the three stamps are, their hundredths (but for the last) and their offsets. */
  private static final int STAMPS = 8, HUNDREDTHS = 20, OFFSETS = 22;

  /** Says that the rest of an offset's byte has the quarter hours east of UTC, with a sign. */
  private static final int HAS_OFFSET = 0x80;

  private final Options options;
  private final DosTime utc = new DosTime(ZoneOffset.UTC);

  public Attributes(Options options) {
    this.options = options;
  }

  /** Starts a {@link Stat} with the type, flags and times of a set. */
  public Stat.Builder read(EntrySet set) {
    return Stat.builder(set.isDirectory() ? NodeType.DIRECTORY : NodeType.FILE)
        .dosFlags(set.get(4, 2))
        .created(time(set, CREATED))
        .modified(time(set, MODIFIED))
        .accessed(time(set, ACCESSED));
  }

  /** Stores flags and times. A time that stays the same keeps its offset. */
  public void write(EntrySet set, Stat stat) {
    set.put(4, 2, (set.get(4, 2) & ~FLAGS) | stat.dosFlags());
    Instant[] times = {stat.created(), stat.modified(), stat.accessed()};
    for (int which = CREATED; which <= ACCESSED; which++) {
      if (set.get(STAMPS + 4 * which, 4) == 0 || !times[which].equals(time(set, which))) {
        stamp(set, which, times[which]);
      }
    }
  }

  /** Returns the set of a new file or directory, without a name. */
  public EntrySet create(Stat stat) {
    EntrySet set = EntrySet.ofFile(stat.type() == NodeType.DIRECTORY ? EntrySet.DIRECTORY : 0);
    write(set, stat);
    return set.isDirectory() ? set : set.put(4, 2, set.get(4, 2) | Stat.ARCHIVE);
  }

  /** Notes that the contents have changed. */
  public EntrySet touch(EntrySet set) {
    stamp(set, MODIFIED, options.now());
    return set.isDirectory() ? set : set.put(4, 2, set.get(4, 2) | Stat.ARCHIVE);
  }

  private Instant time(EntrySet set, int which) {
    int stamp = set.get(STAMPS + 4 * which, 4);
    int hundredths = which == ACCESSED ? 0 : Math.min(199, set.get(HUNDREDTHS + which, 1));
    int offset = set.get(OFFSETS + which, 1);
    return offset < HAS_OFFSET
        ? new DosTime(options.zone()).instant(stamp, hundredths)
        : utc.instant(stamp, hundredths).minusSeconds(900L * (offset << 25 >> 25));
  }

  private void stamp(EntrySet set, int which, Instant time) {
    set.put(STAMPS + 4 * which, 4, utc.stamp(time)).put(OFFSETS + which, 1, HAS_OFFSET);
    if (which != ACCESSED) {
      set.put(HUNDREDTHS + which, 1, utc.centiseconds(time));
    }
  }
}
