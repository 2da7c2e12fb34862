package dev.mintfs.cli.disk;

import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Command;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.Errors;
import dev.mintfs.cli.frame.ImageOptions;
import dev.mintfs.cli.frame.Option;
import dev.mintfs.cli.frame.Progress;
import dev.mintfs.cli.frame.Syntax;
import dev.mintfs.cli.frame.UsageException;
import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ImageFile;
import dev.mintfs.hdi.array.ArrayCheck;
import dev.mintfs.hdi.array.ArrayDisk;
import dev.mintfs.hdi.array.ArrayPlan;
import dev.mintfs.hdi.array.ArrayStatus;
import dev.mintfs.hdi.array.Level;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.DoubleConsumer;

/** {@code mintfs array}. Each action may be cut off at any write, so Ctrl-C just ends it. */
public final class ArrayCommand implements Command {
  private static final int REPAIRED = 1;
  private static final int FAULTS_LEFT = 4;
  private static final int CANNOT_CHECK = 8;
  private static final int PROGRESS_STEPS = 10_000;

  private static final Option LEVEL =
      Option.value("level", "LEVEL", "create: linear, 0, 1 or 5.")
          .suggesting("linear", "0", "1", "5");
  private static final Option CHUNK =
      Option.value("chunk", "SIZE", "create: the chunk of RAID 0 or 5 (512K).");
  private static final Option NAME = Option.value("name", "NAME", "create: the array's name.");
  private static final Option REPAIR =
      Option.flag("repair", "check: rewrite wrong copies or parity, and unreadable sectors.");
  private static final Option ALLOW_LOSS =
      Option.flag("allow-loss", "check: repair a mismatch that no cut explains.");
  private static final Option ONTO =
      Option.value("onto", "FILE", "rebuild: a new member, which is made if it does not exist.");
  private static final Option ONTO_PARTITION =
      Option.value("onto-partition", "N", "rebuild: use this partition of the new member.");
  private static final Option FORCE =
      Option.flag("force", "create, rebuild: overwrite what a new member holds.");

  private static final List<Option> OPTIONS =
      List.of(
          LEVEL,
          CHUNK,
          NAME,
          REPAIR,
          ALLOW_LOSS,
          ONTO,
          ONTO_PARTITION,
          FORCE,
          ImageOptions.ALLOW_DAMAGED,
          ImageOptions.JSON);

  private static final Map<String, List<Option>> OPTIONS_OF =
      Map.of(
          "create", List.of(LEVEL, CHUNK, NAME, FORCE),
          "status", List.of(ImageOptions.JSON),
          "check", List.of(REPAIR, ALLOW_LOSS, ImageOptions.ALLOW_DAMAGED, ImageOptions.JSON),
          "rebuild", List.of(ONTO, ONTO_PARTITION, FORCE, ImageOptions.ALLOW_DAMAGED));

  private int failureStatus = FAILED;

  /** Makes the command. */
  public ArrayCommand() {}

  @Override
  public Syntax syntax() {
    return Syntax.of("array", "Make, examine, check and rebuild Linux md arrays.")
        .operands("create|status|check|rebuild", "FILE...")
        .options(OPTIONS)
        .options(ImageOptions.MEMBER, ImageOptions.PARTITION, ImageOptions.UNPACK_LIMIT)
        .detail(
            "create makes existing files the members, in this order; with -p, that partition of each. The others take the members in any order, and -p says which array of the first file is meant.")
        .detail(
            "check compares copies and parity, and exits as fsck does: 0 clean, 1 repaired, 4 faults left, 8 cannot check. rebuild overwrites the members that are out of date, and fills new ones.")
        .example("create --level 5 a.img b.img c.img")
        .example("status a.img b.img c.img")
        .example("rebuild a.img c.img --onto new.img");
  }

  @Override
  public int failureStatus() {
    return failureStatus;
  }

  @Override
  public int run(Arguments arguments, Context context) throws IOException {
    String action = arguments.operand(0);
    List<Option> own = OPTIONS_OF.get(action);
    if (own == null) {
      throw new UsageException("choose create, status, check or rebuild, not '" + action + "'");
    }
    for (Option option : OPTIONS) {
      if (arguments.has(option) && !own.contains(option)) {
        throw new UsageException(option + " does not go with " + action);
      }
    }
    failureStatus = action.equals("check") ? CANNOT_CHECK : FAILED;
    boolean reads = action.equals("status") || (action.equals("check") && !arguments.has(REPAIR));
    List<String> names = arguments.withoutFirstOperand().operands();
    try (MemberFiles files = new MemberFiles(arguments, context, reads);
        Progress bar = new Progress(action, false, context)) {
      DoubleConsumer progress = done -> bar.update((long) (done * PROGRESS_STEPS), PROGRESS_STEPS);
      switch (action) {
        case "create" -> create(names, files, arguments, progress);
        case "status" -> status(files.status(names), arguments, context);
        case "rebuild" -> rebuild(files.assemble(names), files, arguments, context, progress);
        default -> {
          return check(files.assemble(names), arguments, context, bar, progress);
        }
      }
      return OK;
    } catch (IOException e) {
      throw new IOException(Errors.inOwnWords(Errors.describe(e)), e);
    }
  }

  private static void create(
      List<String> operands, MemberFiles files, Arguments arguments, DoubleConsumer progress)
      throws IOException {
    List<String> names = new ArrayList<>(operands);
    names.addAll(arguments.all(ImageOptions.MEMBER));
    ArrayPlan plan = plan(arguments).progress(progress);
    if (names.size() < 2) {
      throw new UsageException("an array needs at least two files");
    }
    List<Disk> disks = new ArrayList<>();
    for (String name : names) {
      if (files.includes(name)) {
        throw new UsageException(name + " is given twice");
      }
      disks.add(files.target(name, ImageOptions.partition(arguments), arguments.has(FORCE)));
    }
    plan.create(disks).close();
  }

