package dev.mintfs.minix.check;

import dev.mintfs.minix.space.Allocator;
import dev.mintfs.minix.space.Bitmap;
import dev.mintfs.minix.space.NumberSet;
import dev.mintfs.minix.space.Run;
import dev.mintfs.xfs.Fault.Severity;
import java.io.IOException;

/** Compares a bitmap with what is really in use. */
final class BitmapCheck {
  private final Allocator allocator;
  private final FaultLog faults;
  private final Bitmap bitmap;
  private final String noun;

  /** What to add to a bit to get the number that people know. */
  private final long offset;

  BitmapCheck(Allocator allocator, FaultLog faults, Bitmap bitmap, String noun, long offset) {
    this.allocator = allocator;
    this.faults = faults;
    this.bitmap = bitmap;
    this.noun = noun;
    this.offset = offset;
  }

  /** Finds bits that are clear although they stand for something in use. */
  void findUnmarked(NumberSet used) throws IOException {
    if (!bitmap.isSet(0)) {
      String remedy = correct(new Run(0, 1), true) ? "set it" : "";
      faults.report(Severity.HARMLESS, "reserved-bit", noun + " bitmap", "bit 0 is clear", remedy);
    }
    compare(used, bitmap.end, false, "unmarked-", " in use but marked as free", "marked as used");
  }

  /** Finds bits below {@code end} that are set for nothing. */
  void findLost(NumberSet used, long end) throws IOException {
    compare(used, end, true, "lost-", " unused but marked as used", "marked as free");
  }

  private void compare(
      NumberSet used, long end, boolean marked, String kind, String problem, String remedy)
      throws IOException {
    long[] count = {0};
    long[] first = {0};
    bitmap.forEachRun(
        (run, set) -> {
          long to = Math.min(end, run.end());
          for (long at = run.start(); set == marked && at < to; ) {
            long from = used.next(at, to, !marked);
            at = used.next(from, to, marked);
            if (at > from) {
              Run wrong = new Run(from, at - from);
              first[0] = count[0] == 0 ? from : first[0];
              count[0] += wrong.length();
              correct(wrong, !marked);
            }
          }
        });
    if (count[0] > 0) {
      faults.report(
          marked ? Severity.HARMLESS : Severity.BLOCKS_WRITING,
          kind + noun + "s",
          noun + " bitmap",
          FaultLog.count(count[0], noun) + problem + ", the first at " + (first[0] + offset),
          faults.isRepairing() ? remedy : "");
    }
  }

  private boolean correct(Run run, boolean set) throws IOException {
    if (faults.isRepairing()) {
      allocator.requireKnownOrder();
    }
    return faults.attempt(() -> bitmap.fill(run, set));
  }
}
