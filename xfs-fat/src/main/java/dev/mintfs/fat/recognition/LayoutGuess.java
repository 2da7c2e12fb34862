package dev.mintfs.fat.recognition;

import dev.mintfs.fat.layout.BootSector;
import dev.mintfs.fat.layout.Dialect;
import dev.mintfs.fat.layout.FatWidth;
import dev.mintfs.fat.layout.Floppies;
import dev.mintfs.fat.layout.Geometry;
import dev.mintfs.fat.layout.Layout;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Finds a FAT12 or FAT16 layout without the help of a boot sector.
 *
 * <p>The starts of the two tables give their place and length. A standard floppy that has them
 * there is taken if nothing speaks against it. Any other size of root and cluster must be proved.
 * The size of the drive only orders the standard formats.
 */
final class LayoutGuess {
  private static final int SECTOR = BootSector.SIZE;
  private static final int MOST_RESERVED = 64;

  /** The sectors of the longest 16-bit table, with room for alignment. */
  private static final int LONGEST_TABLE = 320;

  private static final int[] ROOTS = {
    512, 112, 224, 16, 32, 48, 64, 80, 96, 128, 144, 160, 176, 192, 208, 240, 256, 1024, 2048, 3072
  };

  // What makes a format likely before the volume is heard. These add up.
  private static final int UNLIKELY = 0;
  private static final int FITS_DRIVE = 1;
  private static final int USUAL_ON_ATARI = 4;
  private static final int HAS_MEDIA = 8;

  /** A layout that the volume bears out. */
  record Guess(BootSector boot, Testimony testimony, int likelihood) {
    /** Returns whether it is a format that formatters make by default. */
    boolean isCustomary() {
      return likelihood > UNLIKELY;
    }

    /** Returns whether nothing but habit says where the root ends, and the volume disagrees. */
    boolean isUnfounded() throws IOException {
      return !isBinding()
          && testimony.hasUnplacedFiles()
          && !testimony.isFramed()
          && likelihood != HAS_MEDIA + 2 * FITS_DRIVE;
    }

    /** Returns whether DOS would take this format by the media byte alone. */
    boolean isBinding() {
      return likelihood >= HAS_MEDIA && testimony.media() >= Floppies.FIRST_DOS1_MEDIA;
    }
  }

  private final RawBytes raw;
  private final Recognizer recognizer;
  private final BootSector first;
  private final long tableStart;
  private final byte[] table;
  private final List<Integer> tableLengths = new ArrayList<>();
  private @Nullable Guess best;
  private boolean tied;

  /** Whether the last of the lengths leads to an equal sector. */
  private boolean twins;

  private LayoutGuess(RawBytes raw, Recognizer recognizer, long tableStart) throws IOException {
    this.raw = raw;
    this.recognizer = recognizer;
    this.tableStart = tableStart;
    first = new BootSector(raw.read(0, SECTOR));
    table = raw.read(tableStart, SECTOR);
  }

  /** Looks for the first table, which only boot code and blank sectors may precede. */
  static @Nullable LayoutGuess on(RawBytes raw, Recognizer recognizer) throws IOException {
    for (int sector = 1; sector <= MOST_RESERVED; sector++) {
      byte[] bytes = raw.read((long) sector * SECTOR, SECTOR);
      if (Testimony.hasHeader(bytes)) {
        return new LayoutGuess(raw, recognizer, (long) sector * SECTOR).findSecondTable();
      }
      if (sector == 1
          ? new BootSector(bytes).impossibleFields() == 0
          : !RawBytes.isUniform(bytes)) {
        break;
      }
    }
    return null;
  }

  /** A sector within a table can start like one, and a copy can lie among the files. */
  private @Nullable LayoutGuess findSecondTable() throws IOException {
    // The bitmaps of other formats start with all ones too.
    boolean floppy = raw.mayBeFloppy() && tableStart == SECTOR;
    if (!floppy && table[0] == -1) {
      return null;
    }
    for (int length = 1; length <= LONGEST_TABLE; length++) {
      byte[] other = raw.read(tableStart + (long) length * SECTOR, SECTOR);
      boolean equal = Arrays.equals(table, other);
      if (equal || (tableLengths.isEmpty() && Arrays.equals(table, 0, 3, other, 0, 3))) {
        tableLengths.add(length * SECTOR);
      }
      if (equal) {
        twins = true;
        break;
      }
    }
    return floppy || !tableLengths.isEmpty() ? this : null;
  }

