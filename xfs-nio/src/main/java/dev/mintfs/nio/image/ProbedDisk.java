package dev.mintfs.nio.image;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.hdi.ForeignFormats;
import dev.mintfs.hdi.Partition;
import dev.mintfs.hdi.array.ArrayMember;
import dev.mintfs.nio.kernel.AttachedDisk;
import dev.mintfs.nio.kernel.HeldDrive;
import dev.mintfs.xfs.Evidence;
import dev.mintfs.xfs.Options;
import dev.mintfs.xfs.Sizes;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a disk holds: one volume, or partitions.
 *
 * <p>Both can seem true, because formatters leave old boot sectors and table entries in place. The
 * table is believed if one of its partitions really holds something, or if the whole disk hardly
 * looks like a volume. Otherwise the volume is read, but not written if {@link TableConflict} finds
 * that the table may be the younger of the two.
 */
final class ProbedDisk {
  private final AttachedDisk disk;
  private final List<Xfs> drivers;
  private final Options options;
  private final boolean seesMembers;
  private final @Nullable Xfs named;
  private final List<ProbedVolume> candidates;

  /** The partitions that can be chosen by number. */
  private final List<ProbedVolume> numbered;

  ProbedDisk(AttachedDisk disk, Settings settings) throws IOException {
    this(disk, settings.drivers(), settings.namedDriver(), settings.options(), !settings.noArray);
  }

  /** The {@code named} driver gets the chosen volume, but all have a say in what lies where. */
  ProbedDisk(
      AttachedDisk disk,
      List<Xfs> drivers,
      @Nullable Xfs named,
      Options options,
      boolean seesMembers)
      throws IOException {
    this.disk = disk;
    this.drivers = drivers;
    this.named = named;
    this.options = options;
    this.seesMembers = seesMembers;
    ProbedVolume whole = examine(null);
    List<ProbedVolume> partitions = new ArrayList<>();
    // A table on a member is the array's, or is left from before.
    for (Partition partition :
        seesMembers && disk.memberIn(0) != null
            ? List.<Partition>of()
            : disk.table().partitions()) {
      partitions.add(examine(partition));
    }
    if (tableHolds(whole, partitions)) {
      candidates = partitions;
      numbered = partitions;
      return;
    }
    String objection = partitions.isEmpty() ? null : TableConflict.objection(disk, whole);
    numbered = objection == null ? List.of() : partitions;
    List<ProbedVolume> all = new ArrayList<>(numbered);
    all.add(0, objection == null ? whole : whole.withObjection(objection));
    candidates = all;
  }

  /** Returns the partitions, or the whole disk, followed by partitions that dispute it. */
  List<ProbedVolume> candidates() {
    return candidates;
  }

  boolean isPartitioned() {
    return candidates.get(0).partition() != null;
  }

  /** Returns whether the table is believed, or at least not known to be stale. */
  boolean hasTable() {
    return !numbered.isEmpty();
  }

  /** Returns a partition by number, whatever it holds. */
  ProbedVolume partition(int number) throws MintException {
    if (!hasTable()) {
      throw new MintException(
          ErrorCode.ENXIO, "there is no partition " + number + ": " + damage("the image has none"));
    }
    if (number > numbered.size()) {
      throw new MintException(
          ErrorCode.ENXIO,
          "there is no partition " + number + ": " + damage("the image has " + list(numbered)));
    }
    return numbered.get(number - 1);
  }

  /** Returns the volume in a partition, or with 0 the only volume. */
  ProbedVolume choose(int number) throws IOException {
    if (named != null) {
      return forNamedDriver(placeFor(named, number));
    }
    if (number > 0 || !isPartitioned()) {
      return (number > 0 ? partition(number) : candidates.get(0)).recognised();
    }
    List<ProbedVolume> volumes = atLeast(Evidence.PLAUSIBLE);
    if (volumes.isEmpty()) {
      volumes = atLeast(Evidence.WEAK);
    }
    if (volumes.isEmpty()) {
      throw new MintException(
          ErrorCode.EMEDIUMTYPE, damage("no partition holds a known format: " + list(candidates)));
    }
    if (volumes.size() > 1) {
      throw new MintException(
          ErrorCode.EINVAL, "the image has several volumes; choose a partition: " + list(volumes));
    }
    return volumes.get(0);
  }

  /**
   * Gives a volume to the named driver, if there is one. What looks like another's is only read.
   */
  ProbedVolume forNamedDriver(ProbedVolume volume) {
    if (named == null || named.equals(volume.driver())) {
      return volume;
    }
    String rival = null;
    if (volume.foreign() != null || volume.reaches(Evidence.PLAUSIBLE)) {
      rival = volume.format();
    } else if (volume.partition() == null && disk.table().damage().isPresent()) {
      rival = "a partition table (" + disk.table().damage().get() + ")";
    }
    String objection =
        rival == null
            ? volume.objection()
            : "the contents look like " + rival + ", not like " + named.name();
    return new ProbedVolume(volume.partition(), named, Evidence.NONE, null, false, null, objection);
  }

