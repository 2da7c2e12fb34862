package dev.mintfs.cli.disk;

import dev.mintfs.cli.frame.Errors;
import dev.mintfs.cli.frame.Output;
import dev.mintfs.nio.RepairReport;
import dev.mintfs.nio.RepairReport.FileChange;
import dev.mintfs.xfs.Fault;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What {@code check} prints, as text or JSON, and how it exits. */
final class CheckReport {
  private static final int REPAIRED = 1;
  private static final int FAULTS_LEFT = 4;

  /** With the repairs that were planned. */
  private final List<Fault> faults;

  private final @Nullable RepairReport repair;
  private final boolean dryRun;
  private final boolean stored;
  private final List<FileChange> changes;

  CheckReport(List<Fault> faults, @Nullable RepairReport repair, boolean dryRun) {
    this.faults = faults;
    this.repair = repair;
    this.dryRun = dryRun;
    stored = repair != null && repair.stored();
    changes = repair == null ? List.of() : repair.changes();
  }

  int status() {
    return faults.isEmpty() && changes.isEmpty()
        ? 0
        : stored && unmended() == 0 ? REPAIRED : FAULTS_LEFT;
  }

  void printFaults(Output out) throws IOException {
    for (Fault fault : faults) {
      String done = stored ? "; repaired: " : "; planned: ";
      out.line(
          fault.place() + ": " + fault.problem() + (fault.repaired() ? done + fault.repair() : ""));
    }
  }

  /** {@code cure} is the options with which the faults can be mended. */
  void print(String name, Output out, String cure) throws IOException {
    printFaults(out);
    for (FileChange change : changes) {
      String verb = stored ? ": was " : ": would be ";
      out.line(change.path() + verb + (change.isLoss() ? "lost: " : "") + change.description());
    }
    if (repair != null && repair.undoFile().isPresent()) {
      out.line("'mintfs undo' takes this repair back, with " + repair.undoFile().get());
    }
    out.line(name + ": " + summary(cure));
  }

  Map<String, Object> json(String name) {
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("image", name);
    json.put(
        "status", status() == FAULTS_LEFT ? "faulty" : faults.isEmpty() ? "clean" : "repaired");
    json.put("faults", faults.stream().map(this::json).toList());
    if (repair != null) {
      json.put("files", changes.stream().map(CheckReport::json).toList());
      repair.refusal().ifPresent(refusal -> json.put("refusal", Errors.inOwnWords(refusal)));
      repair.undoFile().ifPresent(file -> json.put("undoFile", file.toString()));
    }
    return json;
  }

  private Map<String, Object> json(Fault fault) {
    Map<String, Object> item = new LinkedHashMap<>();
    item.put("kind", fault.kind());
    item.put("place", fault.place());
    item.put("problem", fault.problem());
    item.put("severity", fault.severity().name().toLowerCase(Locale.ROOT).replace('_', '-'));
    item.put("repaired", stored && fault.repaired());
    if (fault.repaired()) {
      item.put(stored ? "repair" : "planned", fault.repair());
    }
    return item;
  }

  private static Map<String, Object> json(FileChange change) {
    Map<String, Object> item = new LinkedHashMap<>();
    item.put("path", change.path());
    item.put("effect", change.effect().name().toLowerCase(Locale.ROOT));
    item.put("lost", change.isLoss());
    item.put("description", change.description());
    return item;
  }

  private String summary(String cure) {
    String found = faults.size() + (faults.size() == 1 ? " fault" : " faults");
    long left = unmended();
    if (status() == 0) {
      return "clean";
    } else if (repair == null) {
      boolean hopeless =
          faults.stream().anyMatch(f -> f.severity() == Fault.Severity.BLOCKS_REPAIR);
      return found
          + "; nothing was changed, "
          + (hopeless ? "and no repair is safe" : "use " + cure);
    } else if (repair.refusal().isPresent()) {
      return found + "; nothing was changed: " + Errors.inOwnWords(repair.refusal().get());
    } else if (dryRun) {
      return found + ", " + (faults.size() - left) + " would be repaired; nothing was changed";
    }
    return left == 0 ? found + " repaired" : found + ", " + left + " not repaired";
  }

  private long unmended() {
    return faults.stream().filter(fault -> !fault.repaired()).count();
  }
}
