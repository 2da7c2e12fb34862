package dev.mintfs.testkit.cuts;

import dev.mintfs.bio.Bio;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.PowerCutDisk;
import dev.mintfs.hdi.RecordingDisk;
import dev.mintfs.hdi.RecordingDisk.Transfer;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.testkit.TestVolume;
import dev.mintfs.testkit.XfsConformance;
import dev.mintfs.testkit.model.RandomOperations;
import dev.mintfs.testkit.trial.Cases;
import dev.mintfs.testkit.trial.Counts;
import dev.mintfs.testkit.trial.Trial;
import dev.mintfs.xfs.Fault;
import dev.mintfs.xfs.Feature;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

/**
 * One workload and its cuts. A seeded one is cut after every single write, and chance decides what
 * survives. A {@link Hazard} is cut before every flush, with each choice of {@link Survivors}.
 */
public final class PowerCuts {
  private static final int OPERATIONS = 40;

  private final Trial trial;
  private final Claims claims;
  private final History history;
  private final PowerCutDisk disk;
  private final RecordingDisk recorder;

  /** How many writes the disk had been given when each operation returned. */
  private final int[] writesAfter;

  // The operations that are safe and those that have begun at the present cut, and what follows.
  private int synced;
  private int begun;
  private Promise promise;

  /** What a driver's author has said of it in {@link XfsConformance}. */
  public record Claims(boolean reliesOnRanks, boolean exactNames, Set<String> signsOfACut) {}

  private PowerCuts(Trial trial, Claims claims, long seed, int revision) throws IOException {
    this(trial, claims, new History(trial, seed, OPERATIONS), revision);
  }

  private PowerCuts(Trial trial, Claims claims, History history, int revision) throws IOException {
    this.trial = trial;
    this.claims = claims;
    this.history = history;
    disk = new PowerCutDisk(history.start());
    recorder = new RecordingDisk(disk);
    promise = history.promise(0, 0, claims.exactNames);
    writesAfter = new int[history.operations.size()];
    try (MintFileSystem fs =
        history.configure(trial.image(recorder)).bioRevision(revision).open()) {
      for (int i = 0; i < writesAfter.length; i++) {
        history.operations.get(i).applyTo(fs, trial.subject.foreign);
        writesAfter[i] = disk.writes();
      }
    }
  }

  public static void addTo(Cases cases, Claims claims) {
    Feature[] needed = {Feature.WRITE, Feature.SURVIVES_POWER_CUT};
    cases.add(
        "a power cut after any write keeps the promise", trial -> survive(trial, claims), needed);
    if (claims.reliesOnRanks && cases.subject.driver.bioRevision() <= 2) {
      cases.add(
          "the same cuts do harm on revision 2, unordered",
          trial -> unordered(trial, claims),
          needed);
    }
    TestVolume.Fsck fsck = cases.subject.volume.fsck();
    if (fsck != null && cases.subject.checks) {
      cases.add(
          "an independent checker is content with the repair of a cut",
          trial ->
              new PowerCuts(trial, claims, Counts.firstSeed(), Bio.REVISION).submitRepairs(fsck),
          needed);
    }
  }

  private static void survive(Trial trial, Claims claims) throws IOException {
    int cuts = 0;
    List<Hazard> hazards = Hazard.all(trial.subject);
    for (Hazard hazard : hazards) {
      History history = new History(trial, hazard);
      cuts += new PowerCuts(trial, claims, history, Bio.REVISION).cutAtEveryFlush();
    }
    long seed = Counts.firstSeed();
    do {
      cuts += new PowerCuts(trial, claims, seed++, Bio.REVISION).cutAtEveryWrite();
    } while (cuts < trial.subject.counts.cutPoints());
    trial.report(
        "%d cut points in %d hazards and %d workloads"
            .formatted(cuts, hazards.size(), seed - Counts.firstSeed()));
  }

  private static void unordered(Trial trial, Claims claims) throws IOException {
    for (long seed = 1; seed <= 20; seed++) {
      PowerCuts cuts = new PowerCuts(trial, claims, seed, 2);
      try {
        cuts.cutAtEveryWrite();
      } catch (IOException | AssertionError harm) {
        return;
      }
    }
    trial.context(() -> "");
    throw new AssertionError(
        "no cut did harm without ranks; if the driver orders by syncs, override reliesOnRanks()");
  }

  private int cutAtEveryWrite() throws IOException {
    for (int write = 1; write <= disk.writes(); write++) {
      moveTo(write, () -> "");
      MemoryDisk left = afterCut(write);
      // Watching the driver is slow, and a sample finds a mistake that is made every time.
      requireRecovery(write % 16 == 0 ? trial.image(left) : trial.plainImage(left));
      if (write % 4 == 0) {
        history.requireRoomIsFree(trial.plainImage(afterCut(write)), promise);
      }
    }
    return disk.writes();
  }

  private int cutAtEveryFlush() throws IOException {
    int cuts = 0;
    int write = 0;
    for (List<Transfer> round : rounds()) {
      MemoryDisk before = disk.afterKill(write);
      write += round.size();
      Survivors survivors = new Survivors(before, disk.afterKill(write), round);
      for (List<Survivors.Piece> choice : survivors.choices()) {
        moveTo(write, () -> ": of the unflushed sectors " + survivors + ", " + choice + " survive");
        requireRecovery(trial.plainImage(survivors.diskWith(choice)));
        history.requireRoomIsFree(trial.plainImage(survivors.diskWith(choice)), promise);
        cuts++;
      }
    }
    return cuts;
  }

  /** Returns the writes, divided at each flush. */
  private List<List<Transfer>> rounds() {
    List<List<Transfer>> rounds = new ArrayList<>();
    boolean flushed = true;
    for (Transfer transfer : recorder.transfers()) {
      if (transfer.kind() == RecordingDisk.Kind.WRITE) {
        if (flushed) {
          rounds.add(new ArrayList<>());
        }
        rounds.get(rounds.size() - 1).add(transfer);
        flushed = false;
      } else if (transfer.kind() != RecordingDisk.Kind.READ) {
        flushed = true;
      }
    }
    return rounds;
  }

  /** Brings the promise forward to a cut at this write. */
  private void moveTo(int write, Supplier<String> outcome) {
    // An operation has begun once all before it have returned. A sync counts from the next
    // write on, because its own last write is still followed by a flush.
    while (begun < writesAfter.length && (begun == 0 || writesAfter[begun - 1] < write)) {
      synced = begun > 0 && history.syncs(begun - 1) ? begun : synced;
      promise = history.promise(synced, ++begun, claims.exactNames);
    }
    trial.context(
        () ->
            "Cut after write %d of %d%s\n%s"
                .formatted(write, disk.writes(), outcome.get(), history.describe(synced, begun)));
  }

  private void requireRecovery(MintImage image) throws IOException {
    List<Fault> faults = history.requireRecovery(image, promise);
    Set<String> signs = claims.signsOfACut;
    if (!faults.isEmpty()
        && !signs.isEmpty()
        && faults.stream().noneMatch(fault -> signs.contains(fault.kind()))) {
      throw new AssertionError("the volume shows no sign of the cut, but has the faults " + faults);
    }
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
