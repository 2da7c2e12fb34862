package dev.mintfs.minix.check;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.minix.directory.Structures;
import dev.mintfs.minix.layout.Inode;
import dev.mintfs.minix.layout.Superblock;
import dev.mintfs.minix.layout.Version;
import dev.mintfs.minix.layout.WriteOrder;
import dev.mintfs.minix.space.Allocator;
import dev.mintfs.parts.Bitmap;
import dev.mintfs.parts.BitmapCheck;
import dev.mintfs.parts.CheckLog;
import dev.mintfs.parts.NumberSet;
import dev.mintfs.parts.Run;
import dev.mintfs.xfs.Check;
import dev.mintfs.xfs.Fault.Severity;
import dev.mintfs.xfs.Options;
import java.io.IOException;

/**
 * Checks and repairs a volume in passes, each of which relies on those before: the {@link
 * InodeScan}, the bitmaps, the inodes, the tree, the orphans, the link counts and the state.
 *
 * <p>Before a write the state comes first, and only what is in use is read. A pass for which the
 * census leaves nothing to do is not even loaded.
 */
public final class Checker {

  private final Structures volume;
  private final Superblock superblock;
  private final FaultLog faults;
  private final InodeScan scan;
  private final long now;

  private Checker(Structures volume, Check check, long now) throws IOException {
    this.volume = volume;
    this.now = now;
    superblock = volume.io.superblock;
    faults = new FaultLog(check, volume.state);
    if (faults.isBeforeWriting()) {
      checkState();
      if (!volume.allocator.isOrderEvident()) {
        check.suspectDamage();
      }
    }
    scan = new InodeScan(volume, faults);
  }

  public static void run(Bio bio, Di di, Superblock superblock, Options options, Check check)
      throws IOException {
    try (Structures volume = new Structures(bio, di, superblock, options)) {
      new Checker(volume, check, Inode.seconds(options.now())).run();
    }
  }

  private void run() throws IOException {
    checkSize();
    scan.run();
    InodeTriage triage = scan.triage();
    String objection = triage == null ? null : triage.objection();
    if (objection != null) {
      faults.doubtGeometry(objection);
    }
    // What lies in zones that cannot be read would all look unused.
    boolean whole = scan.isComplete();
    if (!whole) {
      faults.stopRepairing();
    }
    FormerNames formerNames =
        triage != null && faults.isRepairing() ? new FormerNames(volume, scan, triage) : null;
    try {
      if (triage != null) {
        clearJunk(triage.junk);
      }
      if (!faults.isBeforeWriting() || scan.hasUnmarked()) {
        checkBitmaps(whole);
      }
      if (triage != null || scan.claims.hasShared()) {
        new InodeCheck(volume, scan, faults).run();
      }
      TreeCheck tree = new TreeCheck(volume, scan, faults);
      tree.walk(Inode.ROOT, Inode.ROOT, "");
      if (whole) {
        if (triage != null || !tree.reached.containsAll(scan.live)) {
          new OrphanCheck(volume, scan, tree, faults, formerNames, now).run();
        }
        checkLinkCounts(tree);
      }
    } finally {
      faults.flush();
    }
    if (!faults.isBeforeWriting()) {
      volume.allocator.settle();
      checkState();
    }
    faults.progress(2L * volume.inodes.count, 2L * volume.inodes.count);
  }

  /** Writing stays within the drive, so this alone does no harm. */
  private void checkSize() {
    long onDrive = volume.io.di.sizeInBytes() / superblock.zoneSize();
    if (superblock.zones() > onDrive) {
      String problem =
          "the volume claims " + superblock.zones() + " zones, but the drive holds " + onDrive;
      faults.report(Severity.HARMLESS, "volume-size", Superblock.PLACE, problem, "");
    }
  }

  private void clearJunk(NumberSet junk) throws IOException {
    long end = volume.inodes.count + 1L;
    for (long at = junk.next(1, end, true); at < end; at = junk.next(at + 1, end, true)) {
      Inode free = new Inode((int) at);
      faults.mend(
          Severity.BLOCKS_WRITING,
          "junk-inode",
          "inode " + at,
          "it holds noise",
          "cleared it",
          () -> volume.inodes.store(free, WriteOrder.INODE));
    }
  }

  private void checkBitmaps(boolean whole) throws IOException {
    Allocator allocator = volume.allocator;
    BitmapCheck inodes = new BitmapCheck(faults, allocator.inodes(), "inode", 0);
    BitmapCheck zones = new BitmapCheck(faults, allocator.zones(), "zone", superblock.zoneOf(0));
    checkReservedBit(allocator.inodes(), "inode");
    inodes.findUnmarked(scan.live);
    inodes.findLost(scan.live, allocator.inodes().end() - (superblock.mayPadEarly() ? 1 : 0));
    checkReservedBit(allocator.zones(), "zone");
    zones.findUnmarked(scan.claims.bits);
    if (whole) {
      zones.findLost(scan.claims.bits, allocator.zones().end());
    }
  }

  private void checkReservedBit(Bitmap bitmap, String noun) throws IOException {
    if (!bitmap.isSet(0)) {
      CheckLog.Repair set = () -> bitmap.fill(new Run(0, 1), true);
      faults.mend(
          Severity.HARMLESS, "reserved-bit", noun + " bitmap", "bit 0 is clear", "set it", set);
    }
  }

  /** A count that is too low has a file freed while it has a name. */
  private void checkLinkCounts(TreeCheck tree) throws IOException {
    long end = volume.inodes.count + 1L;
    int most = volume.io.version == Version.V1 ? 0xFF : 0xFFFF;
    NumberSet reached = tree.reached;
    for (long at = reached.next(1, end, true); at < end; at = reached.next(at + 1, end, true)) {
      int number = (int) at;
      int links = (int) Math.min(most, tree.links.get(number));
      long stated =
          faults.hasChangedVolume() ? volume.inodes.read(number).links : scan.links.get(number);
      if (stated != links) {
        faults.mend(
            stated > links ? Severity.HARMLESS : Severity.BLOCKS_WRITING,
            "link-count",
            "inode " + at,
            "the link count is " + stated + ", not " + links,
            "corrected it",
            () -> {
              Inode inode = volume.inodes.read(number);
              inode.links = links;
              volume.inodes.store(inode, WriteOrder.INODE);
            });
      }
    }
  }

  private void checkState() throws IOException {
    int state = superblock.state();
    int errors = volume.io.version == Version.V3 ? 0 : Superblock.ERRORS;
    boolean tracked = superblock.tracksState() || superblock.isClean();
    boolean flagged = (state & errors) != 0 && (tracked || state == errors);
    boolean faulty = flagged || (tracked && !superblock.isClean());
    boolean mending = faults.isRepairing() && (faulty || faults.hasChangedVolume());
    if (mending) {
      volume.io.barrier();
      volume.state.store((state | Superblock.CLEAN) & ~errors);
    }
    if (faulty) {
      faults.report(
          Severity.HARMLESS,
          "dirty",
          Superblock.PLACE,
          flagged ? "the volume is marked as having errors" : "the volume was not unmounted",
          mending ? "marked it as clean" : "");
    }
  }
}
