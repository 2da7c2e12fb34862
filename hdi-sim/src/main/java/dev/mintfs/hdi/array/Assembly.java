package dev.mintfs.hdi.array;

import static dev.mintfs.hdi.array.Superblock.NO_ROLE;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Decides which members to believe, and whether they make an array. Nothing is written.
 *
 * <p>The superblock with the most events is the truth. A member counts if that gives it a role and
 * it is at most one event behind, as a cut in the middle of an update leaves it.
 */
final class Assembly {
  final Superblock newest;
  final Shape shape;

  /** All that were given, believed or not. */
  final List<Member> members = new ArrayList<>();

  /** Those that are believed, by role. */
  final @Nullable Member[] slots;

  final boolean dirty;

  /** Says which members in use have one count of events but two histories; null if none have. */
  final @Nullable String mixture;

  Assembly(List<ArrayMember> found) throws IOException {
    List<Member> sound = new ArrayList<>();
    for (ArrayMember one : found) {
      Member member = new Member(one.disk, one.superblock);
      members.add(member);
      String damage = one.superblock.damage();
      if (damage == null) {
        member.loadBadRuns();
        sound.add(member);
      } else {
        member.objection = "has a damaged superblock: " + damage;
      }
    }
    // Of two with the same count, the one that knows of a loss is the later. Of two copies of a
    // member, the shorter may be cut short.
    sound.sort(
        Comparator.<Member>comparingLong(member -> -member.superblock.events())
            .thenComparingInt(member -> activeIn(member.superblock))
            .thenComparing(member -> !member.superblock.isDirty())
            .thenComparingLong(member -> -member.disk.sizeInBytes()));
    newest = sound.get(0).superblock;
    shape = newest.shape();
    slots = new Member[shape.roles()];
    for (Member member : sound) {
      member.objection = objectionTo(member.superblock);
      if (member.objection == null) {
        slots[newest.roleOf(member.superblock.device())] = member;
      }
    }
    Level level = Level.of(shape.number());
    dirty = newest.isDirty() && (level == null || level.isRedundant());
    mixture = level != null && level.isRedundant() ? mixtureAmong(inUse()) : null;
  }

  List<Member> inUse() {
    List<Member> present = new ArrayList<>();
    for (Member member : slots) {
      if (member != null) {
        present.add(member);
      }
    }
    return present;
  }

  /** Returns the largest of the members' sectors, which is the array's. */
  int sectorSize() {
    int size = Mark.UNIT;
    for (Member member : inUse()) {
      size = Math.max(size, member.disk.sectorSize());
    }
    return size;
  }

  /** Says why the array cannot be read; null if it can. */
  @Nullable String refusal() {
    String lack = unsupported();
    if (lack != null) {
      return title() + " cannot be read: " + lack + " is not supported";
    }
    String conflict = conflict();
    if (conflict != null) {
      return title() + " cannot be read: " + conflict;
    }
    int present = inUse().size();
    if (present < shape.level().needs(shape.roles())) {
      return title() + " cannot be read: " + losses() + "; name the others with the option member";
    }
    lack = misfit();
    return lack == null ? null : title() + " cannot be read: " + lack;
  }

  /** Returns the members that are left out and may be overwritten: no copies, and no strangers. */
  List<Member> stale() {
    List<Member> stale = new ArrayList<>(members);
    stale.removeIf(member -> member.superblock.damage() != null);
    for (Member present : inUse()) {
      stale.removeIf(member -> member.superblock.device() == present.superblock.device());
    }
    return stale;
  }

  String title() {
    return ArrayMember.title(newest);
  }

  /** Says how many members are missing, and why any that was given is. */
  String losses() {
    int missing = shape.roles() - inUse().size();
    List<String> reasons = new ArrayList<>();
    for (Member member : members) {
      if (member.objection != null) {
        reasons.add(member.disk.name() + " " + member.objection);
      }
    }
    return missing
        + " of its "
        + shape.roles()
        + (missing == 1 ? " members is missing" : " members are missing")
        + (reasons.isEmpty() ? "" : " (" + String.join("; ", reasons) + ")");
  }

