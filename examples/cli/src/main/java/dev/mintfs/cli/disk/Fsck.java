package dev.mintfs.cli.disk;

import dev.mintfs.cli.frame.Arguments;
import dev.mintfs.cli.frame.Context;
import dev.mintfs.cli.frame.Counters;
import dev.mintfs.cli.frame.ImageCommand;
import dev.mintfs.cli.frame.ImageOptions;
import dev.mintfs.cli.frame.Interruption;
import dev.mintfs.cli.frame.Option;
import dev.mintfs.cli.frame.Output;
import dev.mintfs.cli.frame.Progress;
import dev.mintfs.cli.frame.Syntax;
import dev.mintfs.nio.MintImage;
import dev.mintfs.xfs.Check;
import dev.mintfs.xfs.Fault;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** {@code mintfs check}. */
public final class Fsck extends ImageCommand {
  private static final int REPAIRED = 1;
  private static final int FAULTS_LEFT = 4;
  private static final int CANNOT_CHECK = 8;

  private static final Option REPAIR =
      Option.flag("repair", "Mend the faults, keeping all the data that can be kept.");

  /** Makes the command. */
  public Fsck() {}

  @Override
  public Syntax bareSyntax() {
    return Syntax.of("check", "Find the faults of a volume, and mend them.")
        .options(REPAIR, ImageOptions.JSON)
        .options(ImageOptions.WRITE)
        .detail("Exits as fsck does: 0 clean, 1 repaired, 4 faults left, 8 cannot check.")
        .example("--repair");
  }

  @Override
  public boolean writes(Arguments arguments) {
    return arguments.has(REPAIR);
  }

  @Override
  public int failureStatus() {
    return CANNOT_CHECK;
  }

  @Override
  protected int run(String name, Arguments arguments, Context context) throws IOException {
    boolean repair = arguments.has(REPAIR);
    MintImage image = ImageOptions.image(name, arguments, context).readOnly(!repair);
    List<Fault> faults = new ArrayList<>();
    // A repair is not stopped halfway.
    Interruption.Hold hold = repair ? context.interruption().hold() : null;
    try (Counters counters = new Counters(image, arguments, context)) {
      try (Progress bar = new Progress("check", false, context)) {
        image.check(new Findings(repair, faults, bar));
      }
      counters.print();
    } catch (IOException e) {
      if (!arguments.has(ImageOptions.JSON)) {
        list(faults, context.out());
      }
      throw e;
    } finally {
      if (hold != null) {
        hold.close();
      }
    }
    long left = faults.stream().filter(fault -> !fault.repaired()).count();
    if (arguments.has(ImageOptions.JSON)) {
      context.out().json(json(name, faults, left));
    } else {
      list(faults, context.out());
      context.out().line(name + ": " + summary(faults.size(), left, repair));
    }
    return left > 0 ? FAULTS_LEFT : faults.isEmpty() ? OK : REPAIRED;
  }

  private static void list(List<Fault> faults, Output out) throws IOException {
    for (Fault fault : faults) {
      String repair = fault.repaired() ? "; repaired: " + fault.repair() : "";
      out.line(fault.place() + ": " + fault.problem() + repair);
    }
  }

  private static String summary(int found, long left, boolean repair) {
    String faults = found + (found == 1 ? " fault" : " faults");
    if (found == 0) {
      return "clean";
    }
    if (!repair) {
      return faults + "; nothing was changed, use --repair";
    }
    return left == 0 ? faults + " repaired" : faults + ", " + left + " not repaired";
  }

  private static Map<String, Object> json(String name, List<Fault> faults, long left) {
    List<Object> items = new ArrayList<>();
    for (Fault fault : faults) {
      Map<String, Object> item = new LinkedHashMap<>();
      item.put("kind", fault.kind());
      item.put("place", fault.place());
      item.put("problem", fault.problem());
      item.put("repaired", fault.repaired());
      if (fault.repaired()) {
        item.put("repair", fault.repair());
      }
      items.add(item);
    }
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("image", name);
    json.put("status", left > 0 ? "faulty" : faults.isEmpty() ? "clean" : "repaired");
    json.put("faults", items);
    return json;
  }

  private record Findings(boolean repairing, List<Fault> faults, Progress bar) implements Check {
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
