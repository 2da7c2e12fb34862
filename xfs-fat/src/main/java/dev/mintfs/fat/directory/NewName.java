package dev.mintfs.fat.directory;

/**
 * A name that is ready to be stored.
 *
 * @param listed how listings will show it
 * @param longName what its long-name slots hold; empty if it needs none
 * @param shortName the eleven bytes of its entry
 * @param caseFlags the case in which those are shown
 * @param key what it is looked up by
 * @param aliasKey what its 8.3 name is looked up by
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared or printed.
public record NewName(
    String listed, String longName, byte[] shortName, int caseFlags, String key, String aliasKey) {
  /** Returns how many slots it takes. */
  int slots() {
    return LongName.slotsFor(longName.length()) + 1;
  }
}
