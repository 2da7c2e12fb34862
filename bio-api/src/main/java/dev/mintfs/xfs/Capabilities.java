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
  private final Set<Feature> features;
  private final int maxNameLength;
  private final long maxFileSize;
  private final Duration timeResolution;

  private Capabilities(
      Set<Feature> features, int maxNameLength, long maxFileSize, Duration timeResolution) {
    this.features = features;
    this.maxNameLength = maxNameLength;
    this.maxFileSize = maxFileSize;
    this.timeResolution = timeResolution;
  }

  /** Declares features, with names of 255 chars, files of any size and times in seconds. */
  public static Capabilities of(Feature... features) {
    return new Capabilities(Set.of(), 255, Long.MAX_VALUE, Duration.ofSeconds(1)).with(features);
  }

  /** Returns a copy with more features. */
  public Capabilities with(Feature... more) {
    Set<Feature> all = EnumSet.noneOf(Feature.class);
    all.addAll(features);
    Collections.addAll(all, more);
    return new Capabilities(all, maxNameLength, maxFileSize, timeResolution);
  }

  /** Returns a copy with another {@link #maxNameLength()}. */
  public Capabilities withMaxNameLength(int chars) {
    return new Capabilities(features, chars, maxFileSize, timeResolution);
  }

  /** Returns a copy with another {@link #maxFileSize()}. */
  public Capabilities withMaxFileSize(long bytes) {
    return new Capabilities(features, maxNameLength, bytes, timeResolution);
  }

  /** Returns a copy with another {@link #timeResolution()}. */
  public Capabilities withTimeResolution(Duration step) {
    return new Capabilities(features, maxNameLength, maxFileSize, step);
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

  @Override
  public String toString() {
    return features + ", names to " + maxNameLength + " chars, files to " + maxFileSize + " bytes";
  }
}
