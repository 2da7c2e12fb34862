package dev.mintfs.minix;

import dev.mintfs.xfs.NodeType;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.EnumMap;
import java.util.Map;

/**
 * The pass of a check that corrects types, sizes and pointers, once the bitmaps are right.
 *
 * <p>Nobody can tell whose a shared zone is, so each claimant gets its contents. The first keeps a
 * shared data zone. A shared table is copied for all, because correcting its pointers in place
 * would ruin it for a file whose data it really is.
 */
final class InodeCheck {
  private final Layers layers;
  private final Disk disk;
  private final Census census;
  private final Findings findings;
  private final Sieve sieve;

  /** The bits of the shared zones that a file has kept. */
  private final NumberSet kept;

  /** For the current inode, how many pointers have each fault, and how many are shared. */
  private final Map<Sieve.Verdict, Long> verdicts = new EnumMap<>(Sieve.Verdict.class);

  private long sharedZones;

  InodeCheck(Layers layers, Census census, Findings findings) {
    this.layers = layers;
    this.census = census;
    this.findings = findings;
    disk = layers.disk;
    sieve = new Sieve(disk);
    kept = new NumberSet(disk.presentZones + 1);
  }

  void run() throws IOException {
    NumberSet suspects = census.hasSharedZones() ? census.live : census.faulty;
    long end = layers.inodes.count + 1L;
    for (long at = suspects.next(1, end, true); at < end; at = suspects.next(at + 1, end, true)) {
      check(layers.inodes.read((int) at), census.corrected((int) at));
    }
    if (findings.isRepairing()) {
      releaseAbandoned();
    }
  }

  private void check(Inode found, Inode inode) throws IOException {
    verdicts.clear();
    sharedZones = 0;
    if (inode.hasContents()) {
      sieve.start(inode.size);
      layers.map.tree.walk(inode, this::inspect);
    }
    boolean mended = false;
    if (sharedZones > 0 || census.faulty.contains(inode.number)) {
      mended = findings.attempt(() -> repair(inode));
      if (!mended) {
        findings.stopRepairing();
      }
    }
    report(found, inode, mended);
  }

  private long inspect(long zone, long index, int depth) throws IOException {
    Sieve.Verdict verdict = sieve.judge(zone, index, depth);
    if (verdict != Sieve.Verdict.SOUND) {
      verdicts.merge(verdict, 1L, Long::sum);
      return 0;
    }
    sharedZones += census.shared.contains(disk.superblock.bitOf(zone)) ? 1 : 0;
    return zone;
  }

  private void repair(Inode inode) throws IOException {
    if (inode.hasContents()) {
      if (sharedZones > 0) {
        layers.allocator.begin(copiesFor(inode));
      }
      sieve.start(inode.size);
      layers.map.tree.rewrite(inode, this::replace);
    }
    layers.inodes.store(inode, WriteOrder.INODE);
    census.settle(inode.number);
  }

  /** Returns how many copies {@link #replace} will make. */
  private long copiesFor(Inode inode) throws IOException {
    NumberSet keeping = new NumberSet(disk.presentZones + 1);
    long[] copies = {0};
    sieve.start(inode.size);
    layers.map.tree.walk(
        inode,
        (zone, index, depth) -> {
          if (sieve.judge(zone, index, depth) != Sieve.Verdict.SOUND) {
            return 0;
          }
          long bit = disk.superblock.bitOf(zone);
          if (census.shared.contains(bit)
              && (depth > 0 || kept.contains(bit) || !keeping.add(bit))) {
            copies[0]++;
          }
          return zone;
        });
    return copies[0];
  }

  private long replace(long zone, long index, int depth) throws IOException {
    if (sieve.judge(zone, index, depth) != Sieve.Verdict.SOUND) {
      return 0;
    }
    long bit = disk.superblock.bitOf(zone);
    return !census.shared.contains(bit) || (depth == 0 && kept.add(bit)) ? zone : copy(zone);
  }

  private long copy(long zone) throws IOException {
    long copy = layers.allocator.takeZones(0, 1).start();
    ByteBuffer block = ByteBuffer.allocate(disk.blockSize);
    for (int at = 0; at < disk.zoneSize; at += disk.blockSize) {
      disk.blocks.readBytes(disk.offsetOf(zone) + at, block.clear());
      disk.blocks.writeBytes(disk.offsetOf(copy) + at, block.flip());
    }
    return copy;
  }

  private void releaseAbandoned() throws IOException {
    long end = disk.superblock.bitOf(disk.presentZones);
    NumberSet shared = census.shared;
    for (long bit = shared.next(1, end, true); bit < end; bit = shared.next(bit + 1, end, true)) {
      if (!kept.contains(bit)) {
        layers.allocator.zones().release(bit);
      }
    }
  }

  private void report(Inode found, Inode inode, boolean mended) {
    int number = inode.number;
    if (found.isOldSymlink() && inode.type() == NodeType.SYMLINK) {
      String problem = "the symbolic link has the type that FreeMiNT no longer reads";
      findings.hold("old-symlink", number, problem, mended ? "converted it" : "");
    } else if (found.mode != inode.mode) {
      String problem =
          found.type() == NodeType.SYMLINK
              ? "the symbolic link has no possible target"
              : "mode " + Integer.toOctalString(found.mode) + " is impossible here";
      String remedy = inode.isDirectory() ? "made it a directory" : "made it a regular file";
      findings.hold("bad-type", number, problem, mended ? remedy : "");
    }
    if (found.size != inode.size) {
      String problem = "a size of " + found.size + " bytes does not go with its zones";
      findings.hold("bad-size", number, problem, mended ? "set it to " + inode.size : "");
    }
    String holes = mended ? "made holes of them" : "";
    report("bad-zones", number, Sieve.Verdict.OUTSIDE, " outside the data zones", holes);
    report("looping-zones", number, Sieve.Verdict.LOOP, " to its own indirect zones", holes);
    String cleared = mended ? "cleared them" : "";
    report("excess-zones", number, Sieve.Verdict.PAST_END, " past the end of the file", cleared);
    report("missing-zones", number, Sieve.Verdict.MISSING, " beyond the end of the drive", "");
    if (sharedZones > 0) {
      String problem = Findings.count(sharedZones, "zone") + " claimed more than once";
      findings.hold("shared-zones", number, problem, mended ? "gave each claim its own copy" : "");
    }
  }

  private void report(String kind, int number, Sieve.Verdict verdict, String where, String remedy) {
    long count = verdicts.getOrDefault(verdict, 0L);
    if (count > 0) {
      findings.hold(kind, number, Findings.count(count, "pointer") + where, remedy);
    }
  }
}
