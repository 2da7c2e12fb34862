package dev.mintfs.hdi;

/** A data partition in a {@link PartitionTable}. */
public final class Partition {
  private final int number;
  private final int linuxNumber;
  private final long start;
  private final long sectors;
  private final String id;
  private final boolean bootable;
  private final String name;

  Partition(
      int number,
      int linuxNumber,
      long start,
      long sectors,
      String id,
      boolean bootable,
      String name) {
    this.number = number;
    this.linuxNumber = linuxNumber;
    this.start = start;
    this.sectors = sectors;
    this.id = id;
    this.bootable = bootable;
    this.name = name;
  }

  /** Returns its place among the data partitions, from 1, in table order with chains in place. */
  public int number() {
    return number;
  }

  /**
   * Returns the number that Linux gives it, as in {@code sda5}, or 0 if Linux does not see it. That
   * counts empty slots too. In an MBR or GPT, it is also the number in fdisk and parted.
   */
  public int linuxNumber() {
    return linuxNumber;
  }

  /** Returns its first sector. */
  public long start() {
    return start;
  }

  /** Returns its length according to the table, which a cut image may not have in full. */
  public long sectors() {
    return sectors;
  }

  /** Returns its type, as in {@link dev.mintfs.xhdi.DriveInfo#id}. */
  public String id() {
    return id;
  }

  /** Returns whether the table marks it for booting. */
  public boolean isBootable() {
    return bootable;
  }

  /** Returns the name that a GPT gives it, or an empty string. */
  public String name() {
    return name;
  }

  Partition withLinuxNumber(int other) {
    return new Partition(number, other, start, sectors, id, bootable, name);
  }

  long end() {
    return start + sectors;
  }

  @Override
  public String toString() {
    return number + ": " + id + " @" + start + "+" + sectors;
  }
}
