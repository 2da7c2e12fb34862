package dev.mintfs.hdi.array;

import java.io.IOException;
import java.nio.ByteBuffer;

/** A layout in which a member's bytes follow from those at the same position on the others. */
abstract class Redundancy implements Layout {
  final Roster roster;
  final int sectorSize;

  Redundancy(Roster roster, int sectorSize) {
    this.roster = roster;
    this.sectorSize = sectorSize;
  }

  /** Works out a role's bytes without its member, or throws. */
  abstract void recover(int role, long position, ByteBuffer buffer) throws IOException;

  /** Returns whether a role's bytes at a position are derived, and give way in a mismatch. */
  abstract boolean isDerived(int role, long position);

  /** Returns what a role should hold, given what the members in use do, by role. */
  abstract ByteBuffer derive(int role, ByteBuffer[] rows);

  /** Reads a role's bytes, from its member if possible. Members may each have their bad sectors. */
  final void readRole(int role, long position, ByteBuffer buffer) throws IOException {
    Member member = roster.get(role);
    IOException failure = null;
    if (member != null) {
      try {
        member.read(position, buffer);
        return;
      } catch (IOException e) {
        failure = unlessChange(e);
      }
    }
    try {
      recover(role, position, buffer);
      return;
    } catch (IOException e) {
      unlessChange(e);
      failure = failure == null ? e : failure;
    }
    int half = buffer.limit() / sectorSize / 2 * sectorSize;
    if (half == 0) {
      throw failure;
    }
    readRole(role, position, buffer.slice(0, half));
    readRole(role, position + half, buffer.slice(half, buffer.limit() - half));
  }

  static IOException unlessChange(IOException failure) throws IOException {
    if (Member.isChange(failure)) {
      throw failure;
    }
    return failure;
  }
}
