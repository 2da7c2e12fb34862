package dev.mintfs.nio.image;

import dev.mintfs.hdi.Disk;
import dev.mintfs.nio.RepairReport.Effect;
import dev.mintfs.nio.image.VolumeReader.File;
import dev.mintfs.nio.image.VolumeReader.Placing;
import dev.mintfs.xfs.Fault;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Volume;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds what a repair does to the files, for any driver, by reading the volume before and after.
 *
 * <p>The two trees are walked side by side, and only the files that differ are remembered. Those
 * are then looked for by their contents. A file that lies in the same unchanged sectors in both is
 * not read.
 *
 * <p>An entry is junk, and may go, if it cannot be read to its end; or if it has no bytes and the
 * check has found a fault in it or in its directory.
 */
public final class FileComparison {
  private final VolumeReader before;
  private final VolumeReader after;
  private final Overlay overlay;
  private final Set<String> faultyPlaces = new HashSet<>();
  private final List<Change> changes = new ArrayList<>();

  /** The readable files that are not the same under their old name, by contents. */
  private final Map<ByteBuffer, List<Missing>> missing = new LinkedHashMap<>();

  private final Set<Long> missingSizes = new HashSet<>();

  /** A file that is not the same afterwards. */
  public record Change(String path, Effect effect, boolean isLoss, String description) {}

  private record Missing(Name name, File file, @Nullable File successor) {}

  private FileComparison(VolumeReader before, VolumeReader after, Overlay overlay) {
    this.before = before;
    this.after = after;
    this.overlay = overlay;
  }

  static List<Change> of(Disk original, Overlay mended, Settings settings, List<Fault> faults)
      throws IOException {
    Settings own = settings.forOwnCheck();
    try (VolumeReader before = new VolumeReader(original, own);
        VolumeReader after = new VolumeReader(mended, own)) {
      FileComparison comparison = new FileComparison(before, after, mended);
      faults.forEach(fault -> comparison.faultyPlaces.add(fault.place()));
      return comparison.run();
    }
  }

  private List<Change> run() throws IOException {
    walk(before, after, this::compare);
    // A name that is new is the likelier successor.
    for (boolean onlyNew : new boolean[] {true, false}) {
      if (!missing.isEmpty()) {
        walk(after, before, (name, file, old) -> offer(name, file, onlyNew, old));
      }
    }
    for (List<Missing> files : missing.values()) {
      for (Missing lost : files) {
        note(lost.name, lost.file, lost.successor, !isEmptyJunk(lost));
      }
    }
    return changes;
  }

  private void compare(Name name, File old, @Nullable File now) throws IOException {
    boolean alike = now != null && now.type() == old.type() && now.size() == old.size();
    if (old.type() == NodeType.FILE) {
      Placing placing = before.placing(old, overlay);
      if (placing == null) {
        if (!alike || after.placing(Objects.requireNonNull(now), overlay) != null) {
          note(name, old, now, false);
        }
        return;
      }
      if (alike
          && placing.untouched()
          && placing.equals(after.placing(Objects.requireNonNull(now), overlay))) {
        return;
      }
    }
    ByteBuffer contents = before.contents(old);
    if (contents == null) {
      if (!alike) {
        note(name, old, now, false);
      }
    } else if (!alike || !contents.equals(contentsAfter(Objects.requireNonNull(now)))) {
      missing.computeIfAbsent(contents, key -> new ArrayList<>()).add(new Missing(name, old, now));
      missingSizes.add(old.size());
    }
  }

  /** Takes a file of the mended volume for those that had its contents. */
  private void offer(Name name, File file, boolean onlyNew, @Nullable File predecessor)
      throws IOException {
    boolean isNew = predecessor == null;
    if (onlyNew != isNew || !missingSizes.contains(file.size())) {
      return;
    }
    ByteBuffer contents = contentsAfter(file);
    List<Missing> files = missing.get(contents);
    if (files == null) {
      return;
    }
    List<Missing> found = files;
    if (isEmpty(file)) {
      // All empty files are alike, so an old name stands only for the file that it led to.
      int at = 0;
      while (!isNew && at < files.size() && !files.get(at).file.equals(predecessor)) {
        at++;
      }
      found = files.subList(at, Math.min(at + 1, files.size()));
    }
    for (Missing old : found) {
      String how = isNew ? "renamed to " : "kept only as ";
      changes.add(new Change(old.name.toString(), Effect.RENAMED, false, how + name));
    }
    found.clear();
    missing.remove(contents, List.of());
  }

  private @Nullable ByteBuffer contentsAfter(File file) throws IOException {
    return file.type() == NodeType.FILE && after.placing(file, overlay) == null
        ? null
        : after.contents(file);
  }

  private boolean isEmptyJunk(Missing lost) {
    return isEmpty(lost.file)
        && (faultyPlaces.contains(lost.name.toString())
            || faultyPlaces.contains(String.valueOf(lost.name.parent)));
  }

  private static boolean isEmpty(File file) {
    return file.size() == 0 && file.type() != NodeType.SYMLINK;
  }

  private void note(Name name, File old, @Nullable File now, boolean loss) {
    Effect effect =
        now == null || now.type() == NodeType.DIRECTORY
            ? Effect.REMOVED
            : now.size() < old.size() ? Effect.CUT : Effect.ALTERED;
    String description =
        now == null || effect == Effect.REMOVED
            ? "removed"
            : effect == Effect.CUT
                ? "cut from " + old.size() + " to " + now.size() + " bytes"
                : "altered";
    changes.add(new Change(name.toString(), effect, loss, description));
  }

  /** Shows each file of one volume with what has its path in the other. */
  private static void walk(VolumeReader one, VolumeReader other, Visitor visitor)
      throws IOException {
    record Pair(Name name, long directory, long counterpart) {}
    Set<Long> entered = new HashSet<>(List.of(one.root()));
    Deque<Pair> waiting =
        new ArrayDeque<>(List.of(new Pair(new Name(null, ""), one.root(), other.root())));
    while (!waiting.isEmpty()) {
      Pair pair = waiting.remove();
      Map<String, Long> counterparts = other.list(pair.counterpart);
      for (Map.Entry<String, Long> entry : one.list(pair.directory).entrySet()) {
        File file = one.stat(entry.getValue());
        File twin = file == null ? null : other.stat(counterparts.get(entry.getKey()));
        Name name = new Name(pair.name, entry.getKey());
        if (file != null && file.type() != NodeType.DIRECTORY) {
          visitor.visit(name, file, twin);
        } else if (file != null && entered.add(file.node())) {
          boolean paired = twin != null && twin.type() == NodeType.DIRECTORY;
          waiting.add(
              new Pair(name, file.node(), twin != null && paired ? twin.node() : Volume.NONE));
        }
      }
    }
  }

  @FunctionalInterface
  private interface Visitor {
    void visit(Name name, File file, @Nullable File counterpart) throws IOException;
  }

  /** A path that shares its beginning, so that depth costs no memory. */
  private static final class Name {
    final @Nullable Name parent;
    private final String last;

    Name(@Nullable Name parent, String last) {
      this.parent = parent;
      this.last = last;
    }

    @Override
    public String toString() {
      Deque<String> parts = new ArrayDeque<>();
      for (Name name = this; name.parent != null; name = name.parent) {
        parts.push(name.last);
      }
      return "/" + String.join("/", parts);
    }
  }
}
