package dev.mintfs.hdi.floppy;

import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The sectors that an image records, by cylinder, side and number. */
final class Tracks {
  /** By twice the cylinder plus the side. None is empty. */
  final NavigableMap<Integer, NavigableMap<Integer, Sector>> all = new TreeMap<>();

  /** Why the rest of the file could not be read, or null. */
  @Nullable String damage;

  void add(int cylinder, int side, int number, Sector sector) {
    all.computeIfAbsent(2 * cylinder + side, unused -> new TreeMap<>())
        .merge(number, sector, Sector::besides);
  }

  void remove(int cylinder, int side) {
    all.remove(2 * cylinder + side);
  }

  @Nullable Sector get(int cylinder, int side, int number) {
    Map<Integer, Sector> track = all.get(2 * cylinder + side);
    return track == null ? null : track.get(number);
  }

  /** Returns the number that most tracks start with. */
  int usualFirstNumber() {
    Map<Integer, Integer> votes = new HashMap<>();
    all.values().forEach(track -> votes.merge(track.firstKey(), 1, Integer::sum));
    return winner(votes);
  }

  int usualSectorSize() {
    Map<Integer, Integer> votes = new HashMap<>();
    for (Map<Integer, Sector> track : all.values()) {
      track.values().forEach(sector -> votes.merge(sector.size(), 1, Integer::sum));
    }
    return winner(votes);
  }

  /** Returns how many sectors most tracks have in a row, from a number on. */
  int usualLength(int first) {
    Map<Integer, Integer> votes = new HashMap<>();
    for (Map<Integer, Sector> track : all.values()) {
      int length = 0;
      while (track.containsKey(first + length)) {
        length++;
      }
      votes.merge(length, length == 0 ? 0 : 1, Integer::sum);
    }
    return Math.max(1, winner(votes));
  }

  int sides() {
    return all.keySet().stream().anyMatch(key -> key % 2 == 1) ? 2 : 1;
  }

  int cylinders() {
    return all.lastKey() / 2 + 1;
  }

  /** A tie goes to the larger value. */
  private static int winner(Map<Integer, Integer> votes) {
    return votes.entrySet().stream()
        .max(Map.Entry.<Integer, Integer>comparingByValue().thenComparing(Map.Entry::getKey))
        .orElseThrow()
        .getKey();
  }
}
