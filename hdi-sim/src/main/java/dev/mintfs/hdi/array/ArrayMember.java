package dev.mintfs.hdi.array;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.Partition;
import dev.mintfs.hdi.PartitionTable;
import dev.mintfs.hdi.sector.Sectors;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A disk or a partition that bears an md superblock of any version, sound or damaged. */
public final class ArrayMember {
  final Disk disk;
  final Superblock superblock;
  private final int partition;

  /** Where the superblock lies on the whole disk. */
  private final long position;

  private ArrayMember(Disk disk, Superblock superblock, int partition, long position) {
    this.disk = disk;
    this.superblock = superblock;
    this.partition = partition;
    this.position = position;
  }

  /**
   * Returns the disk itself if it is a member, or else those of its partitions that are. That takes
   * a look at four sectors of each; one that cannot be read is taken to hold no superblock.
   */
  public static List<ArrayMember> findOn(Disk disk, PartitionTable table) {
    return findAmong(disk, table.partitions());
  }

  /**
   * Zeroes every superblock that makes a whole disk a member, and forces that, so that the disk can
   * be used for something else. Nothing is written to a disk that has none.
   */
  public static void erase(Disk disk) throws IOException {
    for (Mark mark : Mark.values()) {
      erase(disk, mark);
    }
  }

  /** Returns the number of the member's partition, or 0 if it is the whole disk. */
  public int partition() {
    return partition;
  }

  /** Returns whether its array is a mirror, so that its bytes make sense without the others. */
  public boolean isMirror() {
    return superblock.shape().number() == Level.RAID1.number;
  }

  /** Returns whether it belongs to an array but holds none of its data, as during a rebuild. */
  public boolean isSpareOf(ArrayStatus array) {
    return superblock.damage() == null
        && uuid(superblock).equals(array.uuid())
        && superblock.roleOf(superblock.device()) == Superblock.NO_ROLE;
  }

  /** Says what it is, such as {@code member of the RAID 5 array 'nas:2'}. */
  public String description() {
    return superblock.damage() != null
        ? "member of an md array, with a damaged superblock"
        : "member of " + title(superblock);
  }

  @Override
  public String toString() {
    return disk.name() + ": " + description();
  }

  static List<ArrayMember> findAmong(Disk disk, List<Partition> partitions) {
    ArrayMember whole = at(disk, null);
    List<ArrayMember> found = new ArrayList<>();
    for (Partition partition : partitions) {
      ArrayMember member = at(disk, partition);
      if (member != null) {
        found.add(member);
        // Version 0.90 does not say whose it is, and the last partition may end with the disk.
        if (whole != null && whole.position == member.position && partition.start() > 0) {
          whole = null;
        }
      }
    }
    return whole != null ? List.of(whole) : found;
  }

  static void erase(Disk disk, Mark mark) throws IOException {
    long length = disk.sizeInBytes();
    if (mark.isOn(disk, 0, length)) {
      long sector = mark.position(length) / disk.sectorSize();
      disk.write(sector, Sectors.read(disk, sector, 1).put(0, new byte[Mark.UNIT]));
      disk.force();
    }
  }

  /** Names an array for a message. */
  static String title(Superblock superblock) {
    String name = superblock.name();
    return "the "
        + Level.nameOf(superblock.shape().number())
        + " array "
        + (name.isEmpty() ? uuid(superblock).substring(0, 8) : "'" + name + "'");
  }

  /** Spells an array's UUID as mdadm does. */
  static String uuid(Superblock superblock) {
    StringBuilder digits = new StringBuilder(superblock.array().toString().replace("-", ""));
    return digits.insert(24, ':').insert(16, ':').insert(8, ':').toString();
  }

  private static @Nullable ArrayMember at(Disk whole, @Nullable Partition partition) {
    long start = partition == null ? 0 : partition.start() * whole.sectorSize();
    long length = (partition == null ? whole.sectors() : partition.sectors()) * whole.sectorSize();
    ArrayMember best = null;
    for (Mark mark : Mark.values()) {
      try {
        if (mark.isOn(whole, start, length)) {
          long position = start + mark.position(length);
          Superblock found = Superblock.read(whole, mark, start, position - start);
          if (best == null || outranks(found, best.superblock)) {
            best =
                partition == null
                    ? new ArrayMember(whole, found, 0, position)
                    : new ArrayMember(partition.on(whole), found, partition.number(), position);
          }
        }
      } catch (IOException e) {
        // A bad sector must not hide a volume. Whoever needs it gets the error again.
      }
    }
    return best;
  }

  /** A disk that has been in several arrays may still bear the superblock of each. */
  private static boolean outranks(Superblock one, Superblock other) {
    return one.created() > other.created() && one.damage() == null;
  }
}