  /** Returns the formats that the media byte stands for, and the Atari's usual ones. */
  List<BootSector> standards() {
    List<BootSector> boots = new ArrayList<>();
    for (Geometry floppy : Floppies.standards()) {
      if (floppy.media == media() && floppy.sectorSize == tableStart) {
        boots.add(BootSector.standIn(floppy));
      }
    }
    for (int shape = 0;
        shape < 4 && !tableLengths.isEmpty() && media() < Floppies.FIRST_DOS1_MEDIA;
        shape++) {
      Geometry atari =
          Objects.requireNonNull(Floppies.atari(80L * (1 + shape % 2) * (9 + shape / 2) * SECTOR));
      atari.fatSectors = tableLengths.get(0) / SECTOR;
      boots.add(BootSector.standIn(atari));
    }
    return boots;
  }

  /** Returns the layout, or null if none fits or two do. */
  @Nullable Guess run() throws IOException {
    for (Geometry floppy : raw.mayBeFloppy() ? Floppies.standards() : List.<Geometry>of()) {
      int likelihood = floppy.media == media() ? HAS_MEDIA : UNLIKELY;
      if (floppy.bytes() == raw.size || (likelihood > UNLIKELY && floppy.bytes() < raw.size)) {
        likelihood += floppy.bytes() == raw.size ? 2 * FITS_DRIVE : FITS_DRIVE;
      }
      if (floppy.sectorSize == tableStart && likelihood > UNLIKELY) {
        consider(floppy, likelihood);
      }
    }
    for (int length : tableLengths) {
      if (raw.mayBeFloppy() && tableStart == SECTOR) {
        tryAtariFloppy(length);
      }
      for (FatWidth width : List.of(FatWidth.FAT12, FatWidth.FAT16)) {
        for (int cluster = SECTOR; cluster <= 128 * SECTOR; cluster *= 2) {
          for (int root : ROOTS) {
            consider(geometry(length, width, cluster, root), UNLIKELY);
          }
        }
      }
    }
    if (tied || best == null || best.isUnfounded()) {
      return null;
    }
    // An odd root with something behind its end may have swallowed a dump's extra sectors.
    return !best.isCustomary() && raw.mayBeFloppy() && best.testimony.rootIsUntidy ? null : best;
  }

  /** Returns whether two equal tables were found, in other places than a layout has them. */
  boolean hasOtherTablesThan(Layout layout) {
    return twins
        && (layout.tableStart != tableStart || !tableLengths.contains((int) layout.tableSize));
  }

  /** Says what was seen, for when there is no layout. */
  String failure() {
    return "the boot sector has no parameters; there is a FAT with media byte %02X at byte %d, %s, but %s"
        .formatted(
            media(),
            tableStart,
            tableLengths.isEmpty()
                ? "without a copy"
                : "with a copy at byte " + (tableStart + tableLengths.get(0)),
            tied
                ? "several layouts fit the root directory and the chains equally well"
                : "no layout is borne out by the root directory and the chains");
  }

  private int media() {
    return table[0] & 0xFF;
  }

  /** Its formatters choose any length of table and any media byte, but agree on the rest. */
  private void tryAtariFloppy(int length) throws IOException {
    Geometry whole = Floppies.atari(raw.size);
    Geometry floppy = geometry(length, FatWidth.FAT12, 2 * SECTOR, 112);
    if (whole != null) {
      floppy.heads = whole.heads;
      floppy.sectorsPerTrack = whole.sectorsPerTrack;
    }
    floppy.dialect = Dialect.TOS;
    if ((raw.size <= 1 << 20 || media() != 0xF0)
        && (whole != null || media() < Floppies.FIRST_DOS1_MEDIA)) {
      boolean own = first.isForM68k() || first.isExecutable();
      consider(
          floppy, USUAL_ON_ATARI + (own && media() < Floppies.FIRST_DOS1_MEDIA ? HAS_MEDIA : 0));
    }
  }

