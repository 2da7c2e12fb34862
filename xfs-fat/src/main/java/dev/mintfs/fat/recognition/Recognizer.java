package dev.mintfs.fat.recognition;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.fat.directory.DirectoryScanner;
import dev.mintfs.fat.layout.BootSector;
import dev.mintfs.fat.layout.Dialect;
import dev.mintfs.fat.layout.DirEntry;
import dev.mintfs.fat.layout.FatWidth;
import dev.mintfs.fat.layout.Floppies;
import dev.mintfs.fat.layout.Geometry;
import dev.mintfs.fat.layout.Layout;
import dev.mintfs.fat.recognition.Verdict.Standing;
import dev.mintfs.xfs.Check;
import dev.mintfs.xfs.Evidence;
import java.io.IOException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Finds out whether a drive holds a FAT volume, and which kind. */
public final class Recognizer {
  private static final int SAMPLE = 512;

  private static final int LARGEST_FAT32_SECTOR = 4096;

  private final Di di;
  private final @Nullable Dialect chosen;
  private RawBytes raw;

  /** Takes the dialect that the user has asked for, if any. */
  public Recognizer(Bio bio, Di di, @Nullable Dialect chosen) throws IOException {
    this.di = di;
    this.chosen = chosen;
    raw = new RawBytes(bio, di);
  }

  public Evidence evidence() throws IOException {
    BootSector boot = new BootSector(read(0, BootSector.SIZE)).translated();
    Layout layout = layoutOrNull(boot);
    if (layout == null) {
      // Whatever has taken the place of the boot sector counts for more, except on a floppy.
      if (new LayoutSearch(raw, this, boot, null).run(backup(boot)) != null) {
        return Evidence.WEAK;
      }
      LayoutGuess guessing = guessing(boot);
      LayoutGuess.Guess guess = guessing != null && raw.mayBeFloppy() ? guessing.run() : null;
      if (guess == null) {
        return guessing == null ? Evidence.NONE : Evidence.WEAK;
      }
      layout = guess.testimony().layout;
    }
    long root =
        layout.rootCluster == 0 ? layout.rootStart : layout.clusterStart(layout.rootCluster);
    if (root + SAMPLE > di.sizeInBytes()
        || DirectoryScanner.isJunk(read(root, SAMPLE), layout, true)) {
      return Evidence.WEAK;
    }
    byte[] table = read(layout.tableStart(layout.activeTable()), SAMPLE);
    boolean mirrored =
        layout.onlyTable >= 0
            || Arrays.equals(table, read(layout.tableStart(layout.tables - 1), SAMPLE));
    if (mirrored && hasHeader(table)) {
      return Evidence.STRONG;
    }
    return mirrored || hasHeader(table) ? Evidence.PLAUSIBLE : Evidence.WEAK;
  }

  /**
   * Holds the boot sector against the volume.
   *
   * @param check the one that asks, unless the volume is being mounted
   * @throws MintException {@link ErrorCode#EMEDIUMTYPE} if there is no volume
   */
  public Verdict verdict(@Nullable Check check) throws IOException {
    Verdict verdict = verdict(new BootSector(read(0, BootSector.SIZE)).translated(), check);
    // There is nothing to correct in parameters that are not stored.
    boolean settled = verdict.boot().isStandIn() && verdict.standing() == Standing.CORRECTED;
    return (settled ? Verdict.sound(verdict.layout(), verdict.boot()) : verdict)
        .through(raw.tracks);
  }

