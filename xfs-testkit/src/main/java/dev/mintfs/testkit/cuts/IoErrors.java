package dev.mintfs.testkit.cuts;

import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.mintfs.hdi.FaultyDisk;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.testkit.model.SampleVolume;
import dev.mintfs.testkit.trial.Cases;
import dev.mintfs.testkit.trial.Counts;
import dev.mintfs.testkit.trial.FileTree;
import dev.mintfs.testkit.trial.Trial;
import dev.mintfs.xfs.Feature;
import java.io.IOException;

/** A workload that runs again for each of its transfers, which fails once or for good. */
public final class IoErrors {
  private static final int OPERATIONS = 12;

  private IoErrors() {}

  public static void addTo(Cases cases) {
    cases.add("a read error at any transfer is reported and passes", IoErrors::whileReading);
    cases.add(
        "an I/O error at any transfer is reported and harms nothing else",
        IoErrors::whileChanging,
        Feature.WRITE);
    Aftermath.addTo(cases);
  }

  private static void whileReading(Trial trial) throws IOException {
    MemoryDisk sound = SampleVolume.populated(trial, 6);
    FaultyDisk counter = new FaultyDisk(sound);
    FileTree expected;
    try (MintFileSystem fs = trial.image(counter).open()) {
      expected = SampleVolume.everything(fs);
    }
    long transfers = counter.transfers();
    long stride = 1 + transfers / (4L * trial.subject.counts.ioErrors());
    for (long transfer = 1; transfer <= transfers; transfer += stride) {
      long failing = transfer;
      trial.context(() -> "Transfer " + failing + " of " + transfers + " fails");
      FaultyDisk disk = new FaultyDisk(sound);
      disk.failTransfer(failing);
      try (MintFileSystem fs = openTwice(trial.image(disk))) {
        FileTree seen;
        try {
          seen = SampleVolume.everything(fs);
        } catch (IOException reported) {
          seen = SampleVolume.everything(fs);
        }
        seen.requireIdentical(expected, "after a read error");
      }
    }
  }

  private static MintFileSystem openTwice(MintImage image) throws IOException {
    try {
      return image.open();
    } catch (IOException reported) {
      return image.open();
    }
  }

  private static void whileChanging(Trial trial) throws IOException {
    int errors = 0;
    for (long seed = Counts.firstSeed(); errors < trial.subject.counts.ioErrors(); seed++) {
      History history = new History(trial, seed, OPERATIONS);
      for (int transfer = 1; failAt(trial, history, transfer, false); transfer++) {
        failAt(trial, history, transfer, true);
        errors += 2;
      }
      assertTrue(errors > 0, "a workload makes transfers");
    }
    trial.report(errors + " I/O errors");
  }

  /** Returns whether the workload has that many transfers. */
  private static boolean failAt(Trial trial, History history, int transfer, boolean forGood)
      throws IOException {
    int all = history.operations.size();
    String fault = "Transfer " + transfer + (forGood ? " and all after it fail\n" : " fails\n");
    trial.context(() -> fault + history.describe(0, all));
    MemoryDisk left = history.start();
    FaultyDisk disk = new FaultyDisk(left);
    if (forGood) {
      disk.failFromTransfer(transfer);
    } else {
      disk.failTransfer(transfer);
    }
    int synced = 0;
    int begun = 0;
    boolean reported = false;
    try (MintFileSystem fs = history.configure(trial.image(disk)).open()) {
      if (fs.isReadOnly()) {
        fs.requireWritable(); // A failed read has left a doubt, which this reports.
      }
      while (begun < all) {
        history.operations.get(begun++).applyTo(fs, trial.subject.foreign);
        synced = history.syncs(begun - 1) ? begun : synced;
      }
    } catch (IOException e) {
      if (disk.failures() == 0) {
        throw e;
      }
      reported = true;
    }
    int from = synced;
    int to = begun;
    trial.context(() -> fault + history.describe(from, to));
    if (!reported) {
      try (MintFileSystem fs = trial.plainImage(left).open()) {
        trial.tree(fs).requireSameFiles(history.states.get(all), "although no error was reported");
      }
    } else if (trial.subject.has(Feature.SURVIVES_POWER_CUT)) {
      history.requireRecovery(trial.plainImage(left), history.promise(synced, begun, false));
    } else {
      trial.plainImage(left).open().close();
    }
    return disk.failures() > 0;
  }
}