  /** The volume fills the drive, as far as its tables reach. */
  private Geometry geometry(int tableLength, FatWidth width, int cluster, int root) {
    Geometry geometry = new Geometry();
    boolean tos = Dialect.ofPartition(raw.di.id()) == Dialect.TOS;
    boolean large =
        tos
            ? cluster == 2 * tableStart
            : cluster >= 1024 && tableStart == 1024 && raw.mayBeFloppy();
    int sector =
        large && tableLength % tableStart == 0 ? (int) tableStart : raw.di.physicalSectorSize();
    geometry.width = width;
    geometry.sectorSize = sector;
    geometry.sectorsPerCluster = cluster / sector;
    geometry.reservedSectors = (int) tableStart / sector;
    geometry.fatSectors = tableLength / sector;
    geometry.rootEntries = root;
    geometry.media = media();
    geometry.sectors = raw.size / sector;
    geometry.heads = raw.mayBeFloppy() ? 0 : 255;
    geometry.sectorsPerTrack = raw.mayBeFloppy() ? 0 : 63;
    long entries = tableLength * 8L / width.bits - Layout.FIRST_CLUSTER;
    geometry.limitClusters(
        Math.min(
            entries, width == FatWidth.FAT12 ? Layout.MAX_FAT12_CLUSTERS : width.maxClusters()));
    return geometry;
  }

  private void consider(Geometry geometry, int likelihood) throws IOException {
    if (geometry.fatSectors == 0 || geometry.rootEntries * 32 % geometry.sectorSize != 0) {
      return;
    }
    geometry.dialect = dialect(geometry, likelihood);
    // A floppy's first sector may be a program's loader, while a hard disk's can only be damaged.
    BootSector boot =
        raw.mayBeFloppy()
            ? BootSector.standIn(geometry)
            : BootSector.of(
                geometry, raw.di.start() * raw.di.physicalSectorSize() / geometry.sectorSize, 0);
    Layout layout = recognizer.layoutOrNull(boot);
    if (layout == null || layout.width != geometry.width || layout.tableStart != tableStart) {
      return;
    }
    if (likelihood == UNLIKELY
        && !Contest.isPromising(new Testimony(raw, layout, Testimony.GLANCE).hearTree())) {
      return;
    }
    Testimony testimony = new Testimony(raw, layout, Testimony.ALL).hearTree();
    Guess guess = new Guess(boot, testimony, likelihood);
    // In a dump with more sectors than the floppy, some size of root can fit by chance.
    boolean gaps =
        !guess.isCustomary() && raw.mayBeFloppy() && (testimony.dots < 2 || testimony.objects());
    if (!Contest.allows(guess) || (gaps && testimony.blankSectors() > 0)) {
      return;
    }
    int lead = best == null ? 1 : Contest.compare(guess, best);
    if (lead > 0) {
      best = guess;
      tied = false;
    } else if (lead == 0 && best != null && !layout.hasPlacesOf(best.testimony.layout)) {
      tied = true;
    }
  }

  private Dialect dialect(Geometry geometry, int likelihood) {
    Dialect stated = Dialect.ofPartition(raw.di.id());
    if (stated != null || !raw.mayBeFloppy()) {
      return stated != null ? stated : Dialect.PC;
    }
    if (geometry.sectorSize == 1024) {
      return first.isForM68k() ? Dialect.X68000 : Dialect.PC98;
    }
    if (first.isForMsx()) {
      return Dialect.MSX;
    }
    if (likelihood >= HAS_MEDIA && media() >= Floppies.FIRST_DOS1_MEDIA) {
      return first.isForM68k() ? Dialect.TOS : Dialect.DOS1;
    }
    return first.isForM68k() || first.isExecutable() ? Dialect.TOS : geometry.dialect;
  }
}
