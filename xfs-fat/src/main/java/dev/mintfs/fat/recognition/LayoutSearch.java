package dev.mintfs.fat.recognition;

import dev.mintfs.fat.layout.BootSector;
import dev.mintfs.fat.layout.DirEntry;
import dev.mintfs.fat.layout.FatWidth;
import dev.mintfs.fat.layout.InfoSector;
import dev.mintfs.fat.layout.Layout;
import dev.mintfs.fat.recognition.Verdict.Standing;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Tries corrections of a boot sector that the volume speaks against: FAT32's backup, one flipped
 * bit, and another value in one field. A correction wins only by explaining more than the stated
 * layout does, so it cannot win by hiding ordinary damage.
 */
final class LayoutSearch {
  private static final int DATA_SAMPLES = 32;
  private static final int LONG_CHAINS_OF_A_CUT = 5;

  private final RawBytes raw;
  private final Recognizer recognizer;
  private final BootSector boot;

  /** None if the boot sector describes no layout. */
  private final @Nullable Testimony stated;

  private final List<Layout> tried = new ArrayList<>();
  private @Nullable Candidate best;
  private boolean tied;

  private record Candidate(BootSector boot, Testimony testimony, String remark) {}

  LayoutSearch(RawBytes raw, Recognizer recognizer, BootSector boot, @Nullable Layout layout)
      throws IOException {
    this.raw = raw;
    this.recognizer = recognizer;
    this.boot = boot;
    stated = layout == null ? null : new Testimony(raw, layout, Testimony.ALL).hearTree();
    if (layout != null) {
      tried.add(layout);
    }
  }

  /** Returns whether the root has an unusual place, or an unusual size that no directory proves. */
  static boolean hasUnprovenRoot(Testimony testimony) {
    Layout layout = testimony.layout;
    int entries = layout.rootEntries;
    boolean customary =
        Integer.bitCount(entries) == 1
            || entries == 112
            || entries == 224
            || (entries == 240 && layout.size == 2880 << 10);
    return layout.rootCluster == 0
        ? testimony.dots == 0 && !customary
        : layout.rootCluster != Layout.FIRST_CLUSTER;
  }

  /**
   * Returns the verdict, or null if there is neither a stated layout nor a convincing one.
   *
   * @param backup FAT32's second boot sector, if there is one
   */
  @Nullable Verdict run(@Nullable BootSector backup) throws IOException {
    boolean confirmed = stated != null && backup != null && backup.hasParametersOf(boot);
    if (backup != null && !confirmed) {
      tryBackup(backup);
    }
    if (best == null
        && !confirmed
        && boot.impossibleFields() <= 1
        && (stated == null
            || stated.objects()
            || boot.impossibleFields() > 0
            || hasUnprovenRoot(stated))) {
      tryFields();
    }
    if (best == null || (tied && stated == null)) {
      return stated == null ? null : withoutCorrection(stated, confirmed);
    }
    // Beside an intact backup, whatever else is wrong is ordinary damage.
    boolean certain = !tied && (best.boot == backup || !best.testimony.objects());
    if (certain && best.boot == boot) {
      return Verdict.sound(best.testimony.layout, boot);
    }
    return new Verdict(
        best.testimony.layout,
        best.boot,
        certain ? Standing.CORRECTED : Standing.DOUBTFUL,
        best.remark
            + (certain
                ? ""
                : tied
                    ? ", or another value that fits as well"
                    : ", and even that does not explain everything"));
  }

  private void tryBackup(BootSector backup) throws IOException {
    Layout layout = recognizer.layoutOrNull(backup);
    if (layout == null) {
      return;
    }
    Testimony testimony = new Testimony(raw, layout, Testimony.ALL).hearTree();
    long lead = testimony.support() - (stated == null ? 0 : stated.support());
    if (lead > 0
        || (lead == 0
            && stated != null
            && surroundings(backup, layout) > surroundings(boot, stated.layout))) {
      best =
          new Candidate(
              backup,
              testimony,
              "is damaged, but the volume agrees with its backup in sector "
                  + backup.backupSector());
    }
  }

