package dev.mintfs.hdi;

import dev.mintfs.hdi.sector.Slice;
import dev.mintfs.hdi.table.TableEntry;

/** A data partition in a {@link PartitionTable}. */
public final class Partition {
  private final TableEntry entry;

  Partition(TableEntry entry) {
    this.entry = entry;
  }

  /** Returns its place among the data partitions, from 1, in table order with chains in place. */
  public int number() {
    return entry.number();
  }

  /**
   * Returns the number that Linux gives it, as in {@code sda5}, or 0 if Linux does not see it. That
   * counts empty slots too. In an MBR or GPT, it is also the number in fdisk and parted.
   */
  public int linuxNumber() {
    return entry.linuxNumber();
  }

  /** Returns its first sector. */
  public long start() {
    return entry.start();
  }

  /** Returns its length according to the table, which a cut image may not have in full. */
  public long sectors() {
    return entry.sectors();
  }

  /** Returns its type, as in {@link dev.mintfs.xhdi.DriveInfo#id}. */
  public String id() {
    return entry.id();
  }

  /** Returns whether the table marks it for booting. */
  public boolean isBootable() {
    return entry.bootable();
  }

  /** Returns the name that a GPT gives it, or an empty string. */
  public String name() {
    return entry.name();
  }

  /**
   * Returns the partition as a disk of its own, as far as the whole disk has it. That disk is
   * closed with it.
   */
  public Disk on(Disk whole) {
    return new Slice(whole, start(), sectors(), whole.name() + " partition " + number());
  }

  @Override
  public String toString() {
    return number() + ": " + id() + " @" + start() + "+" + sectors();
  }
}
