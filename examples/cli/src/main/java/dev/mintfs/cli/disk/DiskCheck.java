package dev.mintfs.cli.disk;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.cli.frame.Errors;
import dev.mintfs.cli.frame.Output;
import dev.mintfs.nio.VolumeInfo;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What {@code check} prints for a disk with several volumes, and how it exits. */
final class DiskCheck {
  private final String name;
  private final boolean json;
  private final Output out;
  private final List<Map<String, Object>> volumes = new ArrayList<>();
  private int status;

  DiskCheck(String name, boolean json, Output out) {
    this.name = name;
    this.json = json;
    this.out = out;
  }

  /** Takes a partition. One that holds no format of ours, such as swap space, is no failure. */
  void add(VolumeInfo volume, CheckReport report, @Nullable IOException failure)
      throws IOException {
    String place = name + ": partition " + volume.partition();
    Map<String, Object> item = new LinkedHashMap<>(Map.of("partition", volume.partition()));
    item.putAll(report.json(name));
    item.remove("image");
    volumes.add(item);
    if (failure == null) {
      status = Math.max(status, report.status());
      if (!json) {
        report.print(place, out, "--repair -p " + volume.partition());
      }
      return;
    }
    boolean foreign = MintException.codeOf(failure).orElse(null) == ErrorCode.EMEDIUMTYPE;
    String problem = Errors.describe(Errors.about(name, failure)).substring(name.length() + 2);
    problem = problem.replaceFirst("^partition [0-9]+: ", "");
    status = foreign ? status : Fsck.CANNOT_CHECK;
    item.put("status", foreign ? "skipped" : "unchecked");
    item.put("problem", problem);
    if (!json) {
      report.printFaults(out);
      out.line(place + (foreign ? ": skipped: " : ": cannot be checked: ") + problem);
    }
  }

  /** Returns the status of the worst volume. */
  int end() throws IOException {
    if (json) {
      Map<String, Object> all = new LinkedHashMap<>();
      all.put("image", name);
      all.put(
          "status", status == 0 ? "clean" : status == Fsck.CANNOT_CHECK ? "unchecked" : "faulty");
      all.put("volumes", volumes);
      out.json(all);
    }
    return status;
  }
}
