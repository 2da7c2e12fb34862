package dev.mintfs.minix;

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
  final Tally links;

  /** In a repair, the path of each directory that can be reached from the root, which is first. */
  final Map<Integer, String> paths = new LinkedHashMap<>();

  private final Layers layers;
  private final Directories directories;
  private final Census census;
  private final Findings findings;
  private final Sieve sieve;
  private final Deque<Place> waiting = new ArrayDeque<>();

  /** A directory; the root's path is empty. */
  private record Place(int number, int parent, String path) {
    String shown() {
      return path.isEmpty() ? "/" : path;
    }
  }

  TreeCheck(Layers layers, Census census, Findings findings) {
    this.layers = layers;
    this.census = census;
    this.findings = findings;
    directories = layers.directories;
    sieve = census.sieve;
    reached = new NumberSet(layers.inodes.count + 1L);
    links = new Tally(layers.inodes.count);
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
    findings.locate(number, path.isEmpty() ? "/" : path);
    links.add(number, 1);
    if (census.directories.contains(number)) {
      links.add(number, 1);
      if (parent != NO_PARENT && parent != number) {
        links.add(parent, 1);
      }
      if (findings.isRepairing() && (number == Inode.ROOT || paths.containsKey(parent))) {
        paths.put(number, path);
      }
      waiting.push(new Place(number, parent, path));
    }
  }

  private void check(Place place) throws IOException {
    Inode directory = census.corrected(place.number());
    Listing listing = wholeListing(directory, place);
    // Names that repeat do no harm to a write, unless a link count is too low for them.
    NameCheck names = findings.isBeforeWriting ? null : new NameCheck(layers.names, listing);
    listing.forEach(
        entry -> {
          if (!isMeantAsDots(entry, place)) {
            checkEntry(directory, place, entry, names);
          }
        });
    if (census.isComplete()) {
      checkDots(directory, place, listing, 0, place.number());
      checkDots(directory, place, listing, 1, place.parent());
    }
  }

  private Listing wholeListing(Inode directory, Place place) throws IOException {
    Listing listing = new Listing(layers, sieve, directory);
    boolean filled =
        listing.holes() > 0
            && census.isComplete()
            && findings.mend(
                "directory-holes",
                place.shown(),
                "the directory lacks " + Findings.count(listing.holes(), "zone"),
                "added empty ones",
                () -> fillHoles(directory));
    return filled ? new Listing(layers, sieve, directory) : listing;
  }

  private void fillHoles(Inode directory) throws IOException {
    Disk disk = layers.disk;
    layers.allocator.begin(layers.contents.zonesToWrite(directory, 0, directory.size));
    for (long index = 0; index < disk.zonesIn(directory.size); index++) {
      if (layers.map.run(directory, index, 1).isHole()) {
        long position = disk.offsetOf(index);
        long zones = layers.contents.zonesToWrite(directory, position, 1);
        layers.contents.put(directory, position, ByteBuffer.allocate(1), zones);
      }
    }
    directories.forget(directory);
    layers.inodes.store(directory, WriteOrder.INODE);
  }

  private void checkEntry(Inode directory, Place place, Entry entry, @Nullable NameCheck names)
      throws IOException {
    if (entry.number > layers.inodes.count) {
      if (liesBehindLastInode(entry)) {
        findings.doubtGeometry(
            path(place, entry) + " has inode " + entry.number + ", past the last");
      }
      remove("bad-entry", directory, place, entry, "its inode " + entry.number + " does not exist");
      return;
    }
    int number = (int) entry.number;
    if (!census.live.contains(number)) {
      remove("bad-entry", directory, place, entry, "its inode " + number + " is free");
      return;
    }
    boolean isDirectory = census.directories.contains(number);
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
    if (isDirectory || findings.holds(number)) {
      reach(number, place.number(), path(place, entry));
    } else {
      reached.add(number);
      links.add(number, 1);
    }
  }

  /** Returns whether an entry leads to a file in the table, where the superblock has no inodes. */
  private boolean liesBehindLastInode(Entry entry) throws IOException {
    if (entry.number >= Integer.MAX_VALUE || !layers.inodes.hasRoomFor(entry.number)) {
      return false;
    }
    Inode inode = layers.inodes.read((int) entry.number);
    return inode.isInUse() && !inode.hasRandomPointers(layers.disk.version);
  }

  /** Returns whether a directory's {@code ..} leads to another parent, which names it too. */
  private boolean hasBetterName(int number, Place place) throws IOException {
    if (findings.isBeforeWriting) {
      return false;
    }
    long parent = new Listing(layers, sieve, census.corrected(number)).dotSlot(1).number;
    boolean[] named = {false};
    if (parent != place.number()
        && parent != number
        && parent <= layers.inodes.count
        && census.directories.contains(parent)) {
      new Listing(layers, sieve, census.corrected((int) parent))
          .forEach(entry -> named[0] |= entry.number == number && NameCheck.isValid(entry));
    }
    return named[0];
  }

  private void remove(String kind, Inode directory, Place place, Entry entry, String problem)
      throws IOException {
    findings.mend(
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
      Entry entry,
      String problem,
      @Nullable NameCheck names)
      throws IOException {
    Severity severity = entry.isDots() ? Severity.BLOCKS_WRITING : Severity.HARMLESS;
    String path = path(place, entry);
    byte[] name = names == null ? NO_NAME : names.substitute(entry);
    boolean mended =
        findings.attempt(
            () -> {
              directories.put(directory, entry.slot, name, entry.number, WriteOrder.NAME);
              entry.set(entry.number, name);
            });
    String remedy = mended ? "renamed it to " + layers.names.spell(name, name.length) : "";
    findings.report(severity, kind, path, problem, remedy);
  }

  private void checkDots(Inode directory, Place place, Listing listing, int slot, int expected)
      throws IOException {
    Entry entry = listing.dotSlot(slot);
    byte[] dots = Entry.dots(slot + 1);
    if (entry.isNamed(dots) && (entry.number == expected || expected == NO_PARENT)) {
      return;
    }
    String name = slot == 0 ? "'.'" : "'..'";
    findings.mend(
        "dot-entries",
        place.shown(),
        entry.isNamed(dots)
            ? name + " leads to inode " + entry.number + ", not " + expected
            : name + " is missing",
        "rewrote it",
        () -> {
          if (!entry.isFree() && !isMeantAsDots(entry, place)) {
            int free = directories.freeSlot(directory);
            layers.allocator.begin(directories.zonesToAdd(directory, free));
            directories.add(directory, free, Arrays.copyOf(entry.name, entry.length), entry.number);
          }
          int number = expected == NO_PARENT ? Inode.ROOT : expected;
          directories.put(directory, slot, dots, number, WriteOrder.REPLACE);
        });
  }

  /** Tells a damaged dot entry from a file's entry that has taken its slot. */
  private static boolean isMeantAsDots(Entry entry, Place place) {
    return entry.slot < Directories.DOT_SLOTS
        && (entry.isDots() || entry.number == place.number() || entry.number == place.parent());
  }

  private String path(Place place, Entry entry) {
    return path(place.path(), layers.names.spell(entry.name, entry.length));
  }

  static String path(String directory, String name) {
    String path = directory + "/" + name;
    return path.length() <= MAX_PATH ? path : "..." + path.substring(path.length() - MAX_PATH);
  }
}
