package dev.mintfs.xfs;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Something wrong with a volume. */
public final class Fault {
  private final String kind;
  private final String place;
  private final String problem;
  private final String repair;
  private final Severity severity;

  /**
   * Makes one that {@linkplain Severity#BLOCKS_WRITING blocks writing}, unless its kind is {@code
   * dirty} or starts with {@code lost-}.
   */
  public Fault(String kind, String place, String problem, String repair) {
    this(
        kind,
        place,
        problem,
        repair,
        kind.equals("dirty") || kind.startsWith("lost-")
            ? Severity.HARMLESS
            : Severity.BLOCKS_WRITING);
  }

  /** Makes one from what its accessors are to return. */
  public Fault(String kind, String place, String problem, String repair, Severity severity) {
    this.severity = severity;
    this.kind = kind;
    this.place = place;
    this.problem = problem;
    this.repair = repair;
  }

  /** Returns a stable name for scripts, such as {@code lost-clusters}. */
  public String kind() {
    return kind;
  }

  /** Returns the path or structure concerned. */
  public String place() {
    return place;
  }

  /** Returns what is wrong. */
  public String problem() {
    return problem;
  }

  /** Returns what was done about it; empty if nothing was. */
  public String repair() {
    return repair;
  }

  /** Returns whether the fault is gone. */
  public boolean repaired() {
    return !repair.isEmpty();
  }

  /** Returns how grave the fault is, or was before its repair. It takes no part in equality. */
  public Severity severity() {
    return severity;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Fault that
        && kind.equals(that.kind)
        && place.equals(that.place)
        && problem.equals(that.problem)
        && repair.equals(that.repair);
  }

  @Override
  public int hashCode() {
    return Objects.hash(kind, place, problem, repair);
  }

  @Override
  public String toString() {
    return place + ": " + problem + " (" + kind + (repaired() ? "; " + repair : "") + ")";
  }

  /** What must not be done to a volume that has a fault. Later releases may add more. */
  public enum Severity {
    /** Writing cannot make it worse, as with a dirty flag or leaked space. */
    HARMLESS,
    /** Writing could destroy a file, or what a repair would save. */
    BLOCKS_WRITING,
    /** So could a repair, as when the geometry is in doubt. The kernel stores none of it. */
    BLOCKS_REPAIR
  }
}
