package dev.mintfs.minix.check;

import dev.mintfs.minix.directory.Directories;
import dev.mintfs.minix.directory.IntactEntries;
import dev.mintfs.minix.directory.Structures;
import dev.mintfs.minix.layout.DirEntry;
import dev.mintfs.minix.layout.Inode;
import dev.mintfs.minix.layout.VolumeIo;
import dev.mintfs.minix.layout.WriteOrder;
import dev.mintfs.minix.space.PointerJudge;
import dev.mintfs.parts.CheckLog;
import dev.mintfs.parts.Counters;
import dev.mintfs.parts.NumberSet;
import dev.mintfs.xfs.Fault.Severity;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The pass of a check that walks the directories, mends their entries and counts the links. */
final class TreeCheck {
  /** Stands for the parent of a directory that has no name. */
  static final int NO_PARENT = 0;

  /** Longer paths are reported by their end. */
  private static final int MAX_PATH = 400;

  private static final byte[] NO_NAME = {};

  final NumberSet reached;

  /** The link count that each reached inode should have. */
  final Counters links;

  /** In a repair, the path of each directory that can be reached from the root, which is first. */
  final Map<Integer, String> paths = new LinkedHashMap<>();

  private final Structures volume;
  private final Directories directories;
  private final InodeScan scan;
  private final FaultLog faults;
  private final PointerJudge pointers;
  private final Deque<Place> waiting = new ArrayDeque<>();

  /** A directory; the root's path is empty. */
  private record Place(int number, int parent, String path) {
    String shown() {
      return path.isEmpty() ? "/" : path;
    }
  }

  TreeCheck(Structures volume, InodeScan scan, FaultLog faults) {
    this.volume = volume;
    this.scan = scan;
    this.faults = faults;
    directories = volume.directories;
    pointers = scan.pointers;
    reached = new NumberSet(volume.inodes.count + 1L);
    links = new Counters(volume.inodes.count + 1L);
  }

  /** Walks from the root, or from an inode that had no name. */
  void walk(int number, int parent, String path) throws IOException {
    reach(number, parent, path);
    while (!waiting.isEmpty()) {
      check(waiting.pop());
    }
  }

  private void reach(int number, int parent, String path) {
    reached.add(number);
    faults.locate(number, path.isEmpty() ? "/" : path);
    links.add(number, 1);
    if (scan.directories.contains(number)) {
      links.add(number, 1);
      if (parent != NO_PARENT && parent != number) {
        links.add(parent, 1);
      }
      if (faults.isRepairing() && (number == Inode.ROOT || paths.containsKey(parent))) {
        paths.put(number, path);
      }
      waiting.push(new Place(number, parent, path));
    }
  }

  private void check(Place place) throws IOException {
    Inode directory = scan.corrected(place.number());
    IntactEntries entries = withoutHoles(directory, place);
    // Names that repeat do no harm to a write, unless a link count is too low for them.
    NameCheck names = faults.isBeforeWriting() ? null : new NameCheck(volume.names, entries);
    entries.forEach(
        entry -> {
          if (!isMeantAsDots(entry, place)) {
            checkEntry(directory, place, entry, names);
          }
        });
    if (scan.isComplete()) {
      checkDots(directory, place, entries, 0, place.number());
      checkDots(directory, place, entries, 1, place.parent());
    }
  }

  private IntactEntries withoutHoles(Inode directory, Place place) throws IOException {
    IntactEntries entries = new IntactEntries(volume, pointers, directory);
    boolean filled =
        entries.holes() > 0
            && scan.isComplete()
            && faults.mend(
                Severity.BLOCKS_WRITING,
                "directory-holes",
                place.shown(),
                "the directory lacks " + CheckLog.count(entries.holes(), "zone"),
                "added empty ones",
                () -> fillHoles(directory));
    return filled ? new IntactEntries(volume, pointers, directory) : entries;
  }

  private void fillHoles(Inode directory) throws IOException {
    VolumeIo io = volume.io;
    volume.allocator.begin(volume.contents.zonesToWrite(directory, 0, directory.size));
    for (long index = 0; index < io.zonesIn(directory.size); index++) {
      if (volume.map.zone(directory, index) == 0) {
        long position = io.offsetOf(index);
        long zones = volume.contents.zonesToWrite(directory, position, 1);
        volume.contents.put(directory, position, ByteBuffer.allocate(1), zones);
      }
    }
    directories.forget(directory);
    volume.inodes.store(directory, WriteOrder.INODE);
  }

