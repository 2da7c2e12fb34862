package dev.mintfs.parts;

import java.io.IOException;

/**
 * A volume's mark for "not unmounted". It is set before the first change and cleared after the
 * last, unless it was set already or a change has failed: then the volume still needs a check.
 */
public abstract class DirtyFlag {
  private final Barriers barriers;
  private boolean raised;
  private boolean ours;
  private boolean kept;

  /** Makes one, and writes nothing. */
  protected DirtyFlag(Barriers barriers) {
    this.barriers = barriers;
  }

  /**
   * Sets the mark, so that it reaches the disk before any later change of metadata. If this fails,
   * it is called again before the next change.
   *
   * @return false if there is no mark to clear later, since it was set already or does not exist
   */
  protected abstract boolean set() throws IOException;

  /** Clears the mark. All changes are on the disk. */
  protected abstract void clear() throws IOException;

  /** Comes between an operation's checks and its first change. */
  public final void raise() throws IOException {
    if (!raised) {
      ours = set();
      raised = true;
    }
  }

  /** Returns whether the volume has been changed. */
  public final boolean isRaised() {
    return raised;
  }

  /** Notes that an operation has stopped halfway, so that the mark is to stay. */
  public final void keep() {
    kept = true;
  }

  /** Comes at unmount. */
  public final void restore() throws IOException {
    if (ours && !kept) {
      barriers.barrier();
      clear();
      ours = false;
      raised = false;
    }
  }
}
