package dev.mintfs.fat.recognition;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.fat.directory.DirectoryScanner;
import dev.mintfs.fat.layout.BootSector;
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
  private final RawBytes raw;

  public Recognizer(Bio bio, Di di) throws IOException {
    this.di = di;
    raw = new RawBytes(bio, di);
  }

  public Evidence evidence() throws IOException {
    BootSector boot = new BootSector(read(0, BootSector.SIZE));
    Layout layout = layoutOrNull(boot);
    if (layout == null) {
      Verdict verdict = withoutLayout(boot);
      if (verdict == null || verdict.standing() != Standing.SOUND) {
        // Whatever has taken the place of the boot sector counts for more.
        return verdict == null ? Evidence.NONE : Evidence.WEAK;
      }
      layout = verdict.layout();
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
    BootSector boot = new BootSector(read(0, BootSector.SIZE));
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
    BootSector backup = boot.isFat32() || boot.rootEntries() == 0 ? backup(boot) : null;
    Testimony glance = new Testimony(raw, layout, Testimony.GLANCE).hearTree();
    boolean odd =
        glance.objects()
            || boot.impossibleFields() > 0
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
    boolean atariPartition = di.id().equals("GEM") || di.id().equals("BGM");
    boolean tos = !boot.isFat32() && (atariPartition || !boot.isPc() || boot.sectorSize() > 4096);
    Layout layout = new Layout(boot, tos, FatWidth.FAT12);
    if (layout.sectorSize < di.physicalSectorSize()) {
      throw new MintException(
          ErrorCode.EMEDIUMTYPE,
          "the FAT volume has sectors of "
              + layout.sectorSize
              + " bytes, smaller than the disk's "
              + di.physicalSectorSize());
    }
    Layout wide = new Layout(boot, tos, FatWidth.FAT16);
    return wide.width != layout.width && isWide(boot, layout, wide) ? wide : layout;
  }

  /** Looks for a volume whose boot sector describes none. */
  private @Nullable Verdict withoutLayout(BootSector boot) throws IOException {
    Verdict corrected = new LayoutSearch(raw, this, boot, null).run(backup(boot));
    Geometry floppy = corrected == null ? floppyWithoutParameters() : null;
    if (floppy == null) {
      return corrected;
    }
    BootSector guess = BootSector.of(floppy, 0, 0);
    Layout layout = new Layout(guess, floppy.tos, FatWidth.FAT12);
    Verdict verdict = new LayoutSearch(raw, this, guess, layout).run(null);
    // There is nothing to correct in a boot sector that was only guessed.
    return verdict != null && verdict.standing() == Standing.CORRECTED
        ? Verdict.sound(verdict.layout(), verdict.boot())
        : verdict;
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
    if (!named16 && (!narrow.tos || boot.names(FatWidth.FAT12))) {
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

  /**
   * Recognises the floppies of DOS 1 and of many Atari games, whose boot sectors describe nothing,
   * by a standard size and two equal tables in the usual place.
   */
  private @Nullable Geometry floppyWithoutParameters() throws IOException {
    Geometry pc = Floppies.pc(di.sizeInBytes());
    Geometry atari = Floppies.atari(di.sizeInBytes());
    if (di.physicalSectorSize() != 512 || (pc == null && atari == null)) {
      return null;
    }
    byte[] table = read(512, SAMPLE);
    if (!hasHeader(table)) {
      return null;
    }
    for (Geometry floppy : new Geometry[] {pc, atari}) {
      if (floppy != null && hasSecondTable(floppy, table)) {
        return floppy;
      }
    }
    // Many Atari formatters gain room with shorter tables than the ROM's.
    while (atari != null && --atari.fatSectors > 0) {
      if (hasSecondTable(atari, table)) {
        return atari;
      }
    }
    return null;
  }

  private boolean hasSecondTable(Geometry floppy, byte[] first) throws IOException {
    return Arrays.equals(first, read(512L * (1 + floppy.fatSectors), SAMPLE));
  }

  private static boolean hasHeader(byte[] table) {
    return Testimony.hasHeader(table);
  }

  private byte[] read(long offset, int length) throws IOException {
    return raw.read(offset, length);
  }
}
