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
  private final @Nullable String damage;

  PartitionTable(Scheme scheme, List<Partition> partitions, @Nullable String damage) {
    this.scheme = scheme;
    this.partitions = List.copyOf(partitions);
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
    List<MbrEntry> entries = MbrReader.primaries(root);
    for (MbrEntry entry : entries) {
      if (entry.type() == MbrEntry.PROTECTIVE) {
        GptReader.read(scan);
        return scan.finish(Scheme.GPT);
      }
    }
    MbrReader.read(scan, entries);
    boolean ahdi = AhdiReader.isTable(root, disk.sectors());
    if (ahdi) {
      scan.ignoreOverlapsWithFound();
      AhdiReader.read(scan, root);
    }
    return scan.finish(!entries.isEmpty() ? Scheme.MBR : ahdi ? Scheme.AHDI : Scheme.NONE);
  }

  static PartitionTable unreadable(IOException cause) {
    return new PartitionTable(
        Scheme.NONE, List.of(), "cannot read the partition table: " + cause.getMessage());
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
   * Returns one line on the first fault found, such as a chain that loops, partitions that overlap
   * or a GPT that was read from its backup. The partitions that are listed can still be read.
   */
  public Optional<String> damage() {
    return Optional.ofNullable(damage);
  }

  @Override
  public String toString() {
    return scheme + " " + partitions + (damage == null ? "" : " (" + damage + ")");
  }
}
