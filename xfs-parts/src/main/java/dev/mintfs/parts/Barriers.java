package dev.mintfs.parts;

import java.io.IOException;

/**
 * How a volume makes its changes durable: by a sync of the drive, or by a commit of its journal.
 * What runs against the order of changes waits for a barrier, such as using freed space again.
 */
public interface Barriers {
  /** Returns once no power cut can undo any change so far. */
  void barrier() throws IOException;

  /** Returns a number that changes with each barrier that has succeeded. */
  long barriersPassed();
}
