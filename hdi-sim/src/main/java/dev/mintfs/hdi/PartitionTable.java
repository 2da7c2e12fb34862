package dev.mintfs.hdi;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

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
    GPT
  }

  private final Scheme scheme;
  private final List<Partition> partitions;
  private final List<TableScan.Extent> reserved;
  private final @Nullable String damage;

  PartitionTable(
      Scheme scheme,
      List<Partition> partitions,
      List<TableScan.Extent> reserved,
      @Nullable String damage) {
    this.scheme = scheme;
    this.partitions = List.copyOf(partitions);
    this.reserved = List.copyOf(reserved);
    this.damage = damage;
  }

  /**
   * Recognises and reads a disk's table. Damage is not thrown but {@linkplain #damage reported}.
   *
   * @throws IOException if the first sector cannot be read
   */
  public static PartitionTable read(Disk disk) throws IOException {
    TableScan scan = new TableScan(disk);
    if (disk.sectors() == 0) {
      return scan.finish(Scheme.NONE);
    }
    ByteBuffer root = Sectors.read(disk, 0, 1);
    Gpt gpt = Gpt.find(disk, root);
    if (gpt != null) {
      gpt.list(scan);
      return scan.finish(Scheme.GPT);
    }
    List<MbrEntry> entries = MbrReader.primaries(root);
    MbrReader.read(scan, root, entries);
    boolean ahdi = AhdiReader.isTable(root, disk.sectors());
    if (ahdi) {
      scan.ignoreOverlapsWithFound();
      AhdiReader.read(scan, root);
    }
    return scan.finish(!entries.isEmpty() ? Scheme.MBR : ahdi ? Scheme.AHDI : Scheme.NONE);
  }

  /**
   * Rewrites the damaged or differing copy of a GPT from the sound one, and a protective MBR that
   * was wiped, and flushes. If both copies are sound, the first counts. No partition is touched.
   *
   * @return what was done; empty if nothing was written, because the disk has no GPT, the table is
   *     sound, neither copy is, or there is no room for the second
   */
  public static Optional<String> mend(Disk disk) throws IOException {
    Gpt gpt = disk.sectors() == 0 ? null : Gpt.find(disk, Sectors.read(disk, 0, 1));
    return Optional.ofNullable(gpt == null ? null : gpt.mend());
  }

  static PartitionTable unreadable(IOException cause) {
    return new PartitionTable(
        Scheme.NONE,
        List.of(),
        List.of(),
        "cannot read the partition table: " + cause.getMessage());
  }

  /** Returns the kind of table. */
  public Scheme scheme() {
    return scheme;
  }

  /** Returns the data partitions that could be found, by number. */
  public List<Partition> partitions() {
    return partitions;
  }

  /**
   * Returns how many sectors a volume can have that starts at this one, before it leaves its
   * partition or meets another, or a part of the table. Without any it is {@link Long#MAX_VALUE}.
   */
  public long roomAt(long sector) {
    long room = Long.MAX_VALUE;
    for (Partition partition : partitions) {
      if (partition.end() > sector) {
        long end = partition.start() > sector ? partition.start() : partition.end();
        room = Math.min(room, end - sector);
      }
    }
    for (TableScan.Extent own : scheme == Scheme.NONE ? List.<TableScan.Extent>of() : reserved) {
      if (own.end() > sector) {
        room = Math.min(room, Math.max(0, own.first() - sector));
      }
    }
    return room;
  }

  /**
   * Returns one line on the first fault found, such as a chain that loops, partitions that overlap
   * or a GPT whose two copies are not alike. The partitions that are listed can still be read.
   */
  public Optional<String> damage() {
    return Optional.ofNullable(damage);
  }

  @Override
  public String toString() {
    return scheme + " " + partitions + (damage == null ? "" : " (" + damage + ")");
  }
}
