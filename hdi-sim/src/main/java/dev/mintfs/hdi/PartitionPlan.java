package dev.mintfs.hdi;

import dev.mintfs.hdi.PartitionTable.Scheme;
import dev.mintfs.hdi.table.PartitionTypes;
import dev.mintfs.hdi.table.RootCode;
import dev.mintfs.hdi.table.TablePlanner;
import dev.mintfs.hdi.table.TablePlanner.Wish;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * A partition table to be written.
 *
 * <pre>{@code
 * PartitionPlan.of(Scheme.AHDI).add(16 << 20, "tos").addRest("MIX").bootable(1).writeTo(disk);
 * }</pre>
 *
 * <p>A type is the scheme's own id, as in {@link Partition#id}, or one of these names: {@code fat}
 * (by size), {@code fat12}, {@code fat16}, {@code fat32}, {@code exfat}, {@code tos}, {@code
 * minix}, {@code minix1}, {@code minix2}, {@code minix3}, {@code mint}, {@code ext2}, {@code ext3},
 * {@code ext4}, {@code linux}, {@code swap}, {@code efi}, {@code raw}.
 *
 * <p>Of more than four partitions, AHDI and MBR keep the fourth and later ones in a chain. MBR and
 * GPT partitions start on multiples of 1 MiB, unless the disk is too small for that.
 */
public final class PartitionPlan {
  private static final int MAX_PARTITIONS = 128;
  private static final int MAX_NAME = 36;

  private final Scheme scheme;
  private final List<Wish> wishes = new ArrayList<>();
  private long seed = ThreadLocalRandom.current().nextLong();
  private int bootable;
  private boolean hasRest;
  private @Nullable RootCode inherited;

  private PartitionPlan(Scheme scheme) {
    this.scheme = scheme;
  }

  /** Starts a plan for an AHDI, MBR or GPT table. */
  public static PartitionPlan of(Scheme scheme) {
    if (scheme != Scheme.AHDI && scheme != Scheme.MBR && scheme != Scheme.GPT) {
      throw new IllegalArgumentException("a partition table is AHDI, MBR or GPT");
    }
    return new PartitionPlan(scheme);
  }

  /**
   * Adds a partition, rounded up to whole sectors.
   *
   * @throws IllegalArgumentException if the scheme has no such type, or this is the 129th
   */
  public PartitionPlan add(long bytes, String type) {
    if (bytes <= 0) {
      throw new IllegalArgumentException("a partition cannot have " + bytes + " bytes");
    }
    return wish(bytes, type);
  }

  /** Adds the one partition that takes all the room that the others leave. */
  public PartitionPlan addRest(String type) {
    if (hasRest) {
      throw new IllegalArgumentException("only one partition can take the rest of the disk");
    }
    wish(Wish.REST, type);
    hasRest = true;
    return this;
  }

  /** Marks a partition that has been added, counted from 1, for booting. Writes no boot code. */
  public PartitionPlan bootable(int partition) {
    if (partition < 1 || partition > wishes.size()) {
      throw new IllegalArgumentException("there is no partition " + partition + " to boot from");
    }
    bootable = partition;
    return this;
  }

  /**
   * Sets the bytes before a partition that has been added, in place of the next aligned place.
   * Partitions still lie in the order in which they were added.
   */
  public PartitionPlan start(int partition, long bytes) {
    Wish old = added(partition);
    if (bytes <= 0) {
      throw new IllegalArgumentException("a partition cannot start at byte " + bytes);
    }
    wishes.set(partition - 1, new Wish(old.bytes(), old.type(), bytes, old.name(), old.guid()));
    return this;
  }

  /** Names a partition of a GPT, in up to 36 chars. */
  public PartitionPlan name(int partition, String name) {
    Wish old = addedToGpt(partition, "name");
    if (name.length() > MAX_NAME || name.indexOf(0) >= 0) {
      throw new IllegalArgumentException(
          "a name has at most " + MAX_NAME + " characters, and no NUL");
    }
    wishes.set(partition - 1, new Wish(old.bytes(), old.type(), old.start(), name, old.guid()));
    return this;
  }

  /** Sets the GUID of a partition of a GPT, which Linux calls its PARTUUID. */
  public PartitionPlan guid(int partition, UUID guid) {
    Wish old = addedToGpt(partition, "GUID");
    for (Wish other : wishes) {
      if (guid.equals(new UUID(0, 0)) || (guid.equals(other.guid()) && !other.equals(old))) {
        throw new IllegalArgumentException("the GUID " + guid + " is not unique");
      }
    }
    wishes.set(partition - 1, new Wish(old.bytes(), old.type(), old.start(), old.name(), guid));
    return this;
  }

  /**
   * Reads the boot code of a disk that the new one replaces, to keep it as {@link #writeTo} does.
   */
  public PartitionPlan bootCodeOf(Disk old) throws IOException {
    inherited = RootCode.worthKeeping(old);
    return this;
  }

  /** Derives the disk's and the partitions' identifiers from a seed. Otherwise they are random. */
  public PartitionPlan seed(long seed) {
    this.seed = seed;
    return this;
  }

  /**
   * Writes the table over whatever the disk starts with, and flushes. The partitions' contents
   * stay, and so does the old table's boot code if it is for the same machine. To try a plan out,
   * write it to a {@link MemoryDisk} of the same size.
   *
   * @return the table as it reads back
   * @throws IOException also if the plan does not fit the disk, which is then unchanged
   */
  public PartitionTable writeTo(Disk disk) throws IOException {
    if (wishes.isEmpty()) {
      throw new IllegalStateException("the plan has no partitions");
    }
    new TablePlanner(scheme, wishes, bootable, seed)
        .writeTo(disk, inherited != null ? inherited : RootCode.worthKeeping(disk));
    return PartitionTable.read(disk);
  }

  private Wish added(int partition) {
    if (partition < 1 || partition > wishes.size()) {
      throw new IllegalArgumentException("there is no partition " + partition);
    }
    return wishes.get(partition - 1);
  }

  private Wish addedToGpt(int partition, String what) {
    if (scheme != Scheme.GPT) {
      throw new IllegalArgumentException("only a GPT gives a partition a " + what);
    }
    return added(partition);
  }

  private PartitionPlan wish(long bytes, String type) {
    if (wishes.size() == MAX_PARTITIONS) {
      throw new IllegalArgumentException("a table holds at most " + MAX_PARTITIONS + " partitions");
    }
    PartitionTypes.idOf(type, scheme, bytes);
    wishes.add(new Wish(bytes, type, 0, "", null));
    return this;
  }
}
