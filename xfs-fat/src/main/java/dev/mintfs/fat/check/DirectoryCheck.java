package dev.mintfs.fat.check;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.fat.directory.Directory;
import dev.mintfs.fat.directory.DirectoryFile;
import dev.mintfs.fat.directory.DirectoryIndex.Entry;
import dev.mintfs.fat.directory.DirectoryScanner;
import dev.mintfs.fat.directory.DirectoryScanner.Found;
import dev.mintfs.fat.directory.ShortNames;
import dev.mintfs.fat.layout.DirEntry;
import dev.mintfs.fat.layout.VolumeIo;
import dev.mintfs.fat.layout.WriteOrder;
import dev.mintfs.parts.CheckLog;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/**
 * Checks the slots of one directory. What may need a cluster, or has to know which are lost, waits
 * for {@link #finish}.
 */
final class DirectoryCheck {
  private static final int SLOTS_PER_SECTOR = DirectoryScanner.SECTOR / DirEntry.SIZE;

  /** Fewer impossible entries in a sector are mended one by one. */
  private static final int LEAST_JUNK = 4;

  private final CheckContext context;
  private final VolumeIo io;
  private final FaultLog faults;
  private final ReachedDirectory folder;

  /** The slots of the dot entries that are not where they belong, as bits. */
  private int missingDots;

  /** The slot of an end marker after which there is something, or -1. */
  private int falseEnd = -1;

  DirectoryCheck(CheckContext context, ReachedDirectory folder) {
    this.context = context;
    this.folder = folder;
    io = context.io;
    faults = context.faults;
  }

  /** Checks the directory and returns its files and directories. */
  List<Found> run(DirectoryFile file) throws IOException {
    DirectoryScanner scanner = new DirectoryScanner(file);
    List<Found> all = new ArrayList<>();
    BitSet junk = new BitSet();
    for (Found found; (found = scanner.next()) != null; ) {
      all.add(found);
      if (!junk.get(found.slot()) && !DirectoryScanner.isPlausible(found.entry(), io.layout)) {
        findJunk(file, found.slot(), junk);
      }
    }
    junk.clear(scanner.end(), Math.max(scanner.end(), junk.length()));
    scanner.strays().andNot(junk);
    List<Found> entries = new ArrayList<>();
    missingDots = folder.parent == null ? 0 : 0b11;
    for (Found found : all) {
      if (junk.get(found.slot()) && !DirectoryScanner.isConvincing(found.entry(), io.layout)) {
        junk.set(found.first(), found.slot());
        continue;
      }
      junk.clear(found.first(), found.slot() + 1);
      if (found.entry().dotCount() > 0) {
        checkDots(file, found);
      } else if (checkLabelFlag(file, found)) {
        entries.add(found);
      }
    }
    removeJunk(file, junk);
    for (int slot = file.nextUsed(scanner.end());
        slot >= 0 && falseEnd < 0;
        slot = file.nextUsed(slot + 1)) {
      falseEnd = isSuspect(scanner.slot(slot)) ? scanner.end() : -1;
    }
    if (faults.isBeforeWriting()) {
      return entries;
    }
    NameCheck names = new NameCheck(folder, file, context.naming, faults);
    names.checkStrays(scanner.strays());
    return names.check(entries);
  }

  /** Marks the sector of a slot if it is spoilt as a whole, and not just an entry of it. */
  private void findJunk(DirectoryFile file, int slot, BitSet junk) throws IOException {
    int first = slot & -SLOTS_PER_SECTOR;
    int end = Math.min(file.slots(), first + SLOTS_PER_SECTOR);
    byte[] slots = io.read(file.offset(first), (end - first) * DirEntry.SIZE);
    int wrong = DirectoryScanner.count(slots, 0, slots.length, io.layout, false);
    if (wrong >= LEAST_JUNK
        && wrong > DirectoryScanner.count(slots, 0, slots.length, io.layout, true)) {
      junk.set(first, end);
    }
  }

  private void removeJunk(DirectoryFile file, BitSet junk) throws IOException {
    if (junk.isEmpty()) {
      return;
    }
    String problem =
        "has "
            + CheckLog.count(junk.cardinality(), "slot")
            + " of junk, the first being "
            + junk.nextSetBit(0);
    if (faults.mend(FaultKind.JUNK_ENTRIES, folder.path(), problem, "deleted them")) {
      for (int from = junk.nextSetBit(0);
          from >= 0;
          from = junk.nextSetBit(junk.nextClearBit(from))) {
        file.mark(from, junk.nextClearBit(from), DirEntry.DELETED, WriteOrder.REMOVAL);
      }
    }
  }

  boolean isFinished() {
    return missingDots == 0 && falseEnd < 0;
  }

  /** Does the rest, and returns whether that has brought entries to light. */
  boolean finish() throws IOException {
    boolean revived = falseEnd >= 0 && checkAfterEnd(folder.open(io));
    if (missingDots != 0) {
      restoreDots();
    }
    return revived;
  }

