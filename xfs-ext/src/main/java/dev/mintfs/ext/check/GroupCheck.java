package dev.mintfs.ext.check;

import dev.mintfs.ext.directory.Structures;
import dev.mintfs.ext.layout.Descriptor;
import dev.mintfs.ext.layout.Field;
import dev.mintfs.ext.layout.Geometry;
import dev.mintfs.ext.layout.Superblock;
import dev.mintfs.ext.layout.VolumeIo;
import dev.mintfs.ext.space.StoredBitmaps;
import dev.mintfs.ext.space.Transactions;
import dev.mintfs.parts.CheckLog;
import dev.mintfs.parts.NumberSet;
import dev.mintfs.xfs.Fault;
import dev.mintfs.xfs.Fault.Severity;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The descriptors, their bitmaps and the counts. All groups with one kind of fault make one. */
final class GroupCheck {
  /**
   * Before a write, so many bitmaps are examined ahead of the tree, which may never be finished.
   */
  private static final int EARLY_BITMAPS = 128;

  private final Structures volume;
  private final VolumeIo io;
  private final Geometry geometry;
  private final FaultLog faults;
  private final Transactions transactions;
  private final Map<String, Finding> findings = new LinkedHashMap<>();
  private final BitSet wrongGroups = new BitSet();

  /** One kind of fault in one kind of place. */
  private static final class Finding {
    final Fault first;
    long more;
    Severity severity;

    Finding(Fault first) {
      this.first = first;
      severity = first.severity();
    }
  }

  GroupCheck(Structures volume, FaultLog faults, Transactions transactions) {
    this.volume = volume;
    this.faults = faults;
    this.transactions = transactions;
    io = volume.io;
    geometry = io.geometry;
  }

  /** Returns whether all bitmaps and tables lie where they can. */
  boolean checkDescriptors() throws IOException {
    int early = faults.isBeforeWriting() ? EARLY_BITMAPS : 0;
    for (int group = 0; group < geometry.groups; group++) {
      Descriptor descriptor = volume.groups.read(group);
      if (!descriptor.hasPossiblePlaces()) {
        faults.grave("descriptor", "group " + group, descriptor.problem());
        return false;
      }
      if (descriptor.hasBadChecksum()) {
        faults.suspectDamage();
      }
      for (StoredBitmaps bitmaps : early > 0 ? bothBitmaps() : List.<StoredBitmaps>of()) {
        if (!bitmaps.isImplied(descriptor)) {
          early--;
          if (bitmaps.doubt(descriptor, bitmaps.read(descriptor)) != null) {
            faults.suspectDamage();
          }
        }
      }
    }
    long overlap = volume.allocator.zones().overlap();
    if (overlap >= 0) {
      faults.grave("descriptor", "block " + overlap, "two of the volume's tables lie there");
    }
    return overlap < 0;
  }

  void checkBitmaps(Claims claims) throws IOException {
    long freeBlocks = 0;
    long freeInodes = 0;
    for (int group = 0; group < geometry.groups; group++) {
      Descriptor stated = volume.groups.read(group);
      Descriptor right = volume.groups.read(group);
      for (StoredBitmaps bitmaps : bothBitmaps()) {
        // What is not in use cannot be harmed by a write.
        if (!faults.isBeforeWriting()
            || stated.hasBadChecksum()
            || hasClaims(claims, bitmaps, group)) {
          right.set(
              bitmaps.freeCount, checkBitmap(stated, bitmaps, expected(claims, bitmaps, group)));
        }
      }
      checkInodeCounts(stated, right, claims);
      // If the right counts make the checksum right, they were all that was wrong.
      if (stated.hasBadChecksum() && right.hasBadChecksum()) {
        faults.grave("checksum", "group " + group, stated.problem());
      } else if (stated.hasBadChecksum()) {
        note(group, "counts", "descriptors", "a wrong count", Severity.BLOCKS_WRITING);
      }
      freeBlocks += right.get(Descriptor.FREE_BLOCKS) << geometry.clusterShift;
      freeInodes += right.get(Descriptor.FREE_INODES);
    }
    for (Finding finding : findings.values()) {
      Fault first = finding.first;
      // Whatever damage has hidden looks unused.
      if (finding.severity != Severity.HARMLESS || !faults.hasGraveFault()) {
        String more =
            finding.more == 0
                ? ""
                : ", and likewise in " + CheckLog.count(finding.more, "more group");
        faults.mendable(
            FaultLog.Stage.BITMAPS,
            new Fault(
                first.kind(),
                first.place(),
                first.problem() + more,
                first.repair(),
                finding.severity),
            () -> rewrite(claims));
      }
    }
    checkTotal("block", Superblock.FREE_BLOCKS, freeBlocks);
    checkTotal("inode", Superblock.FREE_INODES, freeInodes);
  }

