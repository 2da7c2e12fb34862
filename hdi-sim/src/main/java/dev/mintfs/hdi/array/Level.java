package dev.mintfs.hdi.array;

import org.jspecify.annotations.Nullable;

/** How an array lays its sectors on its members. */
public enum Level {
  /** One member after the other. */
  LINEAR(-1),
  /** Chunks dealt out to the members in turn. */
  RAID0(0),
  /** Everything on every member. */
  RAID1(1),
  /** Chunks dealt out, with their parity, so that any one member can be missed. */
  RAID5(5);

  final int number;

  Level(int number) {
    this.number = number;
  }

  static @Nullable Level of(int number) {
    for (Level level : values()) {
      if (level.number == number) {
        return level;
      }
    }
    return null;
  }

  /** Spells a level, also one that we lack. */
  static String nameOf(int number) {
    return number == LINEAR.number ? "linear" : number >= 0 ? "RAID " + number : "level " + number;
  }

  boolean isRedundant() {
    return this == RAID1 || this == RAID5;
  }

  boolean isStriped() {
    return this == RAID0 || this == RAID5;
  }

  /** Returns how many of an array's members it takes to read it. */
  int needs(int members) {
    return this == RAID1 ? 1 : this == RAID5 ? members - 1 : members;
  }
}
