package dev.mintfs.nio;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.hdi.ForeignFormats;
import dev.mintfs.hdi.Partition;
import dev.mintfs.xfs.Evidence;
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
 * looks like a volume. Otherwise the volume is read, but not written if {@link Rivalry} finds that
 * the table may be the younger of the two.
 */
final class Survey {
  private final AttachedDisk disk;
  private final List<Xfs> drivers;
  private final List<Finding> findings;

  /** The partitions that can be chosen by number. */
  private final List<Finding> numbered;

  Survey(AttachedDisk disk, List<Xfs> drivers) throws IOException {
    this.disk = disk;
    this.drivers = drivers;
    Finding whole = examine(null);
    List<Finding> partitions = new ArrayList<>();
    for (Partition partition : disk.table().partitions()) {
      partitions.add(examine(partition));
    }
    if (tableHolds(whole, partitions)) {
      findings = partitions;
      numbered = partitions;
      return;
    }
    String objection = partitions.isEmpty() ? null : Rivalry.objection(disk, whole);
    numbered = objection == null ? List.of() : partitions;
    List<Finding> all = new ArrayList<>(numbered);
    all.add(0, objection == null ? whole : whole.withObjection(objection));
    findings = all;
  }

  /** Returns the partitions, or the whole disk, followed by partitions that dispute it. */
  List<Finding> findings() {
    return findings;
  }

  boolean isPartitioned() {
    return findings.get(0).partition() != null;
  }

  /** Returns whether the table is believed, or at least not known to be stale. */
  boolean hasTable() {
    return !numbered.isEmpty();
  }

  /** Returns a partition by number, whatever it holds. */
  Finding partition(int number) throws MintException {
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
  Finding choose(int number) throws IOException {
    if (number > 0 || !isPartitioned()) {
      return (number > 0 ? partition(number) : findings.get(0)).recognised();
    }
    List<Finding> volumes = atLeast(Evidence.PLAUSIBLE);
    if (volumes.isEmpty()) {
      volumes = atLeast(Evidence.WEAK);
    }
    if (volumes.isEmpty()) {
      throw new MintException(
          ErrorCode.EMEDIUMTYPE, damage("no partition holds a known format: " + list(findings)));
    }
    if (volumes.size() > 1) {
      throw new MintException(
          ErrorCode.EINVAL, "the image has several volumes; choose a partition: " + list(volumes));
    }
    return volumes.get(0);
  }

  private static boolean tableHolds(Finding whole, List<Finding> partitions) {
    boolean any = false;
    for (Finding finding : partitions) {
      // An entry that starts at sector 0 only repeats the whole disk.
      if (Objects.requireNonNull(finding.partition()).start() > 0) {
        any = true;
        if (finding.reaches(Evidence.STRONG)
            || (finding.reaches(Evidence.WEAK) && finding.reaches(whole.evidence()))
            || (finding.foreign() != null && !whole.reaches(Evidence.CERTAIN))) {
          return true;
        }
      }
    }
    return any && !whole.reaches(Evidence.PLAUSIBLE);
  }

  private Finding examine(@Nullable Partition partition) throws IOException {
    Xfs best = null;
    Evidence strongest = Evidence.NONE;
    IOException failure = null;
    try (Drive drive = disk.read(partition == null ? 0 : partition.number())) {
      for (Xfs driver : drivers) {
        try {
          Evidence evidence = driver.probe(drive.bio(), drive.handTo(driver));
          if (evidence.compareTo(strongest) > 0) {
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
          return new Finding(partition, null, Evidence.NONE, foreign.get(), null, null);
        }
      }
    } catch (IOException e) {
      failure = failure == null ? e : failure;
    }
    if (partition == null && best == null && failure == null && disk.table().damage().isPresent()) {
      failure = new MintException(ErrorCode.EFTYPE, disk.table().damage().get());
    }
    return new Finding(partition, best, strongest, null, failure, null);
  }

  /** A plug-in may well read a format that is foreign to us. */
  private static boolean isDriverOf(@Nullable Xfs driver, String format) {
    return driver != null && format.toLowerCase(Locale.ROOT).startsWith(driver.name());
  }

  private List<Finding> atLeast(Evidence evidence) {
    List<Finding> chosen = new ArrayList<>();
    for (Finding finding : findings) {
      if (finding.reaches(evidence)) {
        chosen.add(finding);
      }
    }
    return chosen;
  }

  /** Spells a partition for a list, with its number in Linux if that is another. */
  String item(Finding finding, String contents) {
    Partition partition = Objects.requireNonNull(finding.partition());
    int linux = partition.linuxNumber();
    return partition.number()
        + " ("
        + contents
        + ", "
        + Sizes.format(partition.sectors() * disk.disk().sectorSize())
        + (linux == 0 || linux == partition.number() ? ")" : ", number " + linux + " in Linux)");
  }

  private String list(List<Finding> partitions) {
    List<String> items = new ArrayList<>();
    for (Finding finding : partitions) {
      items.add(item(finding, finding.format()));
    }
    return String.join(", ", items);
  }

  private String damage(String message) {
    Optional<String> damage = disk.table().damage();
    return damage.isEmpty() ? message : message + "; " + damage.get();
  }
}
