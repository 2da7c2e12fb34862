package dev.mintfs.cli.disk;

import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.Drivers;
import dev.mintfs.cli.frame.ImageCommand;
import dev.mintfs.cli.frame.ImageOptions;
import dev.mintfs.cli.frame.Interruption;
import dev.mintfs.cli.frame.Option;
import dev.mintfs.cli.frame.Syntax;
import dev.mintfs.cli.frame.UsageException;
import dev.mintfs.hdi.Container;
import dev.mintfs.hdi.ImageFile;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.PartitionPlan;
import dev.mintfs.hdi.PartitionTable.Scheme;
import dev.mintfs.hdi.array.ArrayDisk;
import dev.mintfs.hdi.array.ArrayMember;
import dev.mintfs.nio.MintImage;
import dev.mintfs.xfs.Sizes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;

/** {@code mintfs partition}. */
public final class Partitioning extends ImageCommand {
  private static final int SECTOR = 512;

  private static final Option TABLE =
      Option.value("table", "KIND", "ahdi, mbr or gpt.")
          .letter('t')
          .suggesting("ahdi", "mbr", "gpt");
  private static final Option SIZE = Option.value("size", "SIZE", "Make a new image of this size.");
  private static final Option FORCE = Option.flag("force", "Overwrite what the image holds.");

  private static final Option ARRAY =
      Option.value("partition", "N", "With --member: the array that this partition is in.")
          .letter('p');

  /** Makes the command. */
  public Partitioning() {}

  @Override
  public Syntax bareSyntax() {
    return Syntax.of("partition", "Write an AHDI, MBR or GPT partition table.")
        .operands("[SIZE[:TYPE][:FIELD...]...]")
        .options(TABLE, SIZE, FORCE, ImageOptions.MEMBER, ARRAY)
        .detail(
            "Each argument is a partition; without any, one fills the disk. SIZE may be 'rest' once. TYPE is fat (the default), fat12, fat16, fat32, exfat, tos, minix, ext2, ext3, ext4, linux, swap, efi, raw, or the table's own id, such as BGM, 0x0C or a GUID. Then make each volume with format -p N.")
        .detail(
            "A FIELD is boot, which marks the partition for booting; start=SIZE, such as 4M, or 63s in sectors of 512; and in a GPT name=TEXT and guid=GUID. With --force, the old table's boot code stays.")
        .detail("With --member, the table goes on the array.")
        .example("--table ahdi --size 64M 16M:tos:boot rest:minix")
        .example("--table gpt --size 1G 64M:efi rest:ext4:name=root");
  }

  @Override
  public boolean writes(Arguments arguments) {
    return true;
  }

  @Override
  protected int run(String name, Arguments arguments, Context context) throws IOException {
    if (arguments.has(ImageOptions.OFFSET)) { // from the shell's own command line
      throw new UsageException("a table cannot be written at an --offset");
    }
    if (arguments.has(ARRAY) && !arguments.has(ImageOptions.MEMBER)) {
      throw new UsageException("-p needs " + ImageOptions.MEMBER);
    }
    if (Files.notExists(context.hostPath(name))) {
      NewImageName.check(name);
    }
    PartitionPlan plan = plan(arguments);
    Instant epoch = ImageOptions.sourceDateEpoch(context);
    if (epoch != null) {
      plan.seed(epoch.getEpochSecond());
    }
    Interruption.Hold hold = context.interruption().hold();
    try {
      if (arguments.has(ImageOptions.MEMBER)) {
        writeOnArray(name, plan, arguments, context);
      } else {
        write(context.hostPath(name), plan, arguments, context);
      }
    } finally {
      hold.close();
    }
    return OK;
  }

  private static void writeOnArray(
      String name, PartitionPlan plan, Arguments arguments, Context context) throws IOException {
    if (arguments.has(SIZE)) {
      throw new UsageException(SIZE + " does not go with " + ImageOptions.MEMBER);
    }
    int partition = (int) arguments.number(ARRAY, 1, 9999, ImageOptions.partition(arguments));
    try (MemberFiles files = new MemberFiles(arguments, context, false)) {
      ArrayDisk array = files.assembleAndWarn(name, partition);
      if (!arguments.has(FORCE)) {
        requireBlank(MintImage.on(array).drivers(Drivers.loader(arguments, context)));
      }
      plan.writeTo(array);
    }
  }

