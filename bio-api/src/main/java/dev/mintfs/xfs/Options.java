package dev.mintfs.xfs;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import java.nio.charset.Charset;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * The user's options for a mount, format or check, and the clock. A value of the wrong form is an
 * {@link ErrorCode#EINVAL} that names the option.
 */
public final class Options {
  private final Map<String, String> values;
  private final Clock clock;
  private final boolean blankDrive;
  private final long position;

  private Options(Map<String, String> values, Clock clock, boolean blankDrive, long position) {
    this.position = position;
    this.values = Map.copyOf(values);
    this.clock = clock;
    this.blankDrive = blankDrive;
  }

  /** Returns options with these values, and the time and zone of this clock. */
  public static Options of(Map<String, String> values, Clock clock) {
    return new Options(values, clock, false, 0);
  }

  /** Returns a copy for formatting a drive that is known to hold only zeros. */
  public Options forBlankDrive() {
    return new Options(values, clock, true, position);
  }

  /** Returns whether {@link Xfs#format} has a drive full of zeros, and so need clear nothing. */
  public boolean isDriveBlank() {
    return blankDrive;
  }

  /** Returns these options for a volume that starts this many bytes into its image. */
  public Options at(long position) {
    return new Options(values, clock, blankDrive, position);
  }

  /**
   * Returns the seed for anything that would be random, such as a serial number. With a fixed clock
   * it is the same on every run, but another for each volume that is made on a disk.
   */
  public long seed() {
    Instant now = now();
    return now.getEpochSecond() * 1_000_000_000 + now.getNano() + position * 0x2545F4914F6CDD1DL;
  }

  /** Returns the time to stamp on a change. */
  public Instant now() {
    return clock.instant();
  }

  /** Returns the zone of a format that stores local times. */
  public ZoneId zone() {
    return clock.getZone();
  }

  /** Returns an option as it was given. */
  public Optional<String> text(String name) {
    return Optional.ofNullable(values.get(name));
  }

  /** Returns an option that is one of {@code choices}, which are in lower case. */
  public Optional<String> choice(String name, String... choices) throws MintException {
    String value = values.get(name);
    if (value == null) {
      return Optional.empty();
    }
    String choice = value.toLowerCase(Locale.ROOT);
    if (!List.of(choices).contains(choice)) {
      throw invalid(name, "one of " + String.join(", ", choices));
    }
    return Optional.of(choice);
  }

  /** Returns an option that is {@code true} or {@code false}. */
  public boolean flag(String name, boolean fallback) throws MintException {
    Optional<String> value = choice(name, "true", "false");
    return value.isPresent() ? value.get().equals("true") : fallback;
  }

  /** Returns an option that is a number in this range, written as {@link Sizes#parse} takes it. */
  public OptionalLong number(String name, long min, long max) throws MintException {
    String value = values.get(name);
    if (value == null) {
      return OptionalLong.empty();
    }
    long number;
    try {
      number = Sizes.parse(value);
    } catch (IllegalArgumentException e) {
      throw invalid(name, "a number");
    }
    if (number < min || number > max) {
      throw invalid(name, "from " + min + " to " + max);
    }
    return OptionalLong.of(number);
  }

  /** Returns the option {@code codepage}, as {@link CodePages#forName} takes it. */
  public Optional<Charset> codePage() throws MintException {
    String value = values.get("codepage");
    try {
      return value == null ? Optional.empty() : Optional.of(CodePages.forName(value));
    } catch (IllegalArgumentException e) {
      throw invalid("codepage", "atari, a number such as 850, or a name such as ISO-8859-1");
    }
  }

  private MintException invalid(String name, String expected) {
    return new MintException(
        ErrorCode.EINVAL, name + " must be " + expected + ", not '" + values.get(name) + "'");
  }
}