  private Verdict verdict(BootSector boot, @Nullable Check check) throws IOException {
    Layout layout;
    try {
      layout = layout(boot);
    } catch (MintException e) {
      if (check != null) {
        check.suspectDamage();
      }
      Verdict verdict = e.code() == ErrorCode.EMEDIUMTYPE ? withoutLayout(boot) : null;
      if (verdict == null) {
        throw e;
      }
      return verdict;
    }
    // A FAT that names the format of the whole dump has no need of gaps to explain its size.
    Geometry whole = raw.mayBeFloppy() ? Floppies.pc(raw.size, 0) : null;
    int media = read(layout.tableStart, 1)[0] & 0xFF;
    if (whole == null
        || whole.media != media
        || media == boot.media()
        || media < Floppies.FIRST_DOS1_MEDIA) {
      findTracks(boot, layout);
    }
    BootSector backup = boot.isFat32() || boot.rootEntries() == 0 ? backup(boot) : null;
    Testimony glance = new Testimony(raw, layout, Testimony.GLANCE).hearTree();
    boolean odd =
        glance.objects()
            || boot.impossibleFields() > 0
            || glance.support() == 0
            || disputesMedia(boot, glance)
            || (raw.mayBeFloppy() && glance.hasUnplacedFiles())
            || (backup != null
                ? !backup.hasParametersOf(boot)
                : glance.hasOverhang() || glance.hasUnprovenRoot() || glance.hasUnprovenClusters());
    if (odd && check != null) {
      check.suspectDamage();
    }
    boolean thorough = check != null && !check.isBeforeWriting() && backup == null;
    return odd || thorough
        ? Objects.requireNonNull(new LayoutSearch(raw, this, boot, layout).run(backup))
        : Verdict.sound(layout, boot);
  }

  /** Returns whether the FAT names another of the formats for which DOS ignores the parameters. */
  static boolean disputesMedia(BootSector boot, Testimony testimony) {
    return testimony.layout.width == FatWidth.FAT12
        && testimony.media() >= Floppies.FIRST_DOS1_MEDIA
        && testimony.media() != boot.media();
  }

  private void findTracks(BootSector boot, Layout layout) throws IOException {
    if (layout.size < raw.size && raw.mayBeFloppy() && !raw.tracks.hasGaps()) {
      raw = raw.through(TrackSearch.run(raw, boot, layout));
    }
  }

  @Nullable Layout layoutOrNull(BootSector boot) throws IOException {
    try {
      return layout(boot);
    } catch (MintException e) {
      if (e.code() != ErrorCode.EMEDIUMTYPE) {
        throw e;
      }
      return null;
    }
  }

  private Layout layout(BootSector boot) throws IOException {
    Dialect dialect = chosen == null || boot.isFat32() ? Dialect.of(boot, di.id()) : chosen;
    Layout layout = new Layout(boot, dialect, FatWidth.FAT12);
    if (layout.sectorSize < di.physicalSectorSize()) {
      throw new MintException(
          ErrorCode.EMEDIUMTYPE,
          "the FAT volume has sectors of "
              + layout.sectorSize
              + " bytes, smaller than the disk's "
              + di.physicalSectorSize());
    }
    Layout wide = new Layout(boot, dialect, FatWidth.FAT16);
    return wide.width != layout.width && isWide(boot, layout, wide) ? wide : layout;
  }

  /** Looks for a volume whose boot sector describes none. */
  private @Nullable Verdict withoutLayout(BootSector boot) throws IOException {
    Verdict corrected = new LayoutSearch(raw, this, boot, null).run(backup(boot));
    LayoutGuess guessing =
        corrected == null || corrected.standing() != Standing.CORRECTED ? guessing(boot) : null;
    if (guessing == null) {
      return corrected;
    }
    for (BootSector standard : guessing.standards()) {
      Layout layout = layoutOrNull(standard);
      if (layout != null) {
        findTracks(standard, layout);
      }
    }
    guessing = Objects.requireNonNullElse(raw.tracks.hasGaps() ? guessing(boot) : null, guessing);
    LayoutGuess.Guess guess = guessing.run();
    if (guess != null) {
      String remark = "is destroyed, but the volume shows its layout";
      Standing standing = guess.boot().isStandIn() ? Standing.SOUND : Standing.CORRECTED;
      return new Verdict(guess.testimony().layout, guess.boot(), standing, remark);
    }
    if (corrected == null) {
      throw new MintException(ErrorCode.EMEDIUMTYPE, guessing.failure());
    }
    return corrected;
  }

  /** Behind a partition table, the FAT is that of a partition. */
  private @Nullable LayoutGuess guessing(BootSector boot) throws IOException {
    return !raw.mayBeFloppy() && di.id().isEmpty() && boot.hasPartitions()
        ? null
        : LayoutGuess.on(raw, this);
  }

