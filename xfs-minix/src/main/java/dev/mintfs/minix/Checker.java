package dev.mintfs.minix;

import dev.mintfs.xfs.Check;
import java.io.IOException;

/**
 * Checks and repairs a volume in passes, each of which relies on those before: the {@link Census},
 * the bitmaps, the inodes, the tree, the orphans, the link counts and the state.
 */
final class Checker {
  private static final String SUPERBLOCK = "superblock";

  private final Layers layers;
  private final Superblock superblock;
  private final Check check;
  private final Findings findings;
  private final long now;

  Checker(Layers layers, Check check, long now) {
    this.layers = layers;
    this.check = check;
    this.now = now;
    superblock = layers.disk.superblock;
    findings = new Findings(check, layers.order);
  }

  void run() throws IOException {
    checkSize();
    Census census = new Census(layers, check);
    // What lies in zones that cannot be read would all look unused.
    boolean whole = census.isComplete() && superblock.mappedZones() == superblock.zones();
    if (!whole) {
      findings.stopRepairing();
    }
    try {
      checkBitmaps(census, whole);
      new InodeCheck(layers, census, findings).run();
      TreeCheck tree = new TreeCheck(layers, census, findings);
      tree.walk(Inode.ROOT, Inode.ROOT, "");
      if (whole) {
        new OrphanCheck(layers, census, tree, findings, now).run();
        checkLinkCounts(tree);
      }
    } finally {
      findings.flush();
    }
    layers.allocator.settle();
    checkState();
    check.progress(2L * layers.inodes.count, 2L * layers.inodes.count);
  }

  private void checkSize() {
    long onDrive = layers.disk.di.sizeInBytes() / superblock.zoneSize();
    String claim = "the volume claims " + superblock.zones() + " zones, but ";
    if (superblock.zones() > onDrive) {
      findings.report("volume-size", SUPERBLOCK, claim + "the drive holds " + onDrive, "");
    } else if (superblock.zones() > superblock.mappedZones()) {
      findings.report(
          "volume-size", SUPERBLOCK, claim + "its bitmap covers " + superblock.mappedZones(), "");
    }
  }

  private void checkBitmaps(Census census, boolean whole) throws IOException {
    Allocator allocator = layers.allocator;
    BitmapCheck inodes = new BitmapCheck(allocator, findings, allocator.inodes(), "inode", 0);
    BitmapCheck zones =
        new BitmapCheck(allocator, findings, allocator.zones(), "zone", superblock.zoneOf(0));
    inodes.findUnmarked(census.live);
    // The formatters of early Linux and ELKS start the padding one bit early.
    boolean earlyPadding = superblock.magic() == Superblock.V1_14;
    inodes.findLost(census.live, allocator.inodes().end - (earlyPadding ? 1 : 0));
    zones.findUnmarked(census.claimed);
    if (whole) {
      zones.findLost(census.claimed, allocator.zones().end);
    }
  }

  private void checkLinkCounts(TreeCheck tree) throws IOException {
    long end = layers.inodes.count + 1L;
    int most = layers.disk.version == Version.V1 ? 0xFF : 0xFFFF;
    NumberSet reached = tree.reached;
    for (long at = reached.next(1, end, true); at < end; at = reached.next(at + 1, end, true)) {
      Inode inode = layers.inodes.read((int) at);
      int links = (int) Math.min(most, tree.links.get(inode.number));
      if (inode.links != links) {
        findings.mend(
            "link-count",
            "inode " + at,
            "the link count is " + inode.links + ", not " + links,
            "corrected it",
            () -> {
              inode.links = links;
              layers.inodes.store(inode, WriteOrder.INODE);
            });
      }
    }
  }

  private void checkState() throws IOException {
    int state = superblock.state();
    int errors = layers.disk.version == Version.V3 ? 0 : Superblock.ERRORS;
    boolean tracked = superblock.tracksState() || (state & Superblock.CLEAN) != 0;
    boolean flagged = (state & errors) != 0 && (tracked || state == errors);
    boolean faulty = flagged || (tracked && (state & Superblock.CLEAN) == 0);
    boolean mending = findings.isRepairing() && (faulty || findings.hasChangedVolume());
    if (mending) {
      layers.order.barrier();
      layers.order.storeState((state | Superblock.CLEAN) & ~errors);
    }
    if (faulty) {
      findings.report(
          "dirty",
          SUPERBLOCK,
          flagged ? "the volume is marked as having errors" : "the volume was not unmounted",
          mending ? "marked it as clean" : "");
    }
  }
}
