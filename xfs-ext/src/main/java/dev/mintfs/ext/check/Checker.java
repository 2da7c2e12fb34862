package dev.mintfs.ext.check;

import static java.nio.ByteOrder.BIG_ENDIAN;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.ext.directory.Structures;
import dev.mintfs.ext.journal.Recovery;
import dev.mintfs.ext.layout.FeatureFlag;
import dev.mintfs.ext.layout.Inode;
import dev.mintfs.ext.layout.Superblock;
import dev.mintfs.ext.layout.VolumeIo;
import dev.mintfs.ext.recognition.Opening;
import dev.mintfs.ext.space.Transactions;
import dev.mintfs.parts.CheckLog;
import dev.mintfs.xfs.Check;
import dev.mintfs.xfs.Fault;
import dev.mintfs.xfs.Fault.Severity;
import dev.mintfs.xfs.Options;
import java.io.IOException;
import java.time.Instant;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Checks a volume as it is after its journal's replay, with the cheap signs first: the superblock,
 * the journal, the descriptors, the tree with each inode in it, the inodes outside it, and last the
 * bitmaps and counts. Before a write, only what is in use is read.
 */
public final class Checker {
  private final Opening opening;
  private final Structures volume;
  private final VolumeIo io;
  private final FaultLog faults;
  private final Transactions transactions;
  private final Instant now;

  private Checker(Opening opening, FaultLog faults, Instant now) {
    this.opening = opening;
    this.faults = faults;
    this.now = now;
    volume = opening.volume;
    io = volume.io;
    transactions = Transactions.unordered(io, volume.allocator);
  }

  public static void run(Bio bio, Di di, Options options, Check check) throws IOException {
    FaultLog faults = new FaultLog(check);
    Opening opening;
    try {
      opening = new Opening(bio, di, options);
    } catch (MintException e) {
      faults.grave("geometry", Superblock.PLACE, e);
      return;
    }
    if (opening.volume.io.order.equals(BIG_ENDIAN)) {
      throw new MintException(ErrorCode.ENOSYS, "mintfs does not check big-endian ext2");
    }
    String doubt = GeometryCheck.doubt(bio, opening);
    if (doubt != null) {
      faults.grave("geometry", Superblock.PLACE, doubt);
      return;
    }
    Checker checker = new Checker(opening, faults, options.now());
    checker.run();
    faults.finish();
    if (faults.isRepairing() && faults.hasChangedVolume()) {
      checker.storeSuperblock();
    }
    faults.progress(1, 1);
  }

  private void run() throws IOException {
    checkState();
    checkJournal();
    GroupCheck groups = new GroupCheck(volume, faults, transactions);
    if (opening.recovery != null && !opening.recovery.fastCommitted().isEmpty()) {
      return; // What they change is half on the disk.
    }
    if (!groups.checkDescriptors()) {
      return;
    }
    InodeCheck inodes = new InodeCheck(volume, faults, transactions, checkOrphans(), now);
    inodes.checkOwn();
    TreeCheck tree = new TreeCheck(volume, inodes, faults, transactions);
    tree.walk(Inode.ROOT, new Place(null, ""));
    inodes.checkOrphans();
    if (!faults.isBeforeWriting() && !faults.hasGraveFault()) {
      new LostFiles(volume, inodes, tree, faults, transactions, now).run();
    }
    if (!faults.hasGraveFault()) {
      tree.checkLinkCounts();
      inodes.checkSharedXattrs();
    }
    groups.checkBitmaps(inodes.claims);
    String unwritable = io.superblock.whyUnwritable();
    if (faults.hasRepairs() && (unwritable != null || io.superblock.hasUnknownFeature())) {
      faults.grave(
          "feature",
          Superblock.PLACE,
          unwritable != null ? unwritable : "it has an unknown feature");
    }
  }

  private void checkState() {
    if (io.wasCut) {
      faults.expectCut();
    }
    if (!io.superblock.isClean()) {
      faults.inSuperblock("dirty", "the volume was not unmounted", "marked it as clean");
    }
    if (io.superblock.hasErrors()) {
      faults.grave("errors", Superblock.PLACE, "the volume is marked as having errors");
    }
  }

  private void checkJournal() throws IOException {
    Recovery recovery = opening.recovery;
    if (opening.journalDoubt != null) {
      faults.grave("journal", "journal", opening.journalDoubt);
    } else if (recovery != null) {
      String log = CheckLog.count(recovery.transactions(), "transaction");
      faults.mendable(
          FaultLog.Stage.JOURNAL,
          new Fault(
              "dirty",
              "journal",
              "the volume was not unmounted, and the journal holds " + log,
              "replayed the journal",
              Severity.HARMLESS),
          () -> recovery.replay(io));
    }
    if (opening.journalDoubt != null
        || !io.has(FeatureFlag.HAS_JOURNAL)
        || io.superblock.get(Superblock.JOURNAL_INODE) == 0) {
      return;
    }
    try {
      if (volume.journal().wasAborted()) {
        faults.grave("errors", "journal", "it was given up after an error");
      }
    } catch (MintException e) {
      faults.grave("journal", "journal", e);
    }
  }

  private Set<Long> checkOrphans() throws IOException {
    Set<Long> orphans = new LinkedHashSet<>();
    try {
      orphans.addAll(volume.orphans.all());
      for (long block :
          faults.isBeforeWriting() ? List.<Long>of() : volume.orphans.blocksOfFile()) {
        volume.orphans.blockOfFile(block);
      }
    } catch (MintException e) {
      faults.grave("orphans", "orphans", e);
    }
    if (!orphans.isEmpty() || io.has(FeatureFlag.ORPHAN_PRESENT)) {
      String problem =
          orphans.isEmpty()
              ? "the orphan file is marked as in use"
              : CheckLog.count(orphans.size(), "file") + " left to remove or shorten";
      faults.mendable(
          FaultLog.Stage.ORPHANS,
          new Fault("orphans", "orphans", problem, "finished that", Severity.HARMLESS),
          () -> volume.changes(transactions).recover(now));
    }
    return orphans;
  }

  private void storeSuperblock() throws IOException {
    Superblock superblock = io.storedSuperblock();
    volume.allocator.sumUp(superblock);
    superblock.set(FeatureFlag.NEEDS_RECOVERY, false);
    superblock.setClean(true);
    io.storeDirectly(superblock);
  }
}
