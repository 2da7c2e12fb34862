package dev.mintfs.cli.disk;

import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.CopyReport;
import dev.mintfs.cli.frame.Counters;
import dev.mintfs.cli.frame.Drivers;
import dev.mintfs.cli.frame.ImageCommand;
import dev.mintfs.cli.frame.ImageOptions;
import dev.mintfs.cli.frame.Interruption;
import dev.mintfs.cli.frame.Option;
import dev.mintfs.cli.frame.Owners;
import dev.mintfs.cli.frame.Syntax;
import dev.mintfs.cli.frame.UsageException;
import dev.mintfs.nio.MintImage;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** {@code mintfs format}. */
public final class Format extends ImageCommand {
  private static final long ATARI_FLOPPY = 720 << 10;

  /** In KiB. */
  private static final List<Long> PC_FLOPPIES =
      List.of(160L, 180L, 320L, 360L, 720L, 1200L, 1440L, 2880L);

  private static final Option TYPE =
      Option.value(
              "type",
              "TYPE",
              "fat, fat12, fat16, fat32, exfat, tos, minix1, minix2, minix3, mint, ext2, ext3, ext4, or a plug-in's.")
          .letter('t')
          .suggesting(
              "fat", "fat12", "fat16", "fat32", "exfat", "tos", "minix1", "minix2", "minix3",
              "mint", "ext2", "ext3", "ext4");
  private static final Option SIZE =
      Option.value("size", "SIZE", "The size of a new image, such as 720K, 1.44M or 2GiB.");
  private static final Option FROM =
      Option.value(
          "from",
          "FILE|DIR",
          "Fill the volume from a directory or a tar file; - is standard input.");
  private static final Option FORCE = Option.flag("force", "Overwrite what the image holds.");
  private static final Option LABEL = Option.value("label", "LABEL", "The volume's label.");

  private static final List<Knob> KNOBS =
      List.of(
          new Knob("serial", Option.value("serial", "HEX", "FAT, exFAT: the serial number.")),
          new Knob(
              "clusterSize",
              Option.value("cluster-size", "SIZE", "FAT, exFAT: the size of a cluster.")),
          new Knob(
              "blockSize",
              Option.value("block-size", "SIZE", "Minix V3, ext: the size of a block.")),
          new Knob("inodes", Option.value("inodes", "N", "Minix, ext: the number of inodes.")),
          new Knob(
              "inodeSize",
              Option.value("inode-size", "SIZE", "ext: the size of an inode.")
                  .suggesting("128", "256", "512", "1024")),
          new Knob(
              "reserved",
              Option.value("reserved", "PERCENT", "ext: the share that Linux keeps for root.")),
          new Knob("uuid", Option.value("uuid", "UUID", "ext: the volume's UUID.")),
          new Knob(
              "features",
              Option.value("features", "LIST", "ext: such as inline_data,^has_journal.")),
          new Knob(
              "nameLength",
              Option.value(
                  "name-length", "N", "Minix: the longest name; MINIX 1 and 2 mount only 14.")),
          new Knob(
              "byteOrder",
              Option.value("byte-order", "ORDER", "Minix: little or big.")
                  .suggesting("little", "big")));

  /** Makes the command. */
  public Format() {}

  @Override
  public Syntax bareSyntax() {
    Syntax syntax =
        Syntax.of("format", "Make a new volume, empty or filled.")
            .options(TYPE, SIZE, FROM, Owners.OPTION, FORCE, LABEL);
    for (Knob knob : KNOBS) {
      syntax.options(knob.option());
    }
    return syntax
        .options(ImageOptions.WRITE)
        .detail(
            "Without --size the volume fills the image or partition, or a new image is made just large enough for --from. With SOURCE_DATE_EPOCH set, every run gives the same bytes.")
        .detail(
            "Without --type, a name that ends in .st or .msa means tos, by default of 720K, and the size of a PC's floppy means fat.")
        .example("--size 1.44M")
        .example("--type tos --size 720K --label DEMO")
        .example("--type minix3 --from rootfs.tar.gz");
  }

  @Override
  public boolean writes(Arguments arguments) {
    return true;
  }

  @Override
  protected int run(String name, Arguments arguments, Context context) throws IOException {
    MintImage image = ImageOptions.image(name, arguments, context);
    image.type(type(name, arguments, context)).force(arguments.has(FORCE));
    if (arguments.size(SIZE, 1) == 0) {
      throw new UsageException("--size cannot be 0");
    }
    if (Files.notExists(context.hostPath(name))) {
      NewImageName.check(name);
      if (!arguments.has(SIZE) && !arguments.has(FROM)) {
        if (!isAtariFloppy(name)) {
          throw new IOException("no such file; give --size or --from to make a new image");
        }
        image.size(ATARI_FLOPPY);
      }
    }
    if (arguments.has(SIZE)) {
      image.size(arguments.size(SIZE, 0));
    }
    if ("-".equals(arguments.text(FROM))) {
      image.fromTar(context.tarInput());
    } else if (arguments.has(FROM)) {
      image.from(context.hostPath(arguments.required(FROM)));
    }
    Owners owners = Owners.in(arguments);
    if (owners != null) {
      if (!arguments.has(FROM)) {
        throw new UsageException(Owners.OPTION + " needs " + FROM);
      }
      image.owner(owners.uid(), owners.gid());
    }
    if (arguments.has(LABEL)) {
      image.label(arguments.required(LABEL));
    }
    for (Knob knob : KNOBS) {
      if (arguments.has(knob.option())) {
        image.option(knob.key(), arguments.required(knob.option()));
      }
    }
    Interruption.Hold hold = context.interruption().hold();
    try (Counters counters = new Counters(image, arguments, context)) {
      try (CopyReport report = new CopyReport("format", name, context)) {
        image.listener(report).format();
      }
      counters.print();
    } finally {
      hold.close();
    }
    return OK;
  }

  private static String type(String name, Arguments arguments, Context context) throws IOException {
    List<String> types = new ArrayList<>();
    for (Xfs driver : MintImage.installedDrivers(Drivers.loader(arguments, context))) {
      types.addAll(driver.formatTypes());
    }
    String given = arguments.has(TYPE) ? arguments.text(TYPE) : impliedType(name, arguments);
    if (given != null && types.contains(given.toLowerCase(Locale.ROOT))) {
      return given.toLowerCase(Locale.ROOT);
    }
    String problem = given == null ? "--type is missing" : "unknown type '" + given + "'";
    throw new UsageException(problem + ": choose from " + String.join(", ", types));
  }

  private static @Nullable String impliedType(String name, Arguments arguments) {
    if (arguments.has(ImageOptions.PARTITION)) {
      return null;
    }
    return isAtariFloppy(name)
        ? "tos"
        : PC_FLOPPIES.contains(arguments.size(SIZE, 0) / 1024) ? "fat" : null;
  }

  private static boolean isAtariFloppy(String name) {
    String lower = name.toLowerCase(Locale.ROOT);
    return lower.endsWith(".st") || lower.endsWith(".msa");
  }

  /** A driver's option that has a flag of its own. */
  private record Knob(String key, Option option) {}
}
