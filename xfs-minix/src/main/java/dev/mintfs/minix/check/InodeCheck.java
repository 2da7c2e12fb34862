package dev.mintfs.minix.check;

import static dev.mintfs.xfs.Fault.Severity.BLOCKS_REPAIR;
import static dev.mintfs.xfs.Fault.Severity.BLOCKS_WRITING;
import static dev.mintfs.xfs.Fault.Severity.HARMLESS;

import dev.mintfs.minix.directory.Structures;
import dev.mintfs.minix.layout.Inode;
import dev.mintfs.minix.layout.VolumeIo;
import dev.mintfs.minix.layout.WriteOrder;
import dev.mintfs.minix.space.PointerJudge;
import dev.mintfs.minix.space.PointerJudge.Verdict;
import dev.mintfs.parts.CheckLog;
import dev.mintfs.parts.NumberSet;
import dev.mintfs.xfs.Fault.Severity;
import dev.mintfs.xfs.NodeType;
import java.io.IOException;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The pass of a check that corrects types, sizes and pointers, once the bitmaps are right.
 *
 * <p>Nobody can tell whose a shared zone is, so each claim gets its contents. The last keeps the
 * zone itself: by then a table can be corrected in place without ruining another file's data.
 */
final class InodeCheck {
  private final Structures volume;
  private final VolumeIo io;
  private final InodeScan scan;
  private final @Nullable InodeTriage triage;
  private final Claims claims;
  private final FaultLog faults;
  private final PointerJudge pointers;

  /** For the current inode, how many pointers have each fault. */
  private final Map<Verdict, Long> verdicts = new EnumMap<>(Verdict.class);

  /** For the current inode, its claims to each shared zone. */
  private final Map<Long, Long> shared = new HashMap<>();

  InodeCheck(Structures volume, InodeScan scan, FaultLog faults) {
    this.volume = volume;
    this.scan = scan;
    this.faults = faults;
    io = volume.io;
    triage = scan.triage();
    claims = scan.claims;
    pointers = scan.pointers;
  }

  void run() throws IOException {
    NumberSet live = scan.live;
    long end = volume.inodes.count + 1L;
    for (long at = live.next(1, end, true); at < end; at = live.next(at + 1, end, true)) {
      boolean faulty = triage != null && triage.corrected.containsKey((int) at);
      if (faulty || claims.hasShared()) {
        check(volume.inodes.read((int) at), scan.corrected((int) at), faulty);
      }
    }
  }

  private void check(Inode found, Inode inode, boolean faulty) throws IOException {
    verdicts.clear();
    shared.clear();
    if (inode.hasContents()) {
      pointers.start(inode, inode.size);
      volume.map.tree.walk(inode, this::inspect);
    }
    boolean mislaid = found.zones[0] != inode.zones[0];
    boolean mended = false;
    if (faulty || !shared.isEmpty()) {
      mended = faults.attempt(() -> repair(inode));
      if (!mended) {
        faults.stopRepairing();
      }
    }
    if (mislaid) {
      String problem = "its first pointer does not lead to its entries";
      faults.hold(BLOCKS_WRITING, "bad-zones", inode.number, problem, mended ? "set it" : "");
    }
    reportTypeAndSize(found, inode, mended);
    reportPointers(inode.number, mended);
  }

  private long inspect(long zone, long index, int depth) throws IOException {
    Verdict verdict = pointers.judge(zone, index, depth);
    if (verdict != Verdict.SOUND) {
      verdicts.merge(verdict, 1L, Long::sum);
      return 0;
    }
    if (claims.wasShared(zone)) {
      shared.merge(zone, 1L, Long::sum);
    }
    return zone;
  }

  private void repair(Inode inode) throws IOException {
    if (inode.hasContents()) {
      long copies = 0;
      for (Map.Entry<Long, Long> claim : shared.entrySet()) {
        copies += Math.min(claim.getValue(), claims.surplus(claim.getKey()));
      }
      if (copies > 0) {
        volume.allocator.begin(copies);
      }
      pointers.start(inode, inode.size);
      volume.map.tree.rewrite(inode, this::replace);
    }
    volume.inodes.store(inode, WriteOrder.INODE);
    pointers.settle(inode);
    if (triage != null) {
      triage.corrected.remove(inode.number);
    }
  }

  private long replace(long zone, long index, int depth) throws IOException {
    if (pointers.judge(zone, index, depth) != Verdict.SOUND) {
      return 0;
    }
    if (claims.surplus(zone) == 0) {
      return zone;
    }
    long copy = volume.allocator.takeZones(0, 1).start();
    io.blocks.copyBytes(io.offsetOf(zone), io.offsetOf(copy), io.zoneSize);
    claims.withdraw(zone);
    return copy;
  }

  private void reportTypeAndSize(Inode found, Inode inode, boolean mended) {
    int number = inode.number;
    if (found.isOldSymlink() && inode.type() == NodeType.SYMLINK) {
      String problem = "the symbolic link has the type that FreeMiNT no longer reads";
      faults.hold(HARMLESS, "old-symlink", number, problem, mended ? "converted it" : "");
    } else if (found.mode != inode.mode) {
      String problem =
          found.type() == NodeType.SYMLINK
              ? "the symbolic link has no possible target"
              : "mode " + Integer.toOctalString(found.mode) + " is impossible here";
      String remedy = inode.isDirectory() ? "made it a directory" : "made it a regular file";
      faults.hold(BLOCKS_WRITING, "bad-type", number, problem, mended ? remedy : "");
    }
    if (found.size != inode.size) {
      String problem = "a size of " + found.size + " bytes does not go with its zones";
      String remedy = mended ? "set it to " + inode.size : "";
      faults.hold(BLOCKS_WRITING, "bad-size", number, problem, remedy);
    }
  }

  private void reportPointers(int number, boolean mended) {
    String holes = mended ? "made holes of them" : "";
    report(BLOCKS_WRITING, "bad-zones", number, Verdict.OUTSIDE, "outside the data zones", holes);
    report(BLOCKS_WRITING, "bad-zones", number, Verdict.STRAY, "to zones not its own", holes);
    report(BLOCKS_WRITING, "looping-zones", number, Verdict.LOOP, "to zones that it has", holes);
    // A cut leaves pointers to zones that are still marked. Any others are damage.
    boolean leftByCut = !io.superblock.isClean() && triage != null && !triage.trespasses(number);
    report(
        leftByCut ? HARMLESS : BLOCKS_WRITING,
        "excess-zones",
        number,
        Verdict.PAST_END,
        "past the end of the file",
        mended ? "cleared them" : "");
    report(
        BLOCKS_REPAIR, "missing-zones", number, Verdict.MISSING, "beyond the end of the drive", "");
    if (!shared.isEmpty()) {
      String problem = CheckLog.count(shared.size(), "zone") + " claimed more than once";
      String remedy = mended ? "gave each claim its own copy" : "";
      faults.hold(BLOCKS_WRITING, "shared-zones", number, problem, remedy);
    }
  }

  private void report(
      Severity severity, String kind, int number, Verdict verdict, String where, String remedy) {
    long count = verdicts.getOrDefault(verdict, 0L);
    if (count > 0) {
      faults.hold(severity, kind, number, CheckLog.count(count, "pointer") + " " + where, remedy);
    }
  }
}
