package dev.mintfs.parts;

import dev.mintfs.xfs.Fault;
import java.io.IOException;

/**
 * Compares a bitmap with what a check has found in use, and corrects it in a repair. All wrong bits
 * of a kind make one fault.
 */
public final class BitmapCheck {
  private final CheckLog log;
  private final Bitmap bitmap;
  private final String noun;
  private final long offset;

  /**
   * Makes one for a bitmap.
   *
   * @param noun what a bit stands for, such as {@code block}
   * @param offset what to add to a bit to get the number that people know
   */
  public BitmapCheck(CheckLog log, Bitmap bitmap, String noun, long offset) {
    this.log = log;
    this.bitmap = bitmap;
    this.noun = noun;
    this.offset = offset;
  }

  /** Finds bits that are clear but in use, as {@code unmarked-blocks}, which blocks writing. */
  public void findUnmarked(NumberSet used) throws IOException {
    compare(used, bitmap.end(), false);
  }

  /** Finds bits below {@code end} that are set for nothing, as the harmless {@code lost-blocks}. */
  public void findLost(NumberSet used, long end) throws IOException {
    compare(used, end, true);
  }

  private void compare(NumberSet used, long end, boolean marked) throws IOException {
    long[] count = {0};
    long[] first = {0};
    boolean[] mended = {true};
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
              mended[0] &= log.attempt(() -> bitmap.fill(wrong, !marked));
            }
          }
        });
    if (count[0] > 0) {
      String problem = marked ? " unused but marked as used" : " in use but marked as free";
      log.report(
          marked ? Fault.Severity.HARMLESS : Fault.Severity.BLOCKS_WRITING,
          (marked ? "lost-" : "unmarked-") + noun + "s",
          noun + " bitmap",
          CheckLog.count(count[0], noun) + problem + ", the first at " + (first[0] + offset),
          !mended[0] ? "" : marked ? "marked as free" : "marked as used");
    }
  }
}
