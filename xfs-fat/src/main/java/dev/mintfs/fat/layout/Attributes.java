package dev.mintfs.fat.layout;

import dev.mintfs.parts.DosTime;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Options;
import dev.mintfs.xfs.Stat;

/** Carries flags and times between entries and {@link Stat}. */
public final class Attributes {
  private static final int FLAGS = Stat.READ_ONLY | Stat.HIDDEN | Stat.SYSTEM | Stat.ARCHIVE;

  /** Whether entries have creation and access times. To TOS those bytes are reserved. */
  public final boolean allTimes;

  private final Options options;
  private final DosTime time;

  public Attributes(Options options, boolean allTimes) {
    this.options = options;
    this.allTimes = allTimes;
    time = new DosTime(options.zone());
  }

  /** Returns the stamp for a change. */
  public int now() {
    return time.stamp(options.now());
  }

  /** Starts a {@link Stat} with the type, flags and times of an entry. */
  public Stat.Builder read(DirEntry entry) {
    Stat.Builder stat =
        Stat.builder(entry.isDirectory() ? NodeType.DIRECTORY : NodeType.FILE)
            .dosFlags(entry.attributes())
            .modified(time.instant(entry.modified(), 0));
    if (allTimes && entry.created() != 0) {
      stat.created(time.instant(entry.created(), entry.createdCentiseconds()));
    }
    if (allTimes && entry.accessed() != 0) {
      stat.accessed(time.instant(entry.accessed(), 0));
    }
    return stat;
  }

  public void write(DirEntry entry, Stat stat) {
    entry.setAttributes((entry.attributes() & ~FLAGS) | stat.dosFlags());
    entry.setModified(time.stamp(stat.modified()));
    if (allTimes) {
      entry.setCreated(time.stamp(stat.created()), time.centiseconds(stat.created()));
      entry.setAccessed(time.stamp(stat.accessed()));
    }
  }

  /** Makes the entry of something that the driver creates by itself. */
  public DirEntry newEntry(int attributes) {
    DirEntry entry = new DirEntry(attributes);
    entry.setModified(now());
    return entry;
  }
}