  private void checkEntry(Inode directory, Place place, DirEntry entry, @Nullable NameCheck names)
      throws IOException {
    if (entry.number > volume.inodes.count) {
      if (liesBehindLastInode(entry)) {
        faults.doubtGeometry(path(place, entry) + " has inode " + entry.number + ", past the last");
      }
      remove("bad-entry", directory, place, entry, "its inode " + entry.number + " does not exist");
      return;
    }
    int number = (int) entry.number;
    if (!scan.live.contains(number)) {
      remove("bad-entry", directory, place, entry, "its inode " + number + " is free");
      return;
    }
    boolean isDirectory = scan.directories.contains(number);
    if (isDirectory && entry.isDots()) {
      remove("dot-entries", directory, place, entry, "it stands in slot " + entry.slot);
      return;
    }
    if (isDirectory && (reached.contains(number) || hasBetterName(number, place))) {
      remove("directory-link", directory, place, entry, "the directory has another name");
      return;
    }
    Long holder = names == null ? null : names.earlierHolder(entry);
    if (holder != null && holder == number) {
      remove("duplicate-name", directory, place, entry, "the entry is there twice");
      return;
    }
    if (entry.isDots() || (names != null && !NameCheck.isValid(entry))) {
      rename("bad-name", directory, place, entry, "no file can have this name", names);
    } else if (holder != null) {
      rename("duplicate-name", directory, place, entry, "two files have this name", names);
    }
    if (isDirectory || faults.holds(number)) {
      reach(number, place.number(), path(place, entry));
    } else {
      reached.add(number);
      links.add(number, 1);
    }
  }

  /** Returns whether an entry leads to a file in the table, where the superblock has no inodes. */
  private boolean liesBehindLastInode(DirEntry entry) throws IOException {
    if (entry.number >= Integer.MAX_VALUE || !volume.inodes.hasRoomFor(entry.number)) {
      return false;
    }
    Inode inode = volume.inodes.read((int) entry.number);
    return inode.isInUse() && !inode.hasRandomPointers(volume.io.version);
  }

  /** Returns whether a directory's {@code ..} leads to another parent, which names it too. */
  private boolean hasBetterName(int number, Place place) throws IOException {
    if (faults.isBeforeWriting()) {
      return false;
    }
    long parent = new IntactEntries(volume, pointers, scan.corrected(number)).dotSlot(1).number;
    boolean[] named = {false};
    if (parent != place.number()
        && parent != number
        && parent <= volume.inodes.count
        && scan.directories.contains(parent)) {
      new IntactEntries(volume, pointers, scan.corrected((int) parent))
          .forEach(entry -> named[0] |= entry.number == number && NameCheck.isValid(entry));
    }
    return named[0];
  }

  private void remove(String kind, Inode directory, Place place, DirEntry entry, String problem)
      throws IOException {
    faults.mend(
        Severity.BLOCKS_WRITING,
        kind,
        path(place, entry),
        problem,
        "removed the entry",
        () -> directories.put(directory, entry.slot, NO_NAME, 0, WriteOrder.NAME));
  }

  /** A file that is named like dots is not listed, and would go with its directory. */
  private void rename(
      String kind,
      Inode directory,
      Place place,
      DirEntry entry,
      String problem,
      @Nullable NameCheck names)
      throws IOException {
    Severity severity = entry.isDots() ? Severity.BLOCKS_WRITING : Severity.HARMLESS;
    String path = path(place, entry);
    byte[] name = names == null ? NO_NAME : names.substitute(entry);
    boolean mended =
        faults.attempt(
            () -> {
              directories.put(directory, entry.slot, name, entry.number, WriteOrder.NAME);
              entry.set(entry.number, name);
            });
    String remedy = mended ? "renamed it to " + volume.names.spell(name, name.length) : "";
    faults.report(severity, kind, path, problem, remedy);
  }

  private void checkDots(
      Inode directory, Place place, IntactEntries entries, int slot, int expected)
      throws IOException {
    DirEntry entry = entries.dotSlot(slot);
    byte[] dots = DirEntry.dots(slot + 1);
    if (entry.isNamed(dots) && (entry.number == expected || expected == NO_PARENT)) {
      return;
    }
    String name = slot == 0 ? "'.'" : "'..'";
    faults.mend(
        Severity.BLOCKS_WRITING,
        "dot-entries",
        place.shown(),
        entry.isNamed(dots)
            ? name + " leads to inode " + entry.number + ", not " + expected
            : name + " is missing",
        "rewrote it",
        () -> {
          if (!entry.isFree() && !isMeantAsDots(entry, place)) {
            int free = directories.freeSlot(directory);
            volume.allocator.begin(directories.zonesToAdd(directory, free));
            directories.add(directory, free, Arrays.copyOf(entry.name, entry.length), entry.number);
          }
          int number = expected == NO_PARENT ? Inode.ROOT : expected;
          directories.put(directory, slot, dots, number, WriteOrder.REPLACE);
        });
  }

  /** Tells a damaged dot entry from a file's entry that has taken its slot. */
  private static boolean isMeantAsDots(DirEntry entry, Place place) {
    return entry.slot < Directories.DOT_SLOTS
        && (entry.isDots() || entry.number == place.number() || entry.number == place.parent());
  }

  private String path(Place place, DirEntry entry) {
    return path(place.path(), volume.names.spell(entry.name, entry.length));
  }

  static String path(String directory, String name) {
    String path = directory + "/" + name;
    return path.length() <= MAX_PATH ? path : "..." + path.substring(path.length() - MAX_PATH);
  }
}
