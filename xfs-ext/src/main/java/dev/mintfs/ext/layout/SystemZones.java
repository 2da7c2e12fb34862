package dev.mintfs.ext.layout;

import dev.mintfs.parts.Run;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** The blocks that no file may have: superblocks, descriptors, bitmaps and inode tables. */
public final class SystemZones {
  /** In rising order. No two touch. */
  private final List<Run> runs = new ArrayList<>();

  private long overlap = -1;

  /** Reads all descriptors, and leaves out those that make no sense. */
  public SystemZones(Geometry geometry, Groups groups) throws IOException {
    // Under flex_bg each kind lies in a row, so only a few runs need sorting.
    List<Run> found = new ArrayList<>();
    Run[] rows = {new Run(0, 0), new Run(0, 0), new Run(0, 0), new Run(0, 0)};
    for (int group = 0; group < geometry.groups; group++) {
      rows[0] = extend(rows[0], geometry.headOf(group), found);
      Descriptor places = groups.locate(group);
      if (places.hasPossiblePlaces()) {
        Run table = new Run(places.get(Descriptor.INODE_TABLE), geometry.tableBlocks);
        rows[1] = extend(rows[1], new Run(places.get(Descriptor.BLOCK_BITMAP), 1), found);
        rows[2] = extend(rows[2], new Run(places.get(Descriptor.INODE_BITMAP), 1), found);
        rows[3] = extend(rows[3], table, found);
      }
    }
    Collections.addAll(found, rows);
    found.sort((a, b) -> Long.compare(a.start(), b.start()));
    for (Run run : found) {
      add(run);
    }
  }

  /** Returns a block that two of the structures claim, or -1. */
  public long overlap() {
    return overlap;
  }

  /** Returns the parts of a range that are system blocks. */
  public List<Run> within(long from, long to) {
    int low = 0;
    for (int high = runs.size(); low < high; ) {
      int middle = (low + high) >>> 1;
      if (runs.get(middle).end() <= from) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    List<Run> parts = new ArrayList<>();
    for (int i = low; i < runs.size() && runs.get(i).start() < to; i++) {
      long start = Math.max(from, runs.get(i).start());
      parts.add(new Run(start, Math.min(to, runs.get(i).end()) - start));
    }
    return parts;
  }

  public long total() {
    long total = 0;
    for (Run run : runs) {
      total += run.length();
    }
    return total;
  }

  private static Run extend(Run row, Run next, List<Run> finished) {
    if (next.length() == 0 || next.start() == row.end()) {
      return new Run(row.start(), row.length() + next.length());
    }
    finished.add(row);
    return next;
  }

  private void add(Run run) {
    if (run.length() == 0) {
      return;
    }
    Run last = runs.isEmpty() ? null : runs.get(runs.size() - 1);
    if (last == null || last.end() < run.start()) {
      runs.add(run);
      return;
    }
    overlap = run.start() < last.end() ? run.start() : overlap;
    long end = Math.max(last.end(), run.end());
    runs.set(runs.size() - 1, new Run(last.start(), end - last.start()));
  }
}
