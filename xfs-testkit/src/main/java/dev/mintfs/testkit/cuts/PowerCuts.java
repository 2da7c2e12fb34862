package dev.mintfs.testkit.cuts;

import dev.mintfs.bio.Bio;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.PowerCutDisk;
import dev.mintfs.hdi.RecordingDisk;
import dev.mintfs.hdi.RecordingDisk.Transfer;
import dev.mintfs.testkit.TestVolume;
import dev.mintfs.testkit.XfsConformance;
import dev.mintfs.testkit.model.RandomOperations;
import dev.mintfs.testkit.trial.Cases;
import dev.mintfs.testkit.trial.Counts;
import dev.mintfs.testkit.trial.Trial;
import dev.mintfs.xfs.Feature;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * One workload and its cuts. A seeded one is cut after every single write, and chance decides what
 * survives. A {@link Hazard} is cut before every flush, with each choice of {@link Survivors}.
 */
public final class PowerCuts {
  private static final int OPERATIONS = 40;

  private final Trial trial;
  private final History history;
  private final PowerCutDisk disk;
  private final RecordingDisk recorder;
  private final Replay replay;

  /** What a driver's author has said of it in {@link XfsConformance}. */
  public record Claims(boolean reliesOnRanks, boolean exactNames, Set<String> signsOfACut) {}

  private PowerCuts(Trial trial, Claims claims, long seed, int revision) throws IOException {
    this(trial, claims, new History(trial, seed, OPERATIONS), revision);
  }

  private PowerCuts(Trial trial, Claims claims, History history, int revision) throws IOException {
    this.trial = trial;
    this.history = history;
    disk = new PowerCutDisk(history.start());
    recorder = new RecordingDisk(disk);
    replay =
        new Replay(
            trial, claims, history, trial.image(recorder).bioRevision(revision), disk::writes);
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
      replay.moveTo(write, () -> "");
      MemoryDisk left = afterCut(write);
      // Watching the driver is slow, and a sample finds a mistake that is made every time.
      replay.requireRecovery(write % 16 == 0 ? trial.image(left) : trial.plainImage(left));
      if (write % 4 == 0) {
        replay.requireRoomIsFree(trial.plainImage(afterCut(write)));
      }
    }
    return disk.writes();
  }

  private int cutAtEveryFlush() throws IOException {
    int cuts = 0;
    int write = 0;
    for (List<Transfer> round : rounds(recorder)) {
      MemoryDisk before = disk.afterKill(write);
      write += round.size();
      Survivors survivors = new Survivors(before, disk.afterKill(write), round);
      for (List<Survivors.Piece> choice : survivors.choices()) {
        replay.moveTo(
            write, () -> ": of the unflushed sectors " + survivors + ", " + choice + " survive");
        replay.requireRecovery(trial.plainImage(survivors.diskWith(choice)));
        replay.requireRoomIsFree(trial.plainImage(survivors.diskWith(choice)));
        cuts++;
      }
    }
    return cuts;
  }

  /** Returns the writes, divided at each flush. */
  static List<List<Transfer>> rounds(RecordingDisk recorder) {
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