  /** Of several partitions it takes the one that the driver recognises. */
  private ProbedVolume placeFor(Xfs driver, int number) throws MintException {
    if (number > 0 || !isPartitioned() || candidates.size() == 1) {
      return number > 0 ? partition(number) : candidates.get(0);
    }
    List<ProbedVolume> own = new ArrayList<>(candidates);
    own.removeIf(candidate -> !driver.equals(candidate.driver()));
    if (own.size() != 1) {
      throw new MintException(
          ErrorCode.EINVAL,
          "the image has several volumes; choose a partition: " + list(candidates));
    }
    return own.get(0);
  }

  private static boolean tableHolds(ProbedVolume whole, List<ProbedVolume> partitions) {
    boolean any = false;
    for (ProbedVolume candidate : partitions) {
      // An entry that starts at sector 0 only repeats the whole disk.
      if (Objects.requireNonNull(candidate.partition()).start() > 0) {
        any = true;
        if (candidate.reaches(Evidence.STRONG)
            || (candidate.reaches(Evidence.WEAK) && candidate.reaches(whole.evidence()))
            || (candidate.foreign() != null && !whole.reaches(Evidence.CERTAIN))) {
          return true;
        }
      }
    }
    return any && !whole.reaches(Evidence.PLAUSIBLE);
  }

  private ProbedVolume examine(@Nullable Partition partition) throws IOException {
    ArrayMember member =
        seesMembers ? disk.memberIn(partition == null ? 0 : partition.number()) : null;
    if (member != null) {
      return new ProbedVolume(
          partition, null, Evidence.NONE, member.description(), true, null, null);
    }
    Xfs best = null;
    Evidence strongest = Evidence.NONE;
    IOException failure = null;
    try (HeldDrive drive = disk.read(partition == null ? 0 : partition.number())) {
      for (Xfs driver : drivers) {
        try {
          Evidence evidence = probe(driver, drive);
          boolean winsTie =
              evidence == strongest && evidence != Evidence.NONE && driver.equals(named);
          if (winsTie || evidence.compareTo(strongest) > 0) {
            best = driver;
            strongest = evidence;
          }
        } catch (IOException e) {
          failure = failure == null ? e : failure;
        }
      }
      if (strongest.compareTo(Evidence.STRONG) < 0) {
        Optional<String> foreign =
            partition == null
                ? ForeignFormats.identify(disk.disk())
                : ForeignFormats.identify(disk.disk(), partition);
        if (foreign.isPresent() && !isDriverOf(best, foreign.get())) {
          return new ProbedVolume(partition, null, Evidence.NONE, foreign.get(), false, null, null);
        }
      }
    } catch (IOException e) {
      failure = failure == null ? e : failure;
    }
    if (partition == null && best == null && failure == null && disk.table().damage().isPresent()) {
      failure = new MintException(ErrorCode.EFTYPE, disk.table().damage().get());
    }
    return new ProbedVolume(partition, best, strongest, null, false, failure, null);
  }

  private Evidence probe(Xfs driver, HeldDrive drive) throws IOException {
    Evidence evidence = driver.probe(drive.bio(), drive.handTo(driver), options);
    // A mock runs no default method, and may know only the probe without options.
    return evidence != null ? evidence : driver.probe(drive.bio(), drive.di());
  }

  /** A plug-in may well read a format that is foreign to us. */
  private static boolean isDriverOf(@Nullable Xfs driver, String format) {
    return driver != null && format.toLowerCase(Locale.ROOT).startsWith(driver.name());
  }

  private List<ProbedVolume> atLeast(Evidence evidence) {
    List<ProbedVolume> chosen = new ArrayList<>();
    for (ProbedVolume candidate : candidates) {
      if (candidate.reaches(evidence)) {
        chosen.add(candidate);
      }
    }
    return chosen;
  }

  /** Spells a partition for a list, with its number in Linux if that is another. */
  String item(ProbedVolume candidate, String contents) {
    Partition partition = Objects.requireNonNull(candidate.partition());
    int linux = partition.linuxNumber();
    return partition.number()
        + " ("
        + contents
        + ", "
        + Sizes.format(partition.sectors() * disk.disk().sectorSize())
        + (linux == 0 || linux == partition.number() ? ")" : ", number " + linux + " in Linux)");
  }

  private String list(List<ProbedVolume> partitions) {
    List<String> items = new ArrayList<>();
    for (ProbedVolume candidate : partitions) {
      items.add(item(candidate, candidate.format()));
    }
    return String.join(", ", items);
  }

  private String damage(String message) {
    Optional<String> damage = disk.table().damage();
    return damage.isEmpty() ? message : message + "; " + damage.get();
  }
}
