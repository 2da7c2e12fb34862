package dev.mintfs.xfs;

import java.time.Duration;
import java.util.Collections;
import java.util.EnumSet;
import java.util.Set;

/**
 * What a volume can do. The kernel refuses the rest, and the test kit chooses its tests by it.
 * Instances are immutable.
 *
 * <pre>{@code
 * Capabilities.of(Feature.WRITE, Feature.POSIX_ATTRIBUTES).withMaxNameLength(14)
 * }</pre>
 */
public final class Capabilities {
  private static final int ALL_DOS_FLAGS =
      Stat.READ_ONLY | Stat.HIDDEN | Stat.SYSTEM | Stat.ARCHIVE;

  private final Set<Feature> features;
  private final int maxNameLength;
  private final long maxFileSize;
  private final Duration timeResolution;
  private final boolean times;
  private final int dosFlags;

  private Capabilities(
      Set<Feature> features,
      int maxNameLength,
      long maxFileSize,
      Duration timeResolution,
      boolean times,
      int dosFlags) {
    this.features = features;
    this.maxNameLength = maxNameLength;
    this.maxFileSize = maxFileSize;
    this.timeResolution = timeResolution;
    this.times = times;
    this.dosFlags = dosFlags;
  }

  /** Declares features, with names of 255 chars, files of any size and times in seconds. */
  public static Capabilities of(Feature... features) {
    return new Capabilities(
            Set.of(), 255, Long.MAX_VALUE, Duration.ofSeconds(1), true, ALL_DOS_FLAGS)
        .with(features);
  }

  /** Returns a copy with more features. */
  public Capabilities with(Feature... more) {
    Set<Feature> all = EnumSet.noneOf(Feature.class);
    all.addAll(features);
    Collections.addAll(all, more);
    return new Capabilities(all, maxNameLength, maxFileSize, timeResolution, times, dosFlags);
  }

  /** Returns a copy with another {@link #maxNameLength()}. */
  public Capabilities withMaxNameLength(int chars) {
    return new Capabilities(features, chars, maxFileSize, timeResolution, times, dosFlags);
  }

  /** Returns a copy with another {@link #maxFileSize()}. */
  public Capabilities withMaxFileSize(long bytes) {
    return new Capabilities(features, maxNameLength, bytes, timeResolution, times, dosFlags);
  }

  /** Returns a copy with another {@link #timeResolution()}. */
  public Capabilities withTimeResolution(Duration step) {
    return new Capabilities(features, maxNameLength, maxFileSize, step, times, dosFlags);
  }

  /**
   * Returns a copy for a format that stores no times. Its nodes keep the default of {@link Stat}.
   */
  public Capabilities withoutTimes() {
    return new Capabilities(features, maxNameLength, maxFileSize, timeResolution, false, dosFlags);
  }

  /** Returns a copy with {@link Feature#DOS_ATTRIBUTES}, but only these {@link #dosFlags()}. */
  public Capabilities withDosFlags(int flags) {
    if (flags == 0 || (flags & ~ALL_DOS_FLAGS) != 0) {
      throw new IllegalArgumentException(flags + " is no sum of DOS flags");
    }
    return new Capabilities(features, maxNameLength, maxFileSize, timeResolution, times, flags)
        .with(Feature.DOS_ATTRIBUTES);
  }

  /** Returns whether the volume has a feature. */
  public boolean has(Feature feature) {
    return features.contains(feature);
  }

  /** Returns the most chars that a name can have. The driver may refuse some shorter names. */
  public int maxNameLength() {
    return maxNameLength;
  }

  /** Returns the most bytes that the format allows in a file. */
  public long maxFileSize() {
    return maxFileSize;
  }

  /** Returns the step in which modification times are stored. */
  public Duration timeResolution() {
    return timeResolution;
  }

  /** Returns whether nodes have a modification time, as they do by default. */
  public boolean hasTimes() {
    return times;
  }

  /** Returns the sum of the {@linkplain Stat#dosFlags DOS flags} that the format stores. */
  public int dosFlags() {
    return has(Feature.DOS_ATTRIBUTES) ? dosFlags : 0;
  }

  @Override
  public String toString() {
    return features + ", names to " + maxNameLength + " chars, files to " + maxFileSize + " bytes";
  }
}