  private static void write(Path path, PartitionPlan plan, Arguments arguments, Context context)
      throws IOException {
    boolean exists = Files.exists(path);
    if (!exists && !arguments.has(SIZE)) {
      throw new IOException("no such file; give --size to make a new image");
    }
    if (Files.isRegularFile(path)) {
      try (ImageFile old = ImageFile.at(path).readOnly(true).unpack(false).open()) {
        if (!old.container().isWritable()) {
          throw new IOException(old.readOnlyReason().orElseThrow());
        }
        if (old.container() == Container.FIXED_VHD && arguments.has(SIZE)) {
          throw new IOException("a fixed VHD keeps its size; leave out " + SIZE);
        }
      }
    }
    // The check comes while the lock is held, so that nobody fills the image after it.
    ImageFile.Filler table =
        image -> {
          if (exists && !arguments.has(FORCE)) {
            requireBlank(MintImage.at(path).drivers(Drivers.loader(arguments, context)));
          }
          if (image.isReadOnly()) {
            throw new IOException(image.readOnlyReason().orElse("the image is read-only"));
          }
          // A superblock would have the disk taken for a member. It goes once the plan is known to
          // fit.
          plan.writeTo(new MemoryDisk(image.sizeInBytes(), image.sectorSize()));
          ArrayMember.erase(image);
          plan.writeTo(image);
        };
    if (!arguments.has(SIZE)) {
      try (ImageFile image = ImageFile.at(path).open()) {
        table.fill(image);
      }
      return;
    }
    long size = arguments.size(SIZE, 0);
    if (size == 0 || size % SECTOR != 0) {
      throw new UsageException("--size must be a multiple of " + SECTOR + " bytes");
    }
    if (exists && arguments.has(FORCE)) {
      keepBootCode(path, plan);
    }
    ImageFile.at(path).replace(exists).create(size, table);
  }

  private static void keepBootCode(Path path, PartitionPlan plan) {
    try (ImageFile old = ImageFile.at(path).readOnly(true).unpack(false).open()) {
      plan.bootCodeOf(old);
    } catch (IOException e) {
      // What cannot be read as a disk has no code, and may still be replaced.
    }
  }

  private static void requireBlank(MintImage image) throws IOException {
    Optional<String> contents = image.describeContents();
    if (contents.isPresent()) {
      throw new IOException(
          "the image holds data: " + contents.get() + "; use --force to overwrite it");
    }
  }

  private static PartitionPlan plan(Arguments arguments) {
    PartitionPlan plan = PartitionPlan.of(scheme(arguments.required(TABLE)));
    List<String> specs = arguments.operands().isEmpty() ? List.of("rest") : arguments.operands();
    boolean bootable = false;
    for (int i = 0; i < specs.size(); i++) {
      List<String> fields = new ArrayList<>(List.of(specs.get(i).split(":", -1)));
      List<String> extras = new ArrayList<>(fields.subList(1, fields.size()));
      extras.removeIf(field -> !field.equalsIgnoreCase("boot") && !field.contains("="));
      fields.subList(1, fields.size()).removeAll(extras);
      try {
        add(plan, fields);
        for (String extra : extras) {
          if (!extra.equalsIgnoreCase("boot")) {
            set(plan, i + 1, extra.split("=", 2)[0], extra.split("=", 2)[1]);
          } else if (bootable) {
            throw new IllegalArgumentException("only one partition can be marked for booting");
          } else {
            plan.bootable(i + 1);
            bootable = true;
          }
        }
      } catch (IllegalArgumentException e) {
        throw new UsageException("partition " + (i + 1) + ": " + e.getMessage());
      }
    }
    return plan;
  }

  private static void set(PartitionPlan plan, int partition, String key, String value) {
    switch (key) {
      case "start" -> {
        if (value.matches("[0-9]+")) {
          throw new IllegalArgumentException("start needs a unit, as in 1M, or 2048s for sectors");
        }
        plan.start(
            partition,
            value.matches("[0-9]{1,15}s")
                ? Long.parseLong(value.substring(0, value.length() - 1)) * SECTOR
                : Sizes.parse(value));
      }
      case "name" -> plan.name(partition, value);
      case "guid" -> {
        if (!value.matches("(?i)[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")) {
          throw new IllegalArgumentException("'" + value + "' is no GUID");
        }
        plan.guid(partition, UUID.fromString(value));
      }
      default ->
          throw new IllegalArgumentException(
              "unknown field '" + key + "'; there are boot, start=, name= and guid=");
    }
  }

  private static void add(PartitionPlan plan, List<String> fields) {
    if (fields.size() > 2) {
      throw new IllegalArgumentException("expected SIZE[:TYPE][:boot][:start=SIZE]");
    }
    String type = fields.size() == 2 ? fields.get(1) : "fat";
    if (fields.get(0).equalsIgnoreCase("rest")) {
      plan.addRest(type);
    } else {
      long size = Sizes.parse(fields.get(0));
      if (size % SECTOR != 0) {
        throw new IllegalArgumentException(
            size + " bytes are no whole sectors; add a unit, as in 16M");
      }
      plan.add(size, type);
    }
  }

  private static Scheme scheme(String name) {
    return switch (name.toLowerCase(Locale.ROOT)) {
      case "ahdi", "atari" -> Scheme.AHDI;
      case "mbr", "dos" -> Scheme.MBR;
      case "gpt" -> Scheme.GPT;
      default -> throw new UsageException("--table takes ahdi, mbr or gpt, not '" + name + "'");
    };
  }
}
