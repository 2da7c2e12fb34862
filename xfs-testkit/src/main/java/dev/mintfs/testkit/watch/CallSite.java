package dev.mintfs.testkit.watch;

import dev.mintfs.testkit.XfsConformance;
import dev.mintfs.xfs.Blocks;
import java.util.StringJoiner;

/** The place in a driver from which it called the cache. */
final class CallSite extends Throwable {
  private static final long serialVersionUID = 1;
  private static final int FRAMES_SHOWN = 3;

  /** Stands in while stacks are not recorded, which would slow every call down. */
  @SuppressWarnings("StaticAssignmentOfThrowable")
  static final CallSite UNKNOWN = new CallSite(false);

  private CallSite(boolean recorded) {
    super("the driver's call", null, false, recorded);
  }

  static CallSite here() {
    return new CallSite(true);
  }

  /** Returns the driver's innermost frames, one a line as in a stack trace. */
  String frames() {
    StringJoiner lines = new StringJoiner("").setEmptyValue("\n\tat an unknown place");
    int shown = 0;
    for (StackTraceElement frame : getStackTrace()) {
      String name = frame.getClassName();
      boolean between =
          name.startsWith(XfsConformance.class.getPackageName() + ".")
              || name.equals(Blocks.class.getName())
              || name.startsWith("jdk.")
              || name.startsWith("java.");
      if (name.startsWith(CheckedDriver.class.getName()) || shown == FRAMES_SHOWN) {
        break;
      } else if (!between) {
        lines.add("\n\tat " + frame);
        shown++;
      }
    }
    return lines.toString();
  }
}
