package dev.mintfs.fat;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.xfs.Blocks;
import dev.mintfs.xfs.Evidence;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** Finds out whether a drive holds a FAT volume, and which kind. */
final class Recognizer {
  private static final int SAMPLE = 512;

  private final Di di;
  private final Blocks sectors;

  Recognizer(Bio bio, Di di) throws IOException {
    this.di = di;
    sectors = new Blocks(bio, di, 0, di.logicalSectorSize());
  }

  Evidence evidence() throws IOException {
    Layout layout;
    try {
      layout = layout();
    } catch (MintException e) {
      if (e.code() == ErrorCode.EMEDIUMTYPE) {
        return Evidence.NONE;
      }
      throw e;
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
   * Returns the volume's layout.
   *
   * @throws MintException {@link ErrorCode#EMEDIUMTYPE} if there is no volume
   */
  Layout layout() throws IOException {
    BootSector boot = new BootSector(read(0, BootSector.SIZE));
    boolean atariPartition = di.id().equals("GEM") || di.id().equals("BGM");
    boolean tos = !boot.isFat32() && (atariPartition || !boot.isPc() || boot.sectorSize() > 4096);
    Layout layout;
    try {
      layout = new Layout(boot, tos, FatWidth.FAT12);
    } catch (MintException e) {
      Geometry floppy = floppyWithoutParameters();
      if (floppy == null) {
        throw e;
      }
      return new Layout(BootSector.of(floppy, 0, 0), floppy.tos, FatWidth.FAT12);
    }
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
    int shift = width == FatWidth.FAT12 ? (cluster & 1) * 4 : 0;
    return (LittleEndian.u16(table, width.firstByte(cluster)) >> shift) & width.end;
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
    // Erased flash memory has 0xFF everywhere.
    if (!hasHeader(table) || Arrays.equals(table, 0, SAMPLE - 1, table, 1, SAMPLE)) {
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
    return (table[0] & 0xF0) == 0xF0 && table[1] == -1 && table[2] == -1;
  }

  /** Reads bytes, with zeros for those beyond the drive. */
  private byte[] read(long offset, int length) throws IOException {
    byte[] bytes = new byte[length];
    int present = (int) Math.max(0, Math.min(length, di.sizeInBytes() - offset));
    sectors.readBytes(offset, ByteBuffer.wrap(bytes, 0, present));
    return bytes;
  }
}
