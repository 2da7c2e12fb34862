package dev.mintfs.cache;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Finds a drive's units by position, and keeps those that cover the same bytes in agreement. Needs
 * the pool's monitor.
 *
 * <p>Units of different sizes may overlap, because one that is held or dirty cannot make way. Each
 * has its own array, and remembers which of its bytes the others know of. Marking passes on just
 * the bytes that differ, so changes to different places through different units all survive.
 */
final class Overlaps {
  /** A unit is listed under each span of 2^15 bytes that it touches: usually one. */
  private static final int SPAN_SHIFT = 15;

  private final Map<Long, List<CacheUnit>> spans = new HashMap<>();

  void add(CacheUnit unit) {
    for (long span = spanOf(unit.offset); span <= spanOf(unit.end() - 1); span++) {
      List<CacheUnit> units = spans.get(span);
      if (units == null) {
        units = new ArrayList<>();
        spans.put(span, units);
      }
      units.add(unit);
    }
  }

  void remove(CacheUnit unit) {
    for (long span = spanOf(unit.offset); span <= spanOf(unit.end() - 1); span++) {
      List<CacheUnit> units = spans.get(span);
      int index = units == null ? -1 : units.indexOf(unit);
      if (units != null && index >= 0) {
        // The last takes its place, which is cheaper than closing the gap.
        units.set(index, units.get(units.size() - 1));
        units.remove(units.size() - 1);
        if (units.isEmpty()) {
          spans.remove(span);
        }
      }
    }
  }

  /** Returns the units that have a byte in the range, in no order. */
  List<CacheUnit> within(long start, long end) {
    List<CacheUnit> found = List.of();
    for (long span = spanOf(start); span <= spanOf(end - 1); span++) {
      List<CacheUnit> units = spans.get(span);
      for (int i = 0; units != null && i < units.size(); i++) {
        CacheUnit unit = units.get(i);
        if (unit.offset < end
            && unit.end() > start
            && spanOf(Math.max(unit.offset, start)) == span) {
          if (found.isEmpty()) {
            found = new ArrayList<>();
          }
          found.add(unit);
        }
      }
    }
    return found;
  }

  List<CacheUnit> all() {
    List<CacheUnit> found = new ArrayList<>();
    for (Map.Entry<Long, List<CacheUnit>> span : spans.entrySet()) {
      for (CacheUnit unit : span.getValue()) {
        if (spanOf(unit.offset) == span.getKey()) {
          found.add(unit);
        }
      }
    }
    return found;
  }

  /** Returns the other units that cover some of this one's bytes. */
  List<CacheUnit> neighboursOf(CacheUnit unit) {
    if (!unit.overlapped) {
      return List.of();
    }
    List<CacheUnit> others = within(unit.offset, unit.end());
    others.remove(unit);
    return others;
  }

  /** Notes that a unit overlaps another from now on. */
  static void startSharing(CacheUnit unit) {
    unit.overlapped = true;
    if (unit.shared == null && unit.hasContents()) {
      unit.shared = unit.bytes.clone();
    }
  }

  /** Gives a unit that was just read the bytes that the cache knows better than the disk. */
  static void overlay(CacheUnit loaded, List<CacheUnit> sources) {
    for (int i = 0; i < sources.size(); i++) {
      CacheUnit source = sources.get(i);
      copy(ByteBuffer.wrap(source.bytes), source.offset, loaded.bytes, loaded.offset);
    }
  }

  /**
   * Passes a unit's changed bytes on to its neighbours, and to those of their waiting changes that
   * are written in the same round as the unit's own.
   */
  static void publish(CacheUnit unit, List<CacheUnit> neighbours, QueuedChange change) {
    byte[] before = unit.shared;
    for (CacheUnit other : neighbours) {
      other.stale = true;
      byte[] known = other.shared;
      if (known == null) {
        continue; // It is loading or blank.
      }
      QueuedChange waiting = other.latest;
      byte[] queued = waiting != null && waiting.level == change.level ? waiting.bytes : known;
      long end = Math.min(unit.end(), other.end());
      for (long at = Math.max(unit.offset, other.offset); at < end; at++) {
        int from = (int) (at - unit.offset);
        if (before == null || before[from] != change.bytes[from]) {
          int to = (int) (at - other.offset);
          other.bytes[to] = change.bytes[from];
          known[to] = change.bytes[from];
          queued[to] = change.bytes[from];
        }
      }
    }
    unit.overlapped = !neighbours.isEmpty();
    unit.shared = unit.overlapped ? change.bytes.clone() : null;
  }

  /** Brings a unit and its waiting changes in line with bytes that went straight to the disk. */
  static void overwrite(CacheUnit unit, ByteBuffer written, long offset) {
    if (unit.hasContents()) {
      copy(written, offset, unit.bytes, unit.offset);
      if (unit.shared != null) {
        copy(written, offset, unit.shared, unit.offset);
      }
      for (QueuedChange change = unit.latest; change != null; change = change.older) {
        copy(written, offset, change.bytes, unit.offset);
      }
    }
  }

  /** Copies the bytes that two ranges of the drive have in common. */
  private static void copy(ByteBuffer from, long fromOffset, byte[] to, long toOffset) {
    long start = Math.max(fromOffset, toOffset);
    long end = Math.min(fromOffset + from.limit(), toOffset + to.length);
    from.get((int) (start - fromOffset), to, (int) (start - toOffset), (int) (end - start));
  }

  private static long spanOf(long offset) {
    return offset >>> SPAN_SHIFT;
  }
}