  /** Finds the copy of a FAT32 boot sector, where this one has it or where it usually is. */
  private @Nullable BootSector backup(BootSector boot) throws IOException {
    BootSector copy = backupAt(boot.backupSector(), boot.sectorSize());
    for (int size = di.physicalSectorSize();
        copy == null && size <= LARGEST_FAT32_SECTOR;
        size *= 2) {
      copy = backupAt(BootSector.USUAL_BACKUP, size);
    }
    return copy;
  }

  private @Nullable BootSector backupAt(int sector, int size) throws IOException {
    if (sector == 0) {
      return null;
    }
    BootSector copy = new BootSector(read((long) sector * size, BootSector.SIZE));
    return copy.isPc()
            && copy.impossibleFields() == 0
            && copy.sectorSize() == size
            && copy.backupSector() == sector
        ? copy
        : null;
  }

  /**
   * Decides a volume that is FAT12 by its number of clusters, but whose table has room for 16 bits
   * each. TOS uses 12 on floppies and 16 on hard disks. The boot sector only suggests which this
   * is, so the table overrules it if it makes far more sense the other way.
   */
  private boolean isWide(BootSector boot, Layout narrow, Layout wide) throws IOException {
    boolean named16 = boot.names(FatWidth.FAT16);
    if (!named16 && (narrow.dialect != Dialect.TOS || boot.names(FatWidth.FAT12))) {
      return false;
    }
    byte[] table = read(wide.tableStart, (int) wide.width.tableBytes(wide.clusters));
    byte[] root = read(wide.rootStart, SAMPLE);
    int against12 = contradictions(narrow, table, root);
    int against16 = contradictions(wide, table, root);
    // With 16 bits the fourth byte still belongs to the header, apart from two flags.
    if (hasHeader(table) && (table[3] & 0x3F) != 0x3F) {
      against16++;
    }
    boolean suggested = named16 || !isFloppy(boot);
    return suggested ? against12 * 4 >= against16 : against16 * 4 < against12;
  }

  /** The 12-bit tables of {@code mkfs.fat} are too short to get here, whatever the medium. */
  private boolean isFloppy(BootSector boot) {
    return di.id().isEmpty()
        && !boot.isFromMkfsForAtari()
        && boot.sectorSize() == 512
        && boot.heads() <= 2
        && (boot.media() != 0xF8 || boot.sectors() <= 2 * 86 * 11);
  }

  /** Counts the references that lead out of the volume, to a free cluster, or to one twice. */
  private static int contradictions(Layout layout, byte[] table, byte[] root) {
    BitSet reached = new BitSet();
    int count = 0;
    for (int cluster = Layout.FIRST_CLUSTER; cluster < layout.endCluster(); cluster++) {
      int next = entry(layout.width, table, cluster);
      if (next != FatWidth.FREE && !layout.width.isEnd(next) && !layout.isBad(next)) {
        count += reach(layout, table, next, reached) ? 0 : 1;
      }
    }
    for (int at = 0; at < root.length && root[at] != DirEntry.END; at += DirEntry.SIZE) {
      DirEntry entry = new DirEntry(root, at);
      int first = entry.cluster(layout.width);
      if (!entry.isFree() && !entry.isLabel() && first != 0) {
        count += reach(layout, table, first, reached) ? 0 : 1;
      }
    }
    return count;
  }

  private static boolean reach(Layout layout, byte[] table, int cluster, BitSet reached) {
    if (!layout.isCluster(cluster) || reached.get(cluster)) {
      return false;
    }
    reached.set(cluster);
    return entry(layout.width, table, cluster) != FatWidth.FREE;
  }

  private static int entry(FatWidth width, byte[] table, int cluster) {
    return width.entry(table, width.firstByte(cluster), cluster);
  }

  private static boolean hasHeader(byte[] table) {
    return Testimony.hasHeader(table);
  }

  private byte[] read(long offset, int length) throws IOException {
    return raw.read(offset, length);
  }
}