  /** Counts what is right about the rest of a FAT32 boot sector. */
  private int surroundings(BootSector sector, Layout layout) throws IOException {
    byte[] info = raw.read((long) sector.infoSector() * layout.sectorSize, BootSector.SIZE);
    byte[] copy = raw.read((long) sector.backupSector() * layout.sectorSize, BootSector.SIZE);
    return (layout.size <= raw.di.sizeInBytes() ? 1 : 0)
        + (InfoSector.hasSignatures(info) ? 1 : 0)
        + (sector.backupSector() > 0 && new BootSector(copy).impossibleFields() == 0 ? 1 : 0);
  }

  private void tryFields() throws IOException {
    if (stated != null && stated.layout.width != FatWidth.FAT32) {
      FatWidth other = stated.layout.width == FatWidth.FAT12 ? FatWidth.FAT16 : FatWidth.FAT12;
      consider(
          boot, new Layout(boot, stated.layout.tos, other), "suggests the wrong width of the FAT");
    }
    for (BootSector.Field field : boot.geometryFields()) {
      // From the top, so that of the totals that fit, the largest comes first.
      for (int bit = field.bits() - 1; bit >= 0; bit--) {
        tryValue(field, boot.get(field) ^ (1L << bit));
      }
    }
    if (best != null && !best.testimony.objects()) {
      return;
    }
    for (BootSector.Field field : boot.geometryFields()) {
      for (int i = 1; i <= field.usualValues; i++) {
        tryValue(field, (long) i * field.step);
      }
    }
  }

  private void tryValue(BootSector.Field field, long value) throws IOException {
    BootSector changed = boot.with(field, value);
    Layout layout = changed.impossibleFields() > 0 ? null : recognizer.layoutOrNull(changed);
    boolean total = field == BootSector.Field.SECTORS_16 || field == BootSector.Field.SECTORS_32;
    // Any directory would pass for the root, so only its usual place is tried.
    boolean anyRoot = field == BootSector.Field.ROOT_CLUSTER && value != Layout.FIRST_CLUSTER;
    if (layout != null && !anyRoot && (!total || layout.size <= raw.di.sizeInBytes())) {
      consider(
          changed,
          layout,
          "gives "
              + boot.get(field)
              + " as the "
              + field.noun
              + ", but the volume suggests "
              + value);
    }
  }

  private void consider(BootSector changed, Layout layout, String remark) throws IOException {
    Testimony glance = new Testimony(raw, layout, Testimony.GLANCE);
    if (!glance.tablesAgree() || glance.support() == 0 || isCovered(layout)) {
      return;
    }
    glance.hearTree();
    if (glance.junkInRoot
        || glance.wrongDots > glance.dots
        || glance.wrongChains + glance.longChains > glance.chains) {
      return;
    }
    tried.add(layout);
    Testimony testimony = new Testimony(raw, layout, Testimony.ALL).hearTree();
    if (testimony.junkInRoot || (stated != null && !unseats(testimony, stated))) {
      return;
    }
    if (best == null || isBetter(testimony, best.testimony)) {
      best = new Candidate(changed, testimony, remark);
      tied = false;
    } else if (!isBetter(best.testimony, testimony)) {
      tied = true;
    }
  }

  /** Returns whether a layout has been tried that has all of this one's clusters. */
  private boolean isCovered(Layout layout) {
    for (Layout other : tried) {
      if (other.hasPlacesOf(layout)
          && other.clusters >= layout.clusters
          && other.rootEntries >= layout.rootEntries) {
        return true;
      }
    }
    return false;
  }

