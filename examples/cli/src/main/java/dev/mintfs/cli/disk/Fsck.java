package dev.mintfs.cli.disk;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.Counters;
import dev.mintfs.cli.frame.ImageCommand;
import dev.mintfs.cli.frame.ImageOptions;
import dev.mintfs.cli.frame.Interruption;
import dev.mintfs.cli.frame.Option;
import dev.mintfs.cli.frame.Progress;
import dev.mintfs.cli.frame.Syntax;
import dev.mintfs.cli.frame.UsageException;
import dev.mintfs.nio.ImageInfo;
import dev.mintfs.nio.MintImage;
import dev.mintfs.nio.RepairReport;
import dev.mintfs.nio.VolumeInfo;
import dev.mintfs.xfs.Check;
import dev.mintfs.xfs.Fault;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** {@code mintfs check}. */
public final class Fsck extends ImageCommand {
  static final int CANNOT_CHECK = 8;
  private static final int PROGRESS_STEPS = 1000;

  private static final Option REPAIR =
      Option.flag("repair", "Mend the faults, unless that would lose a file that can be read.");
  private static final Option DRY_RUN =
      Option.flag("dry-run", "With --repair: show what would be done, and write nothing.");
  private static final Option ALLOW_LOSS =
      Option.flag("allow-loss", "With --repair: go ahead even if files are lost.");

  /** Makes the command. */
  public Fsck() {}

  @Override
  public Syntax bareSyntax() {
    return Syntax.of("check", "Find the faults of a volume, and mend them.")
        .options(REPAIR, DRY_RUN, ALLOW_LOSS, Undo.FILE, ImageOptions.JSON)
        .options(ImageOptions.WRITE)
        .detail("A repair first saves the old sectors in a file, so that 'undo' can take it back.")
        .detail(
            "Without -p, all the volumes of a disk are checked, and the worst decides the status. A repair takes one volume at a time.")
        .detail("Exits as fsck does: 0 clean, 1 repaired, 4 faults left, 8 cannot check.")
        .example("--repair --dry-run")
        .example("--repair");
  }

  @Override
  public boolean writes(Arguments arguments) {
    return arguments.has(REPAIR) && !arguments.has(DRY_RUN);
  }

  @Override
  public int failureStatus() {
    return CANNOT_CHECK;
  }

  @Override
  protected int run(String name, Arguments arguments, Context context) throws IOException {
    for (Option option : List.of(DRY_RUN, ALLOW_LOSS, Undo.FILE)) {
      if (arguments.has(option) && !arguments.has(REPAIR)) {
        throw new UsageException(option + " needs " + REPAIR);
      }
    }
    MintImage image = Undo.image(name, arguments, context);
    CheckReport report;
    try (Counters counters = new Counters(image, arguments, context)) {
      try (Progress bar = new Progress("check", false, context)) {
        report =
            arguments.has(REPAIR)
                ? repair(image, arguments, context, bar)
                : check(image, arguments, context, bar);
      }
      counters.print();
    } catch (IOException e) {
      if (arguments.has(REPAIR)
          || arguments.has(ImageOptions.PARTITION)
          || MintException.codeOf(e).orElse(null) != ErrorCode.EINVAL) {
        throw e;
      }
      return checkAll(name, arguments, context, e);
    }
    if (arguments.has(ImageOptions.JSON)) {
      context.out().json(report.json(name));
    } else {
      report.print(name, context.out(), REPAIR.toString());
    }
    return report.status();
  }

  /** Checks each partition, or passes the refusal on if the image has no choice of them. */
  private static int checkAll(
      String name, Arguments arguments, Context context, IOException refusal) throws IOException {
    MintImage image = ImageOptions.image(name, arguments, context);
    DiskCheck disk = new DiskCheck(name, arguments.has(ImageOptions.JSON), context.out());
    try (Counters counters = new Counters(image, arguments, context)) {
      ImageInfo info = image.inspect();
      if (info.volumes().size() < 2 || info.volumes().get(0).partition() == 0) {
        throw refusal;
      }
      for (VolumeInfo volume : info.volumes()) {
        List<Fault> faults = new ArrayList<>();
        IOException failure = null;
        try (Progress bar = new Progress("check", false, context)) {
          if (volume.offset() < info.sizeInBytes()) {
            image.partition(volume.partition()).check(new Findings(faults, bar));
          } else {
            String problem = "the image ends before partition " + volume.partition();
            faults.add(new Fault("cut-disk", "disk", problem, "", Fault.Severity.BLOCKS_REPAIR));
          }
        } catch (IOException e) {
          failure = e;
        }
        disk.add(volume, new CheckReport(faults, null, false), failure);
      }
      counters.print();
    }
    return disk.end();
  }

  private static CheckReport check(
      MintImage image, Arguments arguments, Context context, Progress bar) throws IOException {
    List<Fault> faults = new ArrayList<>();
    CheckReport report = new CheckReport(faults, null, false);
    try {
      image.check(new Findings(faults, bar));
    } catch (IOException e) {
      bar.close();
      if (!arguments.has(ImageOptions.JSON)) {
        report.printFaults(context.out());
      }
      throw e;
    }
    return report;
  }

  private static CheckReport repair(
      MintImage image, Arguments arguments, Context context, Progress bar) throws IOException {
    image.dryRun(arguments.has(DRY_RUN)).allowLoss(arguments.has(ALLOW_LOSS));
    // A repair is not stopped halfway.
    Interruption.Hold hold = context.interruption().hold();
    try {
      RepairReport report =
          image.repair(done -> bar.update((long) (done * PROGRESS_STEPS), PROGRESS_STEPS));
      return new CheckReport(report.plan(), report, arguments.has(DRY_RUN));
    } finally {
      hold.close();
    }
  }

  private record Findings(List<Fault> faults, Progress bar) implements Check {
    @Override
    public boolean repairing() {
      return false;
    }

    @Override
    public void report(Fault fault) {
      faults.add(fault);
    }

    @Override
    public void progress(long done, long total) {
      bar.update(done, total);
    }
  }
}
