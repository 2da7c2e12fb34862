package dev.mintfs.testkit;

import dev.mintfs.bio.Bio;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.PowerCutDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.xfs.Feature;
import java.io.IOException;

/** One workload, cut after every single write. */
final class PowerCuts {
  private static final int OPERATIONS = 40;

  private final Trial trial;
  private final History history;
  private final PowerCutDisk disk;

  /** How many writes the disk had been given when each operation returned. */
  private final int[] writesAfter;

  private PowerCuts(Trial trial, long seed, int revision) throws IOException {
    this.trial = trial;
    history = new History(trial, seed, OPERATIONS);
    disk = new PowerCutDisk(history.start());
    writesAfter = new int[history.operations.size()];
    try (MintFileSystem fs = history.configure(trial.image(disk)).bioRevision(revision).open()) {
      for (int i = 0; i < writesAfter.length; i++) {
        history.operations.get(i).applyTo(fs, trial.subject.foreign);
        writesAfter[i] = disk.writes();
      }
    }
  }

  static void addTo(Cases cases, boolean reliesOnRanks) {
    Feature[] needed = {Feature.WRITE, Feature.SURVIVES_POWER_CUT};
    cases.add("a power cut after any write keeps the promise", PowerCuts::survive, needed);
    if (reliesOnRanks && cases.subject.driver.bioRevision() <= 2) {
      cases.add("the same cuts do harm on revision 2, unordered", PowerCuts::unordered, needed);
    }
    TestVolume.Fsck fsck = cases.subject.volume.fsck;
    if (fsck != null && cases.subject.checks) {
      cases.add(
          "an independent checker is content with the repair of a cut",
          trial -> new PowerCuts(trial, Effort.firstSeed(), Bio.REVISION).submitRepairs(fsck),
          needed);
    }
  }

  private static void survive(Trial trial) throws IOException {
    int cuts = 0;
    long seed = Effort.firstSeed();
    while (cuts < trial.subject.effort.cutPoints()) {
      cuts += new PowerCuts(trial, seed++, Bio.REVISION).cutEverywhere();
    }
    trial.report(cuts + " cut points in " + (seed - Effort.firstSeed()) + " workloads");
  }

  private static void unordered(Trial trial) throws IOException {
    for (long seed = 1; seed <= 20; seed++) {
      PowerCuts cuts = new PowerCuts(trial, seed, 2);
      try {
        cuts.cutEverywhere();
      } catch (IOException | AssertionError harm) {
        return;
      }
    }
    trial.context(() -> "");
    throw new AssertionError(
        "no cut did harm without ranks; if the driver orders by syncs, override reliesOnRanks()");
  }

  private int cutEverywhere() throws IOException {
    int synced = 0;
    int begun = 0;
    Promise promise = history.promise(0, 0);
    for (int write = 1; write <= disk.writes(); write++) {
      // An operation has begun once all before it have returned. A sync counts from the next
      // write on, because its own last write is still followed by a flush.
      while (begun < writesAfter.length && (begun == 0 || writesAfter[begun - 1] < write)) {
        synced = begun > 0 && history.syncs(begun - 1) ? begun : synced;
        promise = history.promise(synced, ++begun);
      }
      int at = write;
      int from = synced;
      int to = begun;
      trial.context(
          () ->
              "Cut after write %d of %d\n%s"
                  .formatted(at, disk.writes(), history.describe(from, to)));
      MemoryDisk left = afterCut(write);
      // Watching the driver is slow, and a sample finds a mistake that is made every time.
      MintImage image = write % 16 == 0 ? trial.image(left) : trial.plainImage(left);
      history.requireRecovery(image, promise);
      if (write % 4 == 0) {
        history.requireRoomIsFree(trial.plainImage(afterCut(write)), promise);
      }
    }
    return disk.writes();
  }

  private void submitRepairs(TestVolume.Fsck fsck) throws Exception {
    for (int part = 1; part <= 4; part++) {
      int write = Math.max(1, disk.writes() * part / 5);
      trial.context(() -> "Cut after write " + write + "\nSeed: " + history.seed);
      MemoryDisk left = afterCut(write);
      trial.image(left).repair();
      RandomOperations.submit(left, fsck);
    }
  }

  private MemoryDisk afterCut(int write) {
    return disk.afterCut(write, history.seed * 1_000_003 + write);
  }
}
