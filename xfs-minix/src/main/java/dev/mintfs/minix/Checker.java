package dev.mintfs.minix;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.xfs.Check;
import dev.mintfs.xfs.Fault.Severity;
import dev.mintfs.xfs.Options;
import java.io.IOException;

/**
 * Checks and repairs a volume in passes, each of which relies on those before: the {@link Census},
 * the bitmaps, the inodes, the tree, the orphans, the link counts and the state.
 *
 * <p>Before a write the state comes first, and only what is in use is read. A pass for which the
 * census leaves nothing to do is not even loaded.
 */
final class Checker {
  static final String SUPERBLOCK = "superblock";

  private final Layers layers;
  private final Superblock superblock;
  private final Findings findings;
  private final Census census;
  private final long now;

  private Checker(Layers layers, Check check, long now) throws IOException {
    this.layers = layers;
    this.now = now;
    superblock = layers.disk.superblock;
    findings = new Findings(check, layers.order);
    if (findings.isBeforeWriting) {
      checkState();
      if (!layers.allocator.isOrderEvident()) {
        Findings.alert(check, "bitmaps");
      }
    }
    census = new Census(layers, findings);
  }

  static void run(Bio bio, Di di, Superblock superblock, Options options, Check check)
      throws IOException {
    try (Layers layers = new Layers(bio, di, superblock, options)) {
      new Checker(layers, check, Inode.seconds(options.now())).run();
    }
  }

  private void run() throws IOException {
    checkSize();
    census.run();
    Triage triage = census.triage();
    String objection = triage == null ? null : triage.objection();
    if (objection != null) {
      findings.doubtGeometry(objection);
    }
    // What lies in zones that cannot be read would all look unused.
    boolean whole = census.isComplete();
    if (!whole) {
      findings.stopRepairing();
    }
    FormerNames formerNames =
        triage != null && findings.isRepairing() ? new FormerNames(layers, census, triage) : null;
    try {
      if (triage != null) {
        clearJunk(triage.junk);
      }
      if (!findings.isBeforeWriting || census.hasUnmarked()) {
        checkBitmaps(whole);
      }
      if (triage != null || census.claims.hasShared()) {
        new InodeCheck(layers, census, findings).run();
      }
      TreeCheck tree = new TreeCheck(layers, census, findings);
      tree.walk(Inode.ROOT, Inode.ROOT, "");
      if (whole) {
        if (triage != null || !tree.reached.containsAll(census.live)) {
          new OrphanCheck(layers, census, tree, findings, formerNames, now).run();
        }
        checkLinkCounts(tree);
      }
    } finally {
      findings.flush();
    }
    if (!findings.isBeforeWriting) {
      layers.allocator.settle();
      checkState();
    }
    findings.progress(2L * layers.inodes.count, 2L * layers.inodes.count);
  }

  /** Writing stays within the drive, so this alone does no harm. */
  private void checkSize() {
    long onDrive = layers.disk.di.sizeInBytes() / superblock.zoneSize();
    if (superblock.zones() > onDrive) {
      String problem =
          "the volume claims " + superblock.zones() + " zones, but the drive holds " + onDrive;
      findings.report(Severity.HARMLESS, "volume-size", SUPERBLOCK, problem, "");
    }
  }

  private void clearJunk(NumberSet junk) throws IOException {
    long end = layers.inodes.count + 1L;
    for (long at = junk.next(1, end, true); at < end; at = junk.next(at + 1, end, true)) {
      Inode free = new Inode((int) at);
      findings.mend(
          "junk-inode",
          "inode " + at,
          "it holds noise",
          "cleared it",
          () -> layers.inodes.store(free, WriteOrder.INODE));
    }
  }

  private void checkBitmaps(boolean whole) throws IOException {
    Allocator allocator = layers.allocator;
    BitmapCheck inodes = new BitmapCheck(allocator, findings, allocator.inodes(), "inode", 0);
    BitmapCheck zones =
        new BitmapCheck(allocator, findings, allocator.zones(), "zone", superblock.zoneOf(0));
    inodes.findUnmarked(census.live);
    inodes.findLost(census.live, allocator.inodes().end - (superblock.mayPadEarly() ? 1 : 0));
    zones.findUnmarked(census.claims.bits);
    if (whole) {
      zones.findLost(census.claims.bits, allocator.zones().end);
    }
  }

  /** A count that is too low has a file freed while it has a name. */
  private void checkLinkCounts(TreeCheck tree) throws IOException {
    long end = layers.inodes.count + 1L;
    int most = layers.disk.version == Version.V1 ? 0xFF : 0xFFFF;
    NumberSet reached = tree.reached;
    for (long at = reached.next(1, end, true); at < end; at = reached.next(at + 1, end, true)) {
      int number = (int) at;
      int links = (int) Math.min(most, tree.links.get(number));
      long stated =
          findings.hasChangedVolume() ? layers.inodes.read(number).links : census.links.get(number);
      if (stated != links) {
        boolean mended =
            findings.attempt(
                () -> {
                  Inode inode = layers.inodes.read(number);
                  inode.links = links;
                  layers.inodes.store(inode, WriteOrder.INODE);
                });
        findings.report(
            stated > links ? Severity.HARMLESS : Severity.BLOCKS_WRITING,
            "link-count",
            "inode " + at,
            "the link count is " + stated + ", not " + links,
            mended ? "corrected it" : "");
      }
    }
  }

  private void checkState() throws IOException {
    int state = superblock.state();
    int errors = layers.disk.version == Version.V3 ? 0 : Superblock.ERRORS;
    boolean tracked = superblock.tracksState() || superblock.isClean();
    boolean flagged = (state & errors) != 0 && (tracked || state == errors);
    boolean faulty = flagged || (tracked && !superblock.isClean());
    boolean mending = findings.isRepairing() && (faulty || findings.hasChangedVolume());
    if (mending) {
      layers.order.barrier();
      layers.order.storeState((state | Superblock.CLEAN) & ~errors);
    }
    if (faulty) {
      findings.report(
          Severity.HARMLESS,
          "dirty",
          SUPERBLOCK,
          flagged ? "the volume is marked as having errors" : "the volume was not unmounted",
          mending ? "marked it as clean" : "");
    }
  }
}