  /** Returns how many bits should be free. */
  private int checkBitmap(Descriptor descriptor, StoredBitmaps bitmaps, ByteBuffer expected)
      throws IOException {
    int group = descriptor.group;
    String noun = bitmaps.ofBlocks ? "block" : "inode";
    String place = noun + " bitmap";
    ByteBuffer stored = bitmaps.read(descriptor);
    int limit = bitmaps.limit(group);
    int free = bitmaps.countFree(group, expected);
    long stated = descriptor.get(bitmaps.freeCount);
    Severity severity =
        bitmaps.doubt(descriptor, stored) == null ? Severity.HARMLESS : Severity.BLOCKS_WRITING;
    if (stored.equals(expected)) {
      if (bitmaps.hasBadChecksum(descriptor, stored)) {
        note(group, "checksum", place, "a bad checksum", severity);
      } else if (stated != free) {
        note(
            group,
            "counts",
            place,
            stated + " " + noun + "s counted as free, not " + free,
            severity);
      }
      return free;
    }
    ByteBuffer both = io.newBlock();
    for (int at = 0; at < io.blockSize; at += Long.BYTES) {
      both.putLong(at, stored.getLong(at) & expected.getLong(at));
    }
    int common = StoredBitmaps.count(both, 0, limit);
    int unmarked = limit - free - common;
    int lost = StoredBitmaps.count(stored, 0, limit) - common;
    int padding = io.blockSize * Byte.SIZE - limit;
    boolean padded = StoredBitmaps.count(stored, limit, limit + padding) == padding;
    if (unmarked > 0) {
      String problem = CheckLog.count(unmarked, noun) + " in use but marked as free";
      note(group, "unmarked-" + noun + "s", place, problem, Severity.BLOCKS_WRITING);
    }
    if (lost > 0) {
      String problem = CheckLog.count(lost, noun) + " unused but marked as used";
      note(group, "lost-" + noun + "s", place, problem, severity);
    }
    if (!padded) {
      note(group, "padding", place, "clear bits past the end", severity);
    }
    // The padding says where the volume ends. If the count agrees with it, the superblock is wrong.
    if (bitmaps.ofBlocks && group == geometry.groups - 1 && !io.hasChecksums && unmarked == 0) {
      boolean endsEarlier = lost > 0 && StoredBitmaps.count(stored, limit - lost, limit) == lost;
      if ((endsEarlier || !padded)
          && !io.wasCut
          && stated == limit + padding - StoredBitmaps.count(stored, 0, limit + padding)) {
        faults.grave("geometry", Superblock.PLACE, "the last bitmap has the volume end elsewhere");
      }
    }
    return free;
  }

  private void checkInodeCounts(Descriptor stated, Descriptor right, Claims claims) {
    int group = stated.group;
    countInodes(right, claims);
    if (right.get(Descriptor.UNUSED_INODES) != stated.get(Descriptor.UNUSED_INODES)) {
      note(
          group,
          "counts",
          "inode table",
          "inodes in use counted as never used",
          Severity.BLOCKS_WRITING);
    }
    if (right.get(Descriptor.DIRECTORIES) != stated.get(Descriptor.DIRECTORIES)
        && !faults.isBeforeWriting()) {
      note(group, "counts", "descriptors", "a wrong count of directories", Severity.HARMLESS);
    }
  }

  private void countInodes(Descriptor descriptor, Claims claims) {
    long first = (long) descriptor.group * geometry.inodesPerGroup;
    long end = first + geometry.inodesPerGroup;
    long unused = descriptor.get(Descriptor.UNUSED_INODES);
    descriptor.set(Descriptor.DIRECTORIES, claims.directories[descriptor.group]);
    if (io.hasGroupChecksums) {
      long used = Math.max(first, end - unused);
      for (long at; (at = claims.inodes.next(used, end, true)) < end; ) {
        used = claims.inodes.next(at, end, false);
      }
      descriptor.set(Descriptor.UNUSED_INODES, end - used);
    }
  }

  private void checkTotal(String noun, Field field, long free) {
    long stated = io.superblock.get(field);
    if (stated != free && !faults.isBeforeWriting() && !faults.hasGraveFault()) {
      faults.inSuperblock(
          "counts", stated + " " + noun + "s counted as free, not " + free, "corrected it");
    }
  }

  private void note(int group, String kind, String place, String problem, Severity severity) {
    wrongGroups.set(group);
    Finding finding = findings.get(kind + place);
    if (finding == null) {
      Fault fault =
          new Fault(kind, place, problem + " in group " + group, "corrected it", severity);
      findings.put(kind + place, new Finding(fault));
    } else {
      finding.more++;
      finding.severity = severity == Severity.HARMLESS ? finding.severity : severity;
    }
  }

  /** Mends all wrong groups, when it is first called. */
  private void rewrite(Claims claims) throws IOException {
    for (int group; (group = wrongGroups.nextSetBit(0)) >= 0; wrongGroups.clear(group)) {
      Descriptor descriptor = volume.groups.read(group);
      transactions.apply(
          () -> {
            for (StoredBitmaps bitmaps : bothBitmaps()) {
              ByteBuffer expected = expected(claims, bitmaps, descriptor.group);
              if (bitmaps.isImplied(descriptor) && !hasClaims(claims, bitmaps, descriptor.group)) {
                descriptor.set(bitmaps.freeCount, bitmaps.countFree(descriptor.group, expected));
              } else {
                bitmaps.write(descriptor, expected);
              }
            }
            countInodes(descriptor, claims);
            volume.groups.store(descriptor);
          });
    }
    volume.allocator.recount();
  }

  private static boolean hasClaims(Claims claims, StoredBitmaps bitmaps, int group) {
    long first = (long) group * bitmaps.groupSize;
    long end = first + bitmaps.limit(group);
    return (bitmaps.ofBlocks ? claims.clusters : claims.inodes).next(first, end, true) < end;
  }

  private static ByteBuffer expected(Claims claims, StoredBitmaps bitmaps, int group) {
    NumberSet used = bitmaps.ofBlocks ? claims.clusters : claims.inodes;
    ByteBuffer bitmap = bitmaps.unused(group);
    long first = (long) group * bitmaps.groupSize;
    long end = first + bitmaps.limit(group);
    for (long from = used.next(first, end, true); from < end; ) {
      long to = used.next(from, end, false);
      StoredBitmaps.set(bitmap, (int) (from - first), (int) (to - first));
      from = used.next(to, end, true);
    }
    return bitmap;
  }

  private List<StoredBitmaps> bothBitmaps() throws IOException {
    return List.of(volume.allocator.blockBitmaps(), volume.allocator.inodeBitmaps());
  }
}
