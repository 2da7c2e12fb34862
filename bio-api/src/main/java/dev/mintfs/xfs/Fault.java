package dev.mintfs.xfs;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Something wrong with a volume. */
public final class Fault {
  private final String kind;
  private final String place;
  private final String problem;
  private final String repair;

  /** Makes one from what its accessors are to return. */
  public Fault(String kind, String place, String problem, String repair) {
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
}
