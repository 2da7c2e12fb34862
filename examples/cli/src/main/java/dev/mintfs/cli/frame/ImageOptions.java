package dev.mintfs.cli.frame;

import dev.mintfs.hdi.ImageFile;
import dev.mintfs.nio.MintImage;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The options of every command that opens an image. */
public final class ImageOptions {

  /** Asks for JSON. */
  public static final Option JSON = Option.flag("json", "Print JSON.");

  /** Limits what a compressed image may unpack to. */
  public static final Option UNPACK_LIMIT =
      Option.value("unpack-limit", "SIZE", "The most that a compressed image may unpack to (4G).");

  /** Says where in the file the disk starts. */
  public static final Option OFFSET =
      Option.value("offset", "SIZE", "Skip this many bytes of the file.");

  /** Names the driver. */
  public static final Option DRIVER =
      Option.value("driver", "NAME", "Use this driver, without recognition.")
          .suggesting("fat", "exfat", "minix", "ext");

  static final Option STATS = Option.flag("stats", "Print cache and device counters at the end.");

  private static final long DEFAULT_CACHE = 32 << 20;

  /** Names another member of the image's array. */
  public static final Option MEMBER =
      Option.value("member", "FILE", "Another member of the image's md array; repeated.");

  private static final Option NO_ARRAY =
      Option.flag("no-array", "Take the image as it is, although it has an md superblock.");

  /** Chooses a partition. */
  public static final Option PARTITION =
      Option.value("partition", "N", "Use this partition, counted from 1.").letter('p');

  private static final Option CODEPAGE =
      Option.value("codepage", "NAME", "The names' character set: atari, 437, 850 ...");
  private static final Option TIMEZONE =
      Option.value("timezone", "ZONE", "The zone of FAT's times, such as UTC or Europe/Berlin.");
  private static final Option CACHE =
      Option.value("cache", "SIZE", "The size of the block cache (32M).");
  private static final Option DRIVER_OPTION =
      Option.value("option", "KEY=VALUE", "Set a driver's option; see 'mintfs drivers'.")
          .letter('o');
  private static final Option WRITE_THROUGH =
      Option.flag("write-through", "Write each change to the image at once.");
  private static final Option SYNC =
      Option.flag("sync", "Force writes to the hardware, to survive a power cut.");
  private static final Option LONG_NAMES =
      Option.flag("long-names", "Allow long names on a TOS volume.");

  /** Lifts a refusal to write. */
  public static final Option ALLOW_DAMAGED =
      Option.flag("allow-damaged", "Write to a damaged volume, although that may harm it.");

  /** The options for reading. */
  public static final List<Option> OPEN =
      List.of(
          PARTITION,
          OFFSET,
          MEMBER,
          NO_ARRAY,
          UNPACK_LIMIT,
          CODEPAGE,
          TIMEZONE,
          CACHE,
          Drivers.JAR,
          DRIVER,
          DRIVER_OPTION,
          STATS);

  /** The options for reading and writing. */
  public static final List<Option> WRITE =
      join(OPEN, List.of(LONG_NAMES, WRITE_THROUGH, SYNC, ALLOW_DAMAGED));

  private ImageOptions() {}

  private static List<Option> join(List<Option> first, List<Option> second) {
    List<Option> all = new ArrayList<>(first);
    all.addAll(second);
    return List.copyOf(all);
  }

  /** Returns the image of this name, set up as the options and the environment say. */
  public static MintImage image(String name, Arguments arguments, Context context)
      throws IOException {
    MintImage image =
        MintImage.at(context.hostPath(name))
            .partition(partition(arguments))
            .noArray(arguments.has(NO_ARRAY))
            .onArrayWarning(new Warnings(name, context))
            .offset(arguments.size(OFFSET, 0))
            .unpackLimit(arguments.size(UNPACK_LIMIT, ImageFile.DEFAULT_UNPACK_LIMIT))
            .cacheSize(cacheSize(arguments))
            .writeThrough(arguments.has(WRITE_THROUGH))
            .sync(arguments.has(SYNC))
            .allowDamaged(arguments.has(ALLOW_DAMAGED));
    for (String member : arguments.all(MEMBER)) {
      image.member(context.hostPath(member));
    }
    Instant epoch = sourceDateEpoch(context);
    if (epoch != null) {
      image.sourceDateEpoch(epoch);
    }
    if (arguments.has(TIMEZONE)) {
      image.timezone(zone(arguments, context));
    }

    if (arguments.has(CODEPAGE)) {
      image.codepage(arguments.required(CODEPAGE));
    }
    if (arguments.has(LONG_NAMES)) {
      image.option("longNames", "true");
    }
    Drivers.supply(image, arguments, context);
    if (arguments.has(DRIVER)) {
      image.driver(arguments.required(DRIVER));
    }
    for (String setting : arguments.all(DRIVER_OPTION)) {
      int equals = setting.indexOf('=');
      if (equals < 1) {
        throw new UsageException("-o takes KEY=VALUE, not '" + setting + "'");
      }
      image.option(setting.substring(0, equals), setting.substring(equals + 1));
    }
    return image;
  }

  /** Returns the chosen partition, or 0. */
  public static int partition(Arguments arguments) {
    return (int) arguments.number(PARTITION, 1, 9999, 0);
  }

  /** Prints a warning about an image. */
  public static void warn(String name, String text, Context context) {
    context.warnIfPossible(name + ": warning: " + Errors.inOwnWords(text));
  }

  static long cacheSize(Arguments arguments) {
    return arguments.size(CACHE, DEFAULT_CACHE);
  }

  /** Returns the zone in which FAT's times are read, and all times are shown. */
  static ZoneId zone(Arguments arguments, Context context) {
    String name = arguments.text(TIMEZONE);
    if (name == null) {
      return sourceDateEpoch(context) == null ? ZoneId.systemDefault() : ZoneOffset.UTC;
    }
    try {
      return name.equalsIgnoreCase("utc") ? ZoneOffset.UTC : ZoneId.of(name);
    } catch (DateTimeException e) {
      throw new UsageException(
          TIMEZONE + " takes a zone such as UTC, +01:00 or Europe/Berlin, not '" + name + "'");
    }
  }

  /** Returns the time of a reproducible build, if the environment gives one. */
  public static @Nullable Instant sourceDateEpoch(Context context) {
    String seconds = context.environment().getOrDefault("SOURCE_DATE_EPOCH", "").strip();
    try {
      return seconds.isEmpty() ? null : Instant.ofEpochSecond(Long.parseLong(seconds));
    } catch (NumberFormatException | DateTimeException e) {
      throw new UsageException(
          "SOURCE_DATE_EPOCH must be the seconds since 1970, not '" + seconds + "'");
    }
  }

  private record Warnings(String name, Context context) implements Consumer<String> {
    @Override
    public void accept(String text) {
      warn(name, text, context);
    }
  }
}
