package dev.mintfs.fat.check;

import dev.mintfs.xfs.Fault;
import java.util.Locale;

/** What a check can find. Scripts know these by {@link #id}. */
enum FaultKind {
  NO_FAT,
  GEOMETRY,
  BOOT_SECTOR,
  BOOT_FIELD,
  BACKUP_BOOT_SECTOR,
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
  JUNK_ENTRIES,
  ENTRIES_AFTER_END,
  INVALID_NAME,
  DUPLICATE_NAME,
  STRAY_LONG_NAME;

  String id() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** Returns how grave such a fault usually is. */
  Fault.Severity severity() {
    return switch (this) {
      case NO_FAT, GEOMETRY -> Fault.Severity.BLOCKS_REPAIR;
      case BOOT_SECTOR, JUNK_ENTRIES, BAD_DIRECTORY -> Fault.Severity.BLOCKS_WRITING;
      default -> costsData() ? Fault.Severity.BLOCKS_WRITING : Fault.Severity.HARMLESS;
    };
  }

  /** Returns whether the fault keeps data from being read. */
  boolean costsData() {
    return this == BROKEN_CHAIN
        || this == LOOPING_CHAIN
        || this == SHARED_CLUSTERS
        || this == WRONG_SIZE;
  }
}
