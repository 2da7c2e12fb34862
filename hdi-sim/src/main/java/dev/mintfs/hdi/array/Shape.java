package dev.mintfs.hdi.array;

import org.jspecify.annotations.Nullable;

/**
 * What all members of an array agree on.
 *
 * @param number of the level
 * @param layout of RAID 5's parity, or of RAID 0's later zones; 0 where it means nothing
 * @param chunk in bytes
 * @param roles how many members the whole array has
 * @param used the bytes that RAID 1 and 5 use of each member
 */
record Shape(int number, int layout, long chunk, int roles, long used) {
  static final int LEFT_SYMMETRIC = 2;
  static final int ORIGINAL_ZONES = 1;
  static final int ALTERNATE_ZONES = 2;

  /** As many as a superblock can list. */
  static final int MAX_ROLES = 1920;

  /** No member is larger, so that the sum of all cannot overflow. */
  static final long MAX_BYTES = 1L << 51;

  /** Drops what the level does not use, which members need not agree on. */
  static Shape of(int number, int layout, long chunk, int roles, long used) {
    Level level = Level.of(number);
    return new Shape(
        number,
        level == Level.RAID1 || level == Level.LINEAR ? 0 : layout,
        level == Level.RAID1 ? 0 : chunk,
        roles,
        level == Level.RAID0 || level == Level.LINEAR ? 0 : used);
  }

  /** Returns the level, given that it is not {@link #unsupported}. */
  Level level() {
    Level level = Level.of(number);
    if (level == null) {
      throw new IllegalStateException(Level.nameOf(number));
    }
    return level;
  }

  /** Names what we lack to read such an array. */
  @Nullable String unsupported() {
    if (Level.of(number) == null) {
      return "the level " + Level.nameOf(number);
    }
    if (level() != Level.RAID5 || layout == LEFT_SYMMETRIC) {
      return null;
    }
    return "the RAID 5 layout "
        + switch (layout) {
          case 0 -> "left-asymmetric";
          case 1 -> "right-asymmetric";
          case 3 -> "right-symmetric";
          case 4 -> "parity-first";
          case 5 -> "parity-last";
          default -> Integer.toUnsignedString(layout);
        };
  }

  /** Says why no array can have this shape on a member with so many bytes for data. */
  @Nullable String flaw(long dataSize) {
    Level level = Level.of(number);
    if (roles < (level == Level.RAID5 ? 2 : 1) || roles > MAX_ROLES) {
      return "it counts " + Integer.toUnsignedString(roles) + " members";
    }
    if (level == null) {
      return null;
    }
    if (level.isRedundant() && (used <= 0 || used > dataSize)) {
      return "the size in use does not fit the member";
    }
    boolean fits = chunk <= (level == Level.RAID5 ? used : dataSize);
    return fits && (chunk > 0 || !level.isStriped()) ? null : "the chunk size is impossible";
  }

  /** Returns how many bytes of a member hold the array's. */
  long extent(long dataSize) {
    long bytes = level().isRedundant() ? used : dataSize;
    return chunk == 0 ? bytes : bytes - bytes % chunk;
  }
}
