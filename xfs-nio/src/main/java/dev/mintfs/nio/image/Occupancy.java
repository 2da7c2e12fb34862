package dev.mintfs.nio.image;

import dev.mintfs.hdi.Partition;
import dev.mintfs.hdi.array.ArrayMember;
import dev.mintfs.nio.kernel.AttachedDisk;
import dev.mintfs.xfs.Evidence;
import dev.mintfs.xfs.Sizes;
import dev.mintfs.xfs.Space;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What overwriting a part of a disk would erase, in words. Positions are in bytes. */
final class Occupancy {
  private static final int MIB = 1 << 20;

  /** How many places with data are tried as the start of a volume. */
  private static final int ATTEMPTS = 64;

  /** Some volumes start with this many zeros, as room for a boot block. */
  private static final int BOOT_BLOCK = 1024;

  private final AttachedDisk disk;
  private final Settings settings;

  /** Where the disk starts in its file. */
  private final long base;

  Occupancy(AttachedDisk disk, long base, Settings settings) {
    this.base = base;
    this.disk = disk;
    this.settings = settings;
  }

  /** Describes what the whole disk holds; null if it is blank. */
  @Nullable String ofDisk() throws IOException {
    ArrayMember member = disk.memberIn(0);
    if (member != null) {
      return "a " + member.description();
    }
    long first = new DataSearch(disk, Long.MAX_VALUE).next(0);
    if (first == DataSearch.NONE) {
      byte[] rest = base == 0 ? disk.remainder() : new byte[0];
      return Arrays.equals(rest, new byte[rest.length]) ? null : unknown(disk.disk().sizeInBytes());
    }
    ProbedDisk probed = new ProbedDisk(disk, settings);
    return probed.hasTable()
        ? "the " + disk.table().scheme() + " partitions " + partitions(probed)
        : describe(0, first);
  }

  /** Describes what a partition holds, or shares with another; null if it is blank and its own. */
  @Nullable String ofPartition(Partition partition) throws IOException {
    ArrayMember member = disk.memberIn(partition.number());
    if (member != null) {
      return "a " + member.description();
    }
    int size = disk.disk().sectorSize();
    long start = partition.start() * size;
    long end = start + partition.sectors() * size;
    long first = new DataSearch(disk, end).next(start);
    if (first != DataSearch.NONE) {
      return describe(start, first);
    }
    for (Partition other : disk.table().partitions()) {
      long otherStart = other.start() * size;
      if (otherStart < start && otherStart + other.sectors() * size > start) {
        Found volume = volumeAt(otherStart);
        if (volume != null) {
          return "a part of " + volume.words + " in partition " + other.number();
        }
      }
    }
    return null;
  }

  /** Describes the volume that starts before a position and reaches past it; null without one. */
  @Nullable String around(long position) throws IOException {
    ArrayMember member = disk.memberAt(position);
    if (member != null) {
      return "a part of a " + member.description();
    }
    int size = disk.disk().sectorSize();
    long at = 0;
    for (Partition partition : disk.table().partitions()) {
      long start = partition.start() * size;
      long end = start + partition.sectors() * size;
      at = start > position ? at : Math.max(at, end <= position ? end : start);
    }
    // The volume on a whole disk may lie beside a table.
    Found whole = at > 0 ? volumeAt(0) : null;
    if (whole != null && whole.end > position) {
      return "a part of " + placed(whole);
    }
    DataSearch search = new DataSearch(disk, position - position % size);
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
      long data = search.next(at);
      if (data == DataSearch.NONE) {
        break;
      }
      Found volume = volumeNear(at, data);
      if (volume != null && volume.end > position) {
        return "a part of " + placed(volume);
      }
      at =
          volume != null ? Math.max(data + size, volume.end / size * size) : data / MIB * MIB + MIB;
    }
    return null;
  }

  /** Lists the partitions with what they hold. */
  String partitions(ProbedDisk probed) {
    List<String> items = new ArrayList<>();
    for (ProbedVolume candidate : probed.candidates()) {
      if (candidate.partition() != null) {
        items.add(probed.item(candidate, summary(disk, candidate)));
      }
    }
    return String.join(", ", items);
  }

  private String describe(long start, long data) throws IOException {
    Found volume = volumeNear(start, data);
    if (volume != null) {
      return volume.start == start ? volume.words : placed(volume);
    }
    return unknown(data);
  }

  private String unknown(long data) {
    return "unknown contents from byte " + (data + base) + " on";
  }

  /** Finds the volume that the first data from {@code start} on belongs to. */
  private @Nullable Found volumeNear(long start, long data) throws IOException {
    long earlier = data - BOOT_BLOCK;
    Found volume = null;
    if (earlier >= start && earlier % disk.disk().sectorSize() == 0) {
      volume = volumeAt(earlier);
    }
    return volume != null ? volume : volumeAt(data);
  }

  private @Nullable Found volumeAt(long start) throws IOException {
    try (AttachedDisk rest = settings.attach(Window.of(disk.disk(), start, 0), null)) {
      ProbedVolume candidate = new ProbedDisk(rest, settings).candidates().get(0);
      if (candidate.partition() != null
          || (candidate.foreign() == null && !candidate.reaches(Evidence.PLAUSIBLE))) {
        return null;
      }
      long length =
          candidate.driver() == null ? Long.MAX_VALUE : Footprint.of(rest, candidate, 0).end();
      String words =
          (candidate.driver() == null ? "the " : "a volume of ") + summary(rest, candidate);
      return new Found(start, start + Math.min(length, rest.disk().sizeInBytes()), words);
    }
  }

  private String placed(Found volume) {
    return volume.words + " at offset " + (base + volume.start);
  }

  /** Returns a volume's format, label and the space in use, as far as they can be read. */
  static String summary(AttachedDisk disk, ProbedVolume candidate) {
    VolumeFacts volume = VolumeFacts.read(disk, candidate, new Settings());
    Space space = volume.space;
    return (volume.type != null ? volume.type : candidate.format())
        + (volume.label.isEmpty() ? "" : " '" + volume.label + "'")
        + (space == null
            ? ""
            : " with " + Sizes.format(space.totalBytes() - space.freeBytes()) + " in use");
  }

  private record Found(long start, long end, String words) {}
}