  private @Nullable String objectionTo(Superblock own) {
    int role = newest.roleOf(own.device());
    if (own.roleOf(own.device()) == NO_ROLE) {
      return "is a spare, or has failed";
    } else if (own.isPartial()) {
      return "was not fully rebuilt";
    } else if (role == NO_ROLE || own.events() < newest.events() - 1) {
      return "is out of date";
    } else if (!own.shape().equals(shape) || own.mark() != newest.mark()) {
      return "disagrees about the array's shape";
    }
    Member holder = slots[role];
    return holder == null ? null : "is a copy of " + holder.disk.name();
  }

  /** Copies of an array may each have been written, and Linux takes its count back when idle. */
  private static @Nullable String mixtureAmong(List<Member> present) {
    Map<Long, Member> byEvents = new HashMap<>();
    for (Member member : present) {
      Member peer = byEvents.putIfAbsent(member.superblock.events(), member);
      if (peer != null && peer.superblock.eventTime() != member.superblock.eventTime()) {
        return "may give wrong bytes, and is only read: "
            + peer.disk.name()
            + " and "
            + member.disk.name()
            + " were last written at different times, so leave out the one that does not belong";
      }
    }
    return null;
  }

  private @Nullable String unsupported() {
    String lack = newest.unsupported();
    for (Member member : inUse()) {
      lack = lack != null ? lack : member.superblock.unsupported();
    }
    return lack != null ? lack : shape.unsupported();
  }

  /** Finds a member that is left out although it may hold the better truth. */
  private @Nullable String conflict() {
    List<Member> present = inUse();
    for (Member member : members) {
      Superblock own = member.superblock;
      if (member.objection == null || own.damage() != null || present.isEmpty()) {
        continue;
      }
      String pair = member.disk.name() + " and " + present.get(0).disk.name();
      if (own.events() == newest.events() && !own.shape().equals(shape)) {
        return pair + " disagree about its shape";
      }
      if (shape.level().needs(shape.roles()) == 1 && wentOnWithout(own, present)) {
        return pair + " were each written without the other; open them one at a time";
      }
    }
    return null;
  }

  /**
   * Returns whether a member has given up all that are in use. It has not if it only left before
   * they came: then its table is full, and their numbers are higher than any in it.
   */
  private static boolean wentOnWithout(Superblock own, List<Member> present) {
    int lowest = Integer.MAX_VALUE;
    for (Member other : present) {
      if (own.roleOf(other.superblock.device()) != NO_ROLE) {
        return false;
      }
      lowest = Math.min(lowest, other.superblock.device());
    }
    boolean replaced = false;
    for (int device = lowest; device < own.devices(); device++) {
      replaced |= own.roleOf(device) != NO_ROLE;
    }
    return own.roleOf(own.device()) != NO_ROLE
        && !own.isPartial()
        && (replaced || activeIn(own) < own.shape().roles());
  }

  /** Says why the members' sizes cannot be put together. */
  private @Nullable String misfit() {
    int size = sectorSize();
    long shortest = Long.MAX_VALUE;
    for (Member member : inUse()) {
      long extent = member.extent();
      boolean ragged = shape.level() == Level.LINEAR && extent % size != 0;
      if (ragged
          || extent < size
          || shape.chunk() % size != 0
          || member.superblock.dataOffset() % member.disk.sectorSize() != 0) {
        return member.disk.name() + " is not laid out in sectors of " + size + " bytes";
      }
      shortest = Math.min(shortest, extent);
    }
    int longer = 0;
    for (Member member : inUse()) {
      longer += member.extent() > shortest ? 1 : 0;
    }
    boolean stated =
        shape.layout() == Shape.ORIGINAL_ZONES || shape.layout() == Shape.ALTERNATE_ZONES;
    return shape.level() == Level.RAID0 && longer > 1 && !stated
        ? "its members differ in size, and it does not say which of the two RAID 0 layouts it has"
        : null;
  }

  Member memberOf(int role) {
    return Objects.requireNonNull(slots[role]);
  }

  private static int activeIn(Superblock superblock) {
    int count = 0;
    for (int device = 0; device < superblock.devices(); device++) {
      count += superblock.roleOf(device) == NO_ROLE ? 0 : 1;
    }
    return count;
  }
}
