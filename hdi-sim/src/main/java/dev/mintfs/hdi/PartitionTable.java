package dev.mintfs.hdi;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.hdi.table.RootCode;
import dev.mintfs.hdi.table.TableContents;
import dev.mintfs.hdi.table.TableEntry;
import dev.mintfs.hdi.table.Tables;
import dev.mintfs.hdi.table.TrackShape;
import dev.mintfs.xfs.BootCode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * What a disk's first sectors say about its partitions. An unpartitioned volume may still seem to
 * have a table, because formatters leave old entries in place.
 */
public final class PartitionTable {
  /** A kind of table. */
  public enum Scheme {
    /** No table. */
    NONE,
    /** Atari's root sector, with XGM chains and ICD entries. */
    AHDI,
    /**
     * The PC's master boot record, with extended chains and Minix subpartitions. Where the sector
     * also holds AHDI entries, those that describe other sectors follow the MBR's.
     */
    MBR,
    /** A GUID partition table. */
    GPT,
    /** The table of NEC's PC-98. It is only read. */
    PC98,
    /** The table of Sharp's X68000. It is only read. */
    X68000
  }

  private final TableContents contents;
  private final List<Partition> partitions;

  private PartitionTable(TableContents contents) {
    this.contents = contents;
    List<Partition> shown = new ArrayList<>();
    for (TableEntry entry : contents.partitions()) {
      shown.add(new Partition(entry));
    }
    partitions = List.copyOf(shown);
  }

  /**
   * Recognises and reads a disk's table. Damage is not thrown but {@linkplain #damage reported}.
   *
   * @throws IOException if the first sector cannot be read
   */
  public static PartitionTable read(Disk disk) throws IOException {
    return new PartitionTable(Tables.read(disk));
  }

  /**
   * Rewrites the damaged or differing copy of a GPT from the sound one, and a protective MBR that
   * was wiped, and flushes. If both copies are sound, the first counts. No partition is touched.
   *
   * @return what was done; empty if nothing was written, because the disk has no GPT, the table is
   *     sound, neither copy is, or there is no room for the second
   */
  public static Optional<String> mend(Disk disk) throws IOException {
    return Optional.ofNullable(Tables.mend(disk));
  }

  /** Returns the first sector of a disk with an AHDI, MBR or GPT table; empty for any other. */
  public static Optional<BootCode> bootCode(Disk disk) throws IOException {
    RootCode code = RootCode.read(disk, read(disk).scheme());
    return code == null ? Optional.empty() : Optional.of(code.describe());
  }

  /**
   * Takes the code from a whole first sector, or from the start of one, and flushes. The table and
   * the disk's id stay. An AHDI root sector is made executable.
   *
   * @throws IOException also if the code is for another machine or would reach into the table
   */
  public static void setBootCode(Disk disk, byte[] code) throws IOException {
    rootCode(disk).install(code, disk);
  }

  /** Clears the checksum by which an Atari would run the first sector, and flushes. */
  public static void disableBootCode(Disk disk) throws IOException {
    rootCode(disk).disable(disk);
  }

  private static RootCode rootCode(Disk disk) throws IOException {
    RootCode code = RootCode.read(disk, read(disk).scheme());
    if (code == null) {
      throw new MintException(
          ErrorCode.ENOSYS, "boot code is supported only beside an AHDI, MBR or GPT table");
    }
    return code;
  }

  static PartitionTable unreadable(IOException cause) {
    String damage = "cannot read the partition table: " + cause.getMessage();
    return new PartitionTable(new TableContents(Scheme.NONE, List.of(), List.of(), damage, null));
  }

  /** Returns the kind of table. */
  public Scheme scheme() {
    return contents.scheme();
  }

  /** Returns the data partitions that could be found, by number. */
  public List<Partition> partitions() {
    return partitions;
  }

  /** Returns the heads by which the table counts cylinders; 0 if it does not show that. */
  public int heads() {
    TrackShape shape = contents.shape();
    return shape == null ? 0 : shape.heads();
  }

  /** Returns the sectors in a track that go with {@link #heads}; 0 if that is. */
  public int sectorsPerTrack() {
    TrackShape shape = contents.shape();
    return shape == null ? 0 : shape.sectorsPerTrack();
  }

  /**
   * Returns how many sectors a volume can have that starts at this one, before it leaves its
   * partition or meets another, or a part of the table. Without any it is {@link Long#MAX_VALUE}.
   */
  public long roomAt(long sector) {
    return contents.roomAt(sector);
  }

  /**
   * Returns one line on the first fault found, such as a chain that loops, partitions that overlap
   * or a GPT whose two copies are not alike. The partitions that are listed can still be read.
   */
  public Optional<String> damage() {
    return Optional.ofNullable(contents.damage());
  }

  @Override
  public String toString() {
    String damage = contents.damage();
    return scheme() + " " + partitions + (damage == null ? "" : " (" + damage + ")");
  }
}
