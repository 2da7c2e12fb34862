package dev.mintfs.fat.recognition;

import dev.mintfs.fat.layout.BootSector;
import dev.mintfs.fat.layout.Dialect;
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
 * bit, another value in one field, and a {@link LayoutGuess}. The {@link Contest} decides.
 */
final class LayoutSearch {
  private static final int DATA_SAMPLES = 32;

  private static final int[] CUSTOMARY_ROOTS = {32, 64, 112, 128, 224, 240, 256, 512, 1024};

  private final RawBytes raw;
  private final Recognizer recognizer;
  private final BootSector boot;

  /** None if the boot sector describes no layout. */
  private final @Nullable Testimony stated;

  private final List<Layout> tried = new ArrayList<>();
  private @Nullable Candidate best;
  private boolean tied;

  /** Whether the correction that fits as well has the files in other places. */
  private boolean tiedElsewhere;

  /** Whether the volume has its two tables in other places than the stated ones. */
  private boolean misplacedTables;

  /** A correction that lost, but that finds files where the stated layout finds none. */
  private @Nullable String hint;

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
    if (best == null && !confirmed && boot.impossibleFields() <= 1) {
      if (stated != null && stated.objects()) {
        stated.hearLostDirectory();
      }
      if (stated == null
          || stated.objects()
          || boot.impossibleFields() > 0
          || stated.hasUnprovenRoot()) {
        tryFields();
      } else if (stated.hasUnprovenClusters()) {
        tryCustomaryValues();
      }
    }
    if (stated != null
        && !boot.isFat32()
        && (stated.objects()
            || stated.support() == 0
            || Recognizer.disputesMedia(boot, stated)
            || (stated.hasUnplacedFiles() && !stated.isFramed()))) {
      tryGuess(stated);
    }
    if (best == null || (tied && stated == null)) {
      return stated == null ? null : withoutCorrection(stated, confirmed);
    }
    tiedElsewhere |= stated != null && Contest.movesFilesUnproved(best.testimony, stated);
    tied |= tiedElsewhere;
    // Beside an intact backup, whatever else is wrong is ordinary damage.
    boolean certain = !tied && (best.boot == backup || !best.testimony.objects());
    if (certain && best.boot == boot) {
      return Verdict.sound(best.testimony.layout, boot);
    }
    return new Verdict(
        best.testimony.layout,
        best.boot,
        certain
            ? Standing.CORRECTED
            : tiedElsewhere || isMisread(best.boot, best.testimony)
                ? Standing.CONTRADICTED
                : Standing.DOUBTFUL,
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
    return (layout.size <= raw.size ? 1 : 0)
        + (InfoSector.hasSignatures(info) ? 1 : 0)
        + (sector.backupSector() > 0 && new BootSector(copy).impossibleFields() == 0 ? 1 : 0);
  }

