package dev.mintfs.hdi.array;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.sector.Sectors;
import dev.mintfs.hdi.sector.Slice;
import java.io.IOException;
import java.util.Comparator;
import java.util.function.DoubleConsumer;

/**
 * Makes a disk the member for a vacant role. It is first marked as a spare, then filled, and gets
 * its role last. So after a cut it is not believed, and can be rebuilt again. The others are
 * written only once it is full, so a rebuild that fails does not put a member out of date that was
 * merely not given.
 */
final class Rebuild {
  private static final int PIECE = 64 << 10;

  /** Far more room than a bitmap takes may lie between it and the data. */
  private static final long MAX_BITMAP = 4 << 20;

  private final Assembly assembly;
  private final Redundancy layout;
  private final Disk target;

  /** The member whose arrangement the new one gets. */
  private final Member model;

  /** Checks that the disk will do. Nothing is written yet. */
  Rebuild(Assembly assembly, Redundancy layout, Disk target) throws IOException {
    this.assembly = assembly;
    this.layout = layout;
    this.target = target;
    model =
        assembly.inUse().stream()
            .min(Comparator.comparingLong(member -> member.superblock.dataOffset()))
            .orElseThrow();
    if (target.isReadOnly()) {
      throw new MintException(
          ErrorCode.EROFS, target.name() + " cannot be written: " + Slice.readOnlyReason(target));
    }
    int size = target.sectorSize();
    if (size > layout.sectorSize
        || (model.superblock.dataOffset() | model.writable().bitmapOffset()) % size != 0) {
      throw new MintException(ErrorCode.EINVAL, target.name() + " has too large sectors");
    }
    long lack = assembly.shape.used() - superblock().dataSize();
    if (superblock().dataSize() <= 0 || lack > 0) {
      throw new MintException(
          ErrorCode.EINVAL,
          target.name() + " is too small; " + model.disk.sizeInBytes() + " bytes would do");
    }
  }

  /** Does the work on a clean array, which stays clean, since none of its bytes change. */
  void run(DoubleConsumer progress) throws IOException {
    Roster roster = layout.roster;
    int role = 0;
    while (roster.get(role) != null) {
      role++;
    }
    Member member = new Member(target, superblock());
    member.objection = "was not fully rebuilt";
    member.store(roster.stampAsSpare(member.writable()));
    assembly.members.removeIf(old -> old.disk.equals(target));
    assembly.members.add(member);
    for (Mark mark : Mark.values()) {
      if (mark != member.superblock.mark()) {
        ArrayMember.erase(target, mark);
      }
    }
    copyBitmap(model.writable(), member.writable());
    new Scrub(layout, assembly.inUse(), progress).fill(role, member);
    target.force();
    member.hasBadSectors = false;
    roster.recordLosses();
    member.store(roster.stamp(member.writable(), false));
    roster.admit(role, member);
  }

  private SuperblockV1 superblock() {
    SuperblockV1 present = model.writable();
    return present.forMember(layout.roster.freeDevice(present), target.sizeInBytes());
  }

  /** Linux reads the bitmap from any one member, even to find that it is out of date. */
  private void copyBitmap(SuperblockV1 from, SuperblockV1 to) throws IOException {
    long offset = from.bitmapOffset();
    long room = offset <= 0 ? -offset : from.dataOffset() - from.position() - offset;
    long length = Math.min(room, MAX_BITMAP);
    for (long done = 0; done < length; done += PIECE) {
      int piece = (int) Math.min(PIECE, length - done);
      target.write(
          (to.position() + offset + done) / target.sectorSize(),
          Sectors.peek(model.disk, from.position() + offset + done, piece));
    }
  }
}
