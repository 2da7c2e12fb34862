package dev.mintfs.testkit.cuts;

import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.testkit.trial.Trial;
import dev.mintfs.xfs.Fault;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.function.IntSupplier;
import java.util.function.Supplier;

/** A history played on a disk that counts its writes, and what is promised at each of them. */
final class Replay {
  private final Trial trial;
  private final PowerCuts.Claims claims;
  private final History history;
  private final IntSupplier writes;

  /** How many writes the disk had been given when each operation returned. */
  private final int[] writesAfter;

  // The operations that are safe and those that have begun at the present cut, and what follows.
  private int synced;
  private int begun;
  private Promise promise;

  Replay(Trial trial, PowerCuts.Claims claims, History history, MintImage image, IntSupplier writes)
      throws IOException {
    this.trial = trial;
    this.claims = claims;
    this.history = history;
    this.writes = writes;
    promise = history.promise(0, 0, claims.exactNames());
    writesAfter = new int[history.operations.size()];
    try (MintFileSystem fs = history.configure(image).open()) {
      for (int i = 0; i < writesAfter.length; i++) {
        history.operations.get(i).applyTo(fs, trial.subject.foreign);
        writesAfter[i] = writes.getAsInt();
      }
    }
  }

  /** Brings the promise forward to a cut at this write. */
  void moveTo(int write, Supplier<String> outcome) {
    // An operation has begun once all before it have returned. A sync counts from the next
    // write on, because its own last write is still followed by a flush.
    while (begun < writesAfter.length && (begun == 0 || writesAfter[begun - 1] < write)) {
      synced = begun > 0 && history.syncs(begun - 1) ? begun : synced;
      promise = history.promise(synced, ++begun, claims.exactNames());
    }
    trial.context(
        () ->
            "Cut after write %d of %d%s\n%s"
                .formatted(
                    write, writes.getAsInt(), outcome.get(), history.describe(synced, begun)));
  }

  void requireRecovery(MintImage image) throws IOException {
    List<Fault> faults = history.requireRecovery(image, promise);
    Set<String> signs = claims.signsOfACut();
    if (!faults.isEmpty()
        && !signs.isEmpty()
        && faults.stream().noneMatch(fault -> signs.contains(fault.kind()))) {
      throw new AssertionError("the volume shows no sign of the cut, but has the faults " + faults);
    }
  }

  void requireRoomIsFree(MintImage image) throws IOException {
    history.requireRoomIsFree(image, promise);
  }
}
