package dev.mintfs.hdi.table;

import dev.mintfs.hdi.Partition;

/** A data partition in any scheme, as {@link Partition} shows it to users. */
public record TableEntry(
    int number,
    int linuxNumber,
    long start,
    long sectors,
    String id,
    boolean bootable,
    String name) {
  TableEntry withLinuxNumber(int other) {
    return new TableEntry(number, other, start, sectors, id, bootable, name);
  }

  long end() {
    return start + sectors;
  }
}
