package dev.mintfs.hdi.array;

import dev.mintfs.hdi.Disk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleConsumer;

/**
 * One walk over the members of a RAID 1 or 5, side by side. Only sectors that differ are written,
 * and holes that all members have are skipped, so sparse files stay sparse and cost little.
 */
final class Scrub {
  private static final int WINDOW = 256 << 10;

  /** The most that the windows of all members take together. */
  private static final int MEMORY = 8 << 20;

  /** What is read before the host is asked for holes again, which takes about as long. */
  private static final long STRETCH = 32 << 20;

  private interface Step {
    /** Returns whether there was anything but zeros. */
    boolean take(long position, int length) throws IOException;
  }

  private final Redundancy layout;
  private final Roster roster;
  private final List<Member> members;
  private final DoubleConsumer progress;
  private final int sectorSize;
  private final int window;
  private final ByteBuffer zeros;

  private long mismatched;
  private long unreadable;
  private long lost;

  Scrub(Redundancy layout, List<Member> members, DoubleConsumer progress) {
    this.layout = layout;
    this.members = members;
    this.progress = progress;
    roster = layout.roster;
    sectorSize = layout.sectorSize;
    window = Math.max(sectorSize, Math.min(WINDOW, Integer.highestOneBit(MEMORY / roster.roles())));
    zeros = ByteBuffer.allocate(window);
  }

  /** Compares copies or parity, and if asked rewrites what is wrong or cannot be read. */
  ArrayCheck compare(boolean mend) throws IOException {
    ByteBuffer[] buffers = new ByteBuffer[roster.roles()];
    for (int role = 0; role < buffers.length; role++) {
      buffers[role] = ByteBuffer.allocate(window);
    }
    walk(members, (position, length) -> compare(position, length, buffers, mend));
    return new ArrayCheck(mismatched, unreadable, lost);
  }

  /** Gives a new member the bytes of a vacant role. */
  void fill(int role, Member target) throws IOException {
    ByteBuffer wanted = ByteBuffer.allocate(window);
    ByteBuffer present = ByteBuffer.allocate(window);
    List<Member> all = new ArrayList<>(members);
    all.add(target);
    walk(
        all,
        (position, length) -> {
          layout.readRole(role, position, wanted.limit(length));
          if (!canRead(target, position, present.limit(length)) || !present.equals(wanted)) {
            target.write(position, wanted);
          }
          return !isZero(wanted);
        });
  }

  private void walk(List<Member> all, Step step) throws IOException {
    long end = members.get(0).extent() / sectorSize * sectorSize;
    long chunk = members.get(0).superblock.shape().chunk();
    long blank = 0;
    for (long at = 0; at < end; ) {
      progress.accept((double) at / (double) end);
      long room = Math.min(end - at, chunk == 0 ? window : chunk - at % chunk);
      int length = (int) Math.min(window, room);
      blank = step.take(at, length) ? 0 : blank + length;
      at += length;
      if (blank >= STRETCH && at < end) {
        blank = 0;
        at = Math.max(at, nextData(all, at) / sectorSize * sectorSize);
      }
    }
    progress.accept(1);
  }

  private static long nextData(List<Member> all, long position) throws IOException {
    long next = Long.MAX_VALUE;
    for (Member member : all) {
      Disk disk = member.disk;
      long offset = member.superblock.dataOffset();
      long sector = disk.skipHole((offset + position) / disk.sectorSize());
      next = Math.min(next, sector * disk.sectorSize() - offset);
    }
    return next;
  }

  private boolean compare(long position, int length, ByteBuffer[] rows, boolean mend)
      throws IOException {
    boolean any = false;
    boolean complete = true;
    for (int role = 0; role < rows.length; role++) {
      Member member = roster.get(role);
      rows[role].limit(length);
      if (member != null && !canRead(member, position, rows[role])) {
        if (length > sectorSize) {
          for (int done = 0; done < length; done += sectorSize) {
            compare(position + done, sectorSize, rows, mend);
          }
          return true;
        }
        complete &= standIn(role, member, position, rows[role], mend);
      }
      any |= member != null && !isZero(rows[role]);
    }
    for (int role = 0; any && complete && roster.hasRedundancy() && role < rows.length; role++) {
      Member member = roster.get(role);
      if (member != null && layout.isDerived(role, position)) {
        ByteBuffer right = layout.derive(role, rows);
        long wrong = differingSectors(right, rows[role]);
        mismatched += wrong;
        if (mend && wrong > 0) {
          write(member, position, right);
        }
      }
    }
    return any;
  }

  /** Gets a sector that a member cannot read from the others, and returns whether they had it. */
  private boolean standIn(int role, Member member, long position, ByteBuffer sector, boolean mend)
      throws IOException {
    unreadable++;
    try {
      layout.recover(role, position, sector);
    } catch (IOException e) {
      Redundancy.unlessChange(e);
      lost++;
      return false;
    }
    if (mend) {
      write(member, position, sector);
    }
    return true;
  }

  private void write(Member member, long position, ByteBuffer bytes) throws IOException {
    roster.beginWriting();
    try {
      member.write(position, bytes);
    } catch (IOException e) {
      roster.doubt();
      throw e;
    }
  }

  private static boolean canRead(Member member, long position, ByteBuffer buffer)
      throws IOException {
    try {
      member.read(position, buffer);
      return true;
    } catch (IOException e) {
      Redundancy.unlessChange(e);
      return false;
    }
  }

  private boolean isZero(ByteBuffer bytes) {
    return bytes.equals(zeros.limit(bytes.limit()));
  }

  private long differingSectors(ByteBuffer one, ByteBuffer other) {
    long count = 0;
    for (int at = one.equals(other) ? one.limit() : 0; at < one.limit(); at += sectorSize) {
      count += one.slice(at, sectorSize).equals(other.slice(at, sectorSize)) ? 0 : 1;
    }
    return count;
  }
}
