package dev.mintfs.fat;

import java.util.Locale;

/** What a check can find. Scripts know these by {@link #id}. */
enum FaultKind {
  TRUNCATED_VOLUME,
  MISSING_DATA,
  FAT_COPIES,
  FAT_HEADER,
  DIRTY,
  INFO_SECTOR,
  FREE_COUNT,
  LABEL,
  BROKEN_CHAIN,
  LOOPING_CHAIN,
  SHARED_CLUSTERS,
  CHAIN_TOO_LONG,
  WRONG_SIZE,
  LOST_CLUSTERS,
  BAD_DIRECTORY,
  DOT_ENTRIES,
  ENTRIES_AFTER_END,
  INVALID_NAME,
  DUPLICATE_NAME,
  STRAY_LONG_NAME;

  String id() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** Returns whether the fault keeps data from being read. */
  boolean costsData() {
    return this == BROKEN_CHAIN
        || this == LOOPING_CHAIN
        || this == SHARED_CLUSTERS
        || this == WRONG_SIZE;
  }
}