  private static ArrayPlan plan(Arguments arguments) {
    String level = arguments.required(LEVEL);
    ArrayPlan plan =
        ArrayPlan.of(
            switch (level.toLowerCase(Locale.ROOT)) {
              case "linear" -> Level.LINEAR;
              case "0", "raid0" -> Level.RAID0;
              case "1", "raid1" -> Level.RAID1;
              case "5", "raid5" -> Level.RAID5;
              default ->
                  throw new UsageException(LEVEL + " takes linear, 0, 1 or 5, not '" + level + "'");
            });
    try {
      if (arguments.has(CHUNK)) {
        plan.chunk(arguments.size(CHUNK, 0));
      }
      return arguments.has(NAME) ? plan.name(arguments.required(NAME)) : plan;
    } catch (IllegalArgumentException e) {
      throw new UsageException(String.valueOf(e.getMessage()));
    }
  }

  private static void status(ArrayStatus array, Arguments arguments, Context context)
      throws IOException {
    if (arguments.has(ImageOptions.JSON)) {
      context.out().json(ArrayReport.json(array));
    } else {
      ArrayReport.print(array, context.out());
    }
  }

  /** After a cut either side of a mismatch will do. Otherwise one may be the only good copy. */
  private static int check(
      ArrayDisk array, Arguments arguments, Context context, Progress bar, DoubleConsumer progress)
      throws IOException {
    boolean asked = arguments.has(REPAIR);
    if (arguments.has(ALLOW_LOSS) && !asked) {
      throw new UsageException(ALLOW_LOSS + " needs " + REPAIR);
    }
    boolean repair = asked && (arguments.has(ALLOW_LOSS) || array.status().isDirty());
    ArrayCheck found = repair ? array.repair(progress) : array.check(progress);
    if (asked && !repair && found.mismatched() == 0 && found.unreadable() > 0) {
      repair = true;
      found = array.repair(progress);
    }
    bar.close();
    if (asked && !repair && found.mismatched() > 0) {
      context.warnIfPossible(
          "nothing was changed, since nothing tells which member is wrong: read the files without each in turn, and rebuild "
              + ONTO
              + " the wrong one; or trust a mirror's member 0, or RAID 5's data, with "
              + ALLOW_LOSS);
    }
    return report(array, found, repair, arguments, context);
  }

  private static int report(
      ArrayDisk array, ArrayCheck found, boolean repaired, Arguments arguments, Context context)
      throws IOException {
    ArrayStatus status = array.status();
    boolean faults = found.mismatched() + found.unreadable() > 0;
    boolean mended = faults && repaired && found.lost() == 0;
    if (arguments.has(ImageOptions.JSON)) {
      Map<String, Object> json = ArrayReport.json(status);
      json.put("mismatchedSectors", found.mismatched());
      json.put("unreadableSectors", found.unreadable());
      json.put("lostSectors", found.lost());
      json.put("repaired", mended);
      context.out().json(json);
    } else {
      if (status.warning().isPresent()) {
        context.out().line(status.warning().get());
      }
      String sound = status.missing() > 0 ? "no fault in the members that are left" : "no mismatch";
      String verdict = faults ? found + (mended ? "; repaired" : "") : sound;
      context.out().line(array.name() + ": " + verdict);
    }
    if ((faults && !mended) || status.missing() > 0 || status.isDirty()) {
      return FAULTS_LEFT;
    }
    return mended ? REPAIRED : OK;
  }

  private static void rebuild(
      ArrayDisk array,
      MemberFiles files,
      Arguments arguments,
      Context context,
      DoubleConsumer progress)
      throws IOException {
    for (ArrayStatus.Device device : array.status().devices()) {
      if (device.role().isPresent() && device.problem().isPresent()) {
        throw new IOException(device + "; leave it out, and name a new member with " + ONTO);
      }
    }
    List<String> onto = arguments.all(ONTO);
    int missing = array.status().missing();
    if (onto.size() > missing) {
      throw new IOException(
          array.name() + " has " + missing + " missing, so " + ONTO + " names too many");
    }
    int partition = (int) arguments.number(ONTO_PARTITION, 1, 9999, 0);
    for (String name : onto) {
      Path path = context.hostPath(name);
      boolean fresh = partition == 0 && Files.notExists(path);
      if (fresh) {
        NewImageName.check(name);
        ImageFile.at(path).create(files.largest()).close();
      }
      try {
        Disk target = files.target(name, partition, arguments.has(FORCE));
        requireUnused(target, array.status());
        array.rebuildOnto(target, progress);
      } catch (IOException e) {
        if (fresh && array.status().missing() == missing) {
          Files.deleteIfExists(path);
        }
        throw e;
      }
      missing--;
    }
    if (onto.isEmpty() && missing > 0 && array.rebuild(progress) == 0) {
      throw new IOException("none of the files is out of date; name a new member with " + ONTO);
    }
    if (array.status().isDirty()) {
      array.repair(progress);
    }
    array.status().warning().ifPresent(context::warnIfPossible);
  }

  /** A partition's name starts with that of its file. */
  private static void requireUnused(Disk target, ArrayStatus array) throws IOException {
    for (ArrayStatus.Device device : array.devices()) {
      if (device.role().isPresent()
          && (device.name().equals(target.name())
              || device.name().startsWith(target.name() + " partition "))) {
        throw new IOException(device.name() + " is in use as a member");
      }
    }
  }
}