  private void tryFields() throws IOException {
    if (stated != null && stated.layout.width != FatWidth.FAT32) {
      FatWidth other = stated.layout.width == FatWidth.FAT12 ? FatWidth.FAT16 : FatWidth.FAT12;
      consider(
          boot,
          new Layout(boot, stated.layout.dialect, other),
          "suggests the wrong width of the FAT");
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

  private void tryGuess(Testimony stated) throws IOException {
    LayoutGuess guessing = LayoutGuess.on(raw, recognizer);
    LayoutGuess.Guess guess = guessing == null ? null : guessing.run();
    misplacedTables =
        guessing != null
            && stated.layout.tables > 1
            && stated.tableSigns() < 2
            && stated.dots == 0
            && guessing.hasOtherTablesThan(stated.layout);
    if (guess == null) {
      return;
    }
    BootSector changed = boot.withParametersOf(guess.boot());
    Layout layout = recognizer.layoutOrNull(changed);
    if (layout == null
        || !layout.hasPlacesOf(guess.testimony().layout)
        || layout.hasPlacesOf(stated.layout)
        || (best != null && !tied && layout.hasPlacesOf(best.testimony.layout))) {
      return;
    }
    String remark =
        "describes another format than the volume has, which is clusters of %d bytes, %d root entries and FATs of %d bytes"
            .formatted(layout.clusterSize, layout.rootEntries, layout.tableSize);
    Testimony testimony = new Testimony(raw, layout, Testimony.ALL).hearTree();
    if (Contest.overrules(testimony, guess, stated, boot.media())
        && (best == null || !Contest.isBetter(best.testimony, testimony))) {
      lead(new Candidate(changed, testimony, remark));
    } else {
      consider(changed, layout, remark);
    }
  }

  /** Many sound disks have junk behind their files, so this is kept short. */
  private void tryCustomaryValues() throws IOException {
    for (int entries : CUSTOMARY_ROOTS) {
      tryValue(BootSector.Field.ROOT_ENTRIES, entries);
    }
    for (int sectors = 1; sectors <= 128; sectors *= 2) {
      tryValue(BootSector.Field.SECTORS_PER_CLUSTER, sectors);
    }
  }

  private void tryValue(BootSector.Field field, long value) throws IOException {
    BootSector changed = boot.with(field, value);
    Layout layout = changed.impossibleFields() > 0 ? null : recognizer.layoutOrNull(changed);
    boolean total = field == BootSector.Field.SECTORS_16 || field == BootSector.Field.SECTORS_32;
    // Any directory would pass for the root, so only its usual place is tried.
    boolean anyRoot = field == BootSector.Field.ROOT_CLUSTER && value != Layout.FIRST_CLUSTER;
    if (layout != null && !anyRoot && (!total || layout.size <= raw.size)) {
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
    if (!Contest.isPromising(glance.hearTree())) {
      return;
    }
    tried.add(layout);
    Testimony testimony = new Testimony(raw, layout, Testimony.ALL).hearTree();
    if (testimony.junkInRoot) {
      return;
    }
    if (stated != null && !Contest.unseats(testimony, stated)) {
      hint = hint == null && Contest.raisesDoubt(testimony, stated) ? remark : hint;
      return;
    }
    if (best == null || Contest.isBetter(testimony, best.testimony)) {
      lead(new Candidate(changed, testimony, remark));
    } else if (!Contest.isBetter(best.testimony, testimony)) {
      tied = true;
      tiedElsewhere |= !layout.hasPlacesOf(best.testimony.layout);
    }
  }

  private void lead(Candidate candidate) {
    best = candidate;
    tied = false;
    tiedElsewhere = false;
  }

  /**
   * Tells a wrong layout from a ruined volume, whose remaining files are where they should be: a
   * directory lies elsewhere, the chains suit other clusters, or files begin within the root.
   */
  private boolean isMisread(BootSector sector, Testimony testimony) throws IOException {
    if (!Contest.isContradicted(testimony)) {
      return isDisplaced(testimony);
    }
    for (int sectors = 1; sectors <= 128; sectors *= 2) {
      Layout other =
          recognizer.layoutOrNull(sector.with(BootSector.Field.SECTORS_PER_CLUSTER, sectors));
      if (other != null) {
        Testimony heard = new Testimony(raw, other, Testimony.ALL).hearTree();
        if (heard.linkedChains > testimony.linkedChains + 1 && heard.chains > testimony.chains) {
          return true;
        }
      }
    }
    return testimony.hasDisplacedDirectory()
        || (testimony.dots + testimony.zeroTails() == 0
            && testimony.layout.dialect != Dialect.TOS
            && testimony.rootEndsInJunk
            && testimony.hasUnprovenRoot());
  }

  private static boolean isDisplaced(Testimony testimony) throws IOException {
    return testimony.wrongDots >= testimony.dots && testimony.hasDisplacedDirectory();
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

  private Verdict withoutCorrection(Testimony testimony, boolean confirmed) throws IOException {
    Layout layout = testimony.layout;
    if (misplacedTables) {
      return new Verdict(
          layout,
          boot,
          Standing.CONTRADICTED,
          "has the FATs in other places than they are, and no layout fits the rest");
    }
    if (raw.mayBeFloppy() && Contest.isForeign(testimony, boot.media(), raw.size)) {
      return new Verdict(
          layout,
          boot,
          Standing.CONTRADICTED,
          "seems to be another disk's, by its media byte, its size or its root, and nothing shows"
              + " where the files are");
    }
    String doubt = null;
    boolean bare = testimony.dots == 0 && !testimony.hasTable() && layout.dataStart < raw.size;
    if (bare && testimony.entries == 0 && testimony.chains == 0 && !isBlank(layout)) {
      return new Verdict(
          layout,
          boot,
          Standing.NO_FAT,
          "the disk has a boot sector but no FAT; it may hold an archive or a program's own format");
    } else if (bare && testimony.wrongChains > testimony.chains) {
      doubt = "has a root directory behind it, but no FAT";
    } else if (hint != null) {
      doubt = hint + ", though with too few witnesses";
    } else if (!confirmed && (Contest.isContradicted(testimony) || isDisplaced(testimony))) {
      doubt =
          "does not fit the volume: directories are not where it has them, or chains have other lengths than their files";
    }
    if (doubt == null) {
      return Verdict.sound(layout, boot);
    }
    boolean misread =
        (hint != null && testimony.entries == 0) || (!bare && isMisread(boot, testimony));
    return new Verdict(layout, boot, misread ? Standing.CONTRADICTED : Standing.DOUBTFUL, doubt);
  }

  /** Some Atari formatters leave the tables blank, but then so is the rest of the disk. */
  private boolean isBlank(Layout layout) throws IOException {
    long end = Math.min(layout.size, raw.size);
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