  /**
   * Returns whether an entry is a file or directory. A label has no clusters, and is in the root.
   */
  private boolean checkLabelFlag(DirectoryFile file, Found found) throws IOException {
    DirEntry entry = found.entry();
    if ((entry.attributes() & DirEntry.LABEL) == 0) {
      return true;
    }
    int cluster = entry.cluster(io.layout.width);
    boolean bare = cluster == 0 && entry.size() == 0;
    if (entry.isLabel()
        && (!io.layout.dialect.followsSpecification() || (bare && folder.parent == null))) {
      return false;
    }
    String path = folder.path(NameCheck.nameOf(found, context.naming));
    if (entry.isLabel() && folder.parent == null && (cluster == 0 || entry.size() == 0)) {
      if (faults.mend(
          FaultKind.LABEL, path, "is a label with a cluster or a size", "cleared them")) {
        entry.setCluster(0, io.layout.width);
        entry.setSize(0);
        file.write(found.slot(), entry.bytes);
      }
      return false;
    }
    entry.setAttributes(entry.attributes() & ~DirEntry.LABEL);
    if (faults.mend(FaultKind.LABEL, true, path, "is marked as a label", "cleared the mark")) {
      file.write(found.slot(), entry.bytes);
    }
    return true;
  }

  private void checkDots(DirectoryFile file, Found found) throws IOException {
    DirEntry entry = found.entry();
    int dots = entry.dotCount();
    String name = dots == 1 ? "'.'" : "'..'";
    ReachedDirectory parent = folder.parent;
    if (parent == null || found.slot() != dots - 1) {
      String problem = "has an entry " + name + " in slot " + found.slot();
      if (faults.mend(FaultKind.DOT_ENTRIES, folder.path(), problem, "deleted it")) {
        file.erase(found.first(), found.slot());
      }
      return;
    }
    missingDots &= ~(1 << found.slot());
    DirEntry right = file.dots(dots, entry, parent.cluster);
    int cluster = entry.cluster(io.layout.width);
    int expected = right.cluster(io.layout.width);
    boolean strayBits = entry.hasExcessClusterBits(io.layout.width);
    if (cluster != expected || !entry.isDirectory() || strayBits) {
      String problem =
          cluster == expected
              ? name + (strayBits ? " has stray bits set" : " is not marked as a directory")
              : name + " leads to cluster " + cluster + ", not " + expected;
      if (faults.mend(FaultKind.DOT_ENTRIES, folder.path(), problem, "corrected it")) {
        file.write(found.slot(), right.bytes);
      }
    }
  }

  private void restoreDots() throws IOException {
    String problem = "does not begin with '.' and '..'";
    ReachedDirectory parent = folder.parent;
    if (parent == null || !faults.isRepairing() || !vacateDotSlots()) {
      faults.leave(FaultKind.DOT_ENTRIES, folder.path(), problem);
      return;
    }
    DirectoryFile file = folder.open(io);
    for (int slot = 0; slot < 2; slot++) {
      file.write(slot, file.dots(slot + 1, folder.entry, parent.cluster).bytes);
    }
    faults.mend(FaultKind.DOT_ENTRIES, folder.path(), problem, "made them");
  }

  /** Moves the names in the first two slots, and returns whether there was room. */
  private boolean vacateDotSlots() throws IOException {
    context.directories.forget();
    try {
      Directory directory = context.directories.get(folder.cluster);
      for (Entry entry = directory.from(0);
          entry != null && entry.first < 2;
          entry = directory.from(entry.slot + 1L)) {
        directory.relocate(entry);
      }
      return true;
    } catch (MintException e) {
      if (e.code() != ErrorCode.ENOSPC) {
        throw e;
      }
      return false;
    } finally {
      context.directories.forget();
    }
  }

  /**
   * Some systems stop at the end marker and some read on. Entries there whose clusters nothing else
   * has are real, as after a zeroed sector or a power cut. The rest is old junk.
   */
  private boolean checkAfterEnd(DirectoryFile file) throws IOException {
    DirectoryScanner scanner = new DirectoryScanner(file);
    BitSet kept = new BitSet();
    int real = 0;
    boolean withData = false;
    int present = falseEnd;
    while (isPresent(file, present)) {
      present++;
    }
    for (int from = falseEnd; present == file.slots() && from < present; from = scanner.end() + 1) {
      scanner.skipTo(from);
      for (Found found; (found = scanner.next()) != null; ) {
        if (isReal(found.entry())) {
          kept.set(found.first(), found.slot() + 1);
          real++;
          withData |= found.entry().cluster(io.layout.width) != 0;
        }
      }
    }
    String problem =
        "has " + (real > 0 ? CheckLog.count(real, "name") : "junk") + " after its end marker";
    String repair = real > 0 ? "moved the marker" : "cleared it";
    if (!faults.mend(FaultKind.ENTRIES_AFTER_END, withData, folder.path(), problem, repair)) {
      return false;
    }
    int end = Math.max(falseEnd, kept.length());
    for (int from = kept.nextClearBit(falseEnd); from < end; ) {
      int to = kept.nextSetBit(from);
      file.mark(from, to, DirEntry.DELETED, WriteOrder.ENTRY);
      from = kept.nextClearBit(to);
    }
    file.mark(end, present, DirEntry.END, WriteOrder.ENTRY);
    return real > 0;
  }

  /** Atari formatters leave anything after the end marker, and TOS never looks there. */
  private boolean isSuspect(DirEntry slot) {
    return !slot.isFree()
        && (io.layout.dialect.followsSpecification()
            || DirectoryScanner.isPlausible(slot, io.layout));
  }

  private boolean isReal(DirEntry entry) {
    int cluster = entry.cluster(io.layout.width);
    return DirectoryScanner.isPlausible(entry, io.layout)
        && !entry.isLabel()
        && entry.dotCount() == 0
        && ShortNames.isValid(entry, io.layout)
        && (cluster == 0 ? !entry.isDirectory() : context.claims.isLost(cluster));
  }

  private boolean isPresent(DirectoryFile file, int slot) throws IOException {
    return slot < file.slots() && io.reaches(file.offset(slot) + DirEntry.SIZE);
  }
}
