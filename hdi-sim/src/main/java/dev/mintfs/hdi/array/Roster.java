package dev.mintfs.hdi.array;

import static dev.mintfs.hdi.array.Superblock.NO_ROLE;

import java.io.IOException;
import java.time.Instant;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The members in use, and the state that their superblocks record. Changes need the array's write
 * lock.
 *
 * <ol>
 *   <li>The dirty marker is forced to all members before the first write, and is cleared only after
 *       all writes are forced.
 *   <li>Each update adds one event, and starts only when all members have the last. So a cut never
 *       leaves one more than one behind. An event has the same time on all members.
 *   <li>A loss is recorded before the call that met it returns.
 * </ol>
 *
 * <p>A write-intent bitmap is left alone. Its own count of events then falls behind, by which Linux
 * knows not to rely on it.
 */
final class Roster {
  /** Linux believes a member that is one event behind, and a cut may have left it one ahead. */
  private static final int EVENTS_FOR_A_LOSS = 3;

  /** A call on one member. */
  interface Call {
    void on(int role, Member member) throws IOException;
  }

  private final Assembly assembly;
  private final @Nullable Member[] slots;
  private final Level level;
  private final int devices;
  private long events;
  private long eventTime;

  /** Whether this has marked the members as dirty. */
  private boolean writing;

  /** Whether copies or parity may be wrong somewhere, after a cut or a failed write. */
  private boolean inDoubt;

  /** The updates that are yet to reach all members. */
  private int owed;

  Roster(Assembly assembly) {
    this.assembly = assembly;
    slots = assembly.slots;
    level = assembly.shape.level();
    devices = Math.max(assembly.newest.devices(), slots.length);
    events = assembly.newest.events();
    eventTime = assembly.newest.eventTime();
    inDoubt = assembly.dirty;
    owed = isDegraded() ? EVENTS_FOR_A_LOSS : 0;
  }

  int roles() {
    return slots.length;
  }

  @Nullable Member get(int role) {
    return slots[role];
  }

  boolean isDegraded() {
    return assembly.inUse().size() < slots.length;
  }

  /** Returns whether any member could be done without. */
  boolean hasRedundancy() {
    return assembly.inUse().size() > level.needs(slots.length);
  }

  boolean isWriting() {
    return writing;
  }

  boolean isInDoubt() {
    return inDoubt;
  }

  /** Notes that copies and parity have been made right. */
  void endDoubt() {
    inDoubt = false;
  }

  /** Notes that a member has missed a write, and is still believed. */
  void doubt() {
    inDoubt = level.isRedundant();
  }

  void beginWriting() throws IOException {
    if (level.isRedundant() && (!writing || owed > 0)) {
      writing = true;
      publish(true);
    }
  }

  /** Forces all writes, and then marks the members as clean if they are. */
  void endWriting() throws IOException {
    onEach((role, member) -> member.disk.force());
    if (writing && !inDoubt) {
      publish(false);
      writing = false;
    }
  }

  /** Makes a call on every member. Those that fail are given up, if the rest suffice. */
  void onEach(Call call) throws IOException {
    Map<Integer, IOException> failures = attempt(call);
    if (!failures.isEmpty()) {
      try {
        giveUp(failures);
      } catch (IOException e) {
        inDoubt |= writing && assembly.inUse().size() > 1;
        throw e;
      }
    }
    if (writing && owed > 0) {
      publish(true);
    }
  }

  /** Returns a free device number; if possible one that no lost member could come back with. */
  int freeDevice(SuperblockV1 present) {
    int[] roles = table();
    int free = NO_ROLE;
    for (int device = 0; device < roles.length; device++) {
      if (roles[device] == NO_ROLE) {
        free = device;
        if (present.isUnused(device)) {
          break;
        }
      }
    }
    return free;
  }

  /** Returns a superblock with the present state. */
  SuperblockV1 stamp(SuperblockV1 superblock, boolean dirty) {
    return superblock.updated(events, eventTime, dirty, table());
  }

  /** Returns a superblock without events, whose table therefore outvotes no member. */
  SuperblockV1 stampAsSpare(SuperblockV1 superblock) {
    return superblock.updated(0, eventTime, false, table());
  }

  /** Tells the members of a clean array which others are missing. */
  void recordLosses() throws IOException {
    publish(false);
  }

  /** Takes a member into use, whose data is complete and forced, in a clean array. */
  void admit(int role, Member member) throws IOException {
    member.objection = null;
    slots[role] = member;
    publish(false);
  }

  private void publish(boolean dirty) throws IOException {
    for (owed = Math.max(owed, 1); owed > 0; ) {
      boolean inStep = true;
      for (Member member : assembly.inUse()) {
        inStep &= member.superblock.events() == events;
      }
      if (inStep) {
        events++;
        eventTime = Instant.now().getEpochSecond();
      }
      Map<Integer, IOException> failures =
          attempt((role, member) -> member.store(stamp(member.writable(), dirty)));
      if (!failures.isEmpty()) {
        giveUp(failures);
      } else if (inStep) {
        owed--;
      }
    }
  }

  private Map<Integer, IOException> attempt(Call call) {
    Map<Integer, IOException> failures = new LinkedHashMap<>();
    for (int role = 0; role < slots.length; role++) {
      Member member = slots[role];
      try {
        if (member != null) {
          call.on(role, member);
        }
      } catch (IOException e) {
        failures.put(role, e);
      }
    }
    return failures;
  }

  /** Drops the members that failed, or else keeps all of them and throws. */
  private void giveUp(Map<Integer, IOException> failures) throws IOException {
    IOException first = failures.values().iterator().next();
    boolean enough = assembly.inUse().size() - failures.size() >= level.needs(slots.length);
    if (!enough || inDoubt || !writing || isFullHost(first)) {
      throw first;
    }
    failures.forEach(
        (role, failure) -> {
          assembly.memberOf(role).objection = "has failed: " + failure.getMessage();
          slots[role] = null;
        });
    owed = EVENTS_FOR_A_LOSS;
  }

  /** Sparse members on a full host would fail one after the other, with nothing wrong with them. */
  private static boolean isFullHost(IOException failure) {
    String message = String.valueOf(failure.getMessage());
    return message.contains("No space left on device") || message.contains("quota exceeded");
  }

  private int[] table() {
    int[] roles = new int[devices];
    Arrays.fill(roles, NO_ROLE);
    for (int role = 0; role < slots.length; role++) {
      Member member = slots[role];
      if (member != null) {
        roles[member.superblock.device()] = role;
      }
    }
    return roles;
  }
}