  /** One that does not explain everything has to be far better than the stated one. */
  private static boolean unseats(Testimony other, Testimony stated) throws IOException {
    // A cut leaves chains that are too long, and other clusters or entries may fit a few of those.
    long gain = other.support() - stated.support();
    boolean byChance =
        (other.layout.clusterSize < stated.layout.clusterSize
                || other.layout.width != stated.layout.width)
            && stated.wrongChains == 0
            && other.dots == stated.dots
            && gain < LONG_CHAINS_OF_A_CUT
            && other.zeroTails <= Math.max(1, stated.zeroTails);
    return !byChance
        && beats(other, stated)
        && other.dots >= stated.dots
        && (!other.objects() || other.dots > stated.dots || other.chains > 2 * (stated.chains + 1));
  }

  private static boolean isBetter(Testimony one, Testimony other) throws IOException {
    if (beats(one, other) || beats(other, one)) {
      return beats(one, other);
    }
    return oddities(one) != oddities(other)
        ? oddities(one) < oddities(other)
        : one.layout.hasPlacesOf(other.layout) && one.layout.clusters > other.layout.clusters;
  }

  private static int oddities(Testimony testimony) throws IOException {
    boolean wholeSectors = testimony.layout.rootEntries % (BootSector.SIZE / DirEntry.SIZE) == 0;
    return (testimony.objects() ? 2 : 0) + (wholeSectors ? 0 : 1);
  }

  private static boolean beats(Testimony one, Testimony other) {
    if (one.support() != other.support()) {
      return one.support() > other.support();
    }
    return one.dots == 0
        && one.zeroTails >= 2
        && one.zeroTails * 4 >= one.shortEnds * 3
        && one.zeroTails > 2 * other.zeroTails;
  }

  private Verdict withoutCorrection(Testimony testimony, boolean confirmed) throws IOException {
    Layout layout = testimony.layout;
    String doubt = null;
    boolean bare =
        testimony.dots == 0 && !testimony.hasTable() && layout.dataStart < raw.di.sizeInBytes();
    if (bare && testimony.entries == 0 && testimony.chains == 0 && !isBlank(layout)) {
      return new Verdict(
          layout,
          boot,
          Standing.NO_FAT,
          "the disk has a boot sector but no FAT; it may hold an archive or a program's own format");
    } else if (bare && testimony.wrongChains > testimony.chains) {
      doubt = "has a root directory behind it, but no FAT";
    } else if (!confirmed && isContradicted(testimony)) {
      doubt =
          "does not fit the volume: directories are not where it has them, or chains have other lengths than their files";
    }
    return doubt == null
        ? Verdict.sound(layout, boot)
        : new Verdict(layout, boot, Standing.DOUBTFUL, doubt);
  }

  /** Two directories in their places prove a layout, whatever else is wrong. */
  private static boolean isContradicted(Testimony testimony) {
    int wrong = testimony.wrongDots + testimony.wrongChains;
    if (testimony.dots < 2
        && testimony.longChains > LONG_CHAINS_OF_A_CUT * (testimony.chains + 1)) {
      return true;
    }
    if (testimony.dots > 0) {
      return testimony.wrongDots > testimony.dots
          || (testimony.dots == 1 && wrong > 3 * (testimony.chains + 1));
    }
    return testimony.wrongDots > (testimony.junkInRoot ? 0 : 1)
        || (wrong > 1 && wrong > testimony.chains)
        || (testimony.wrongDots > 0 && testimony.wrongChains > 1);
  }

  /** Some Atari formatters leave the tables blank, but then so is the rest of the disk. */
  private boolean isBlank(Layout layout) throws IOException {
    long end = Math.min(layout.size, raw.di.sizeInBytes());
    long step =
        Math.max(1, (end - layout.dataStart) / BootSector.SIZE / DATA_SAMPLES) * BootSector.SIZE;
    long dense = layout.dataStart + (long) DATA_SAMPLES * BootSector.SIZE;
    for (long at = layout.tableStart;
        at < end;
        at += at < dense && at < 1 << 20 ? BootSector.SIZE : step) {
      // The first bytes may be a table's header. Low-level formats repeat a word.
      byte[] bytes = raw.read(at, BootSector.SIZE);
      if (!Arrays.equals(bytes, 4, bytes.length - 4, bytes, 8, bytes.length)) {
        return false;
      }
    }
    return true;
  }
}
