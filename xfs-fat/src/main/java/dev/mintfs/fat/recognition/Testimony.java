package dev.mintfs.fat.recognition;

import dev.mintfs.fat.directory.DirectoryFile;
import dev.mintfs.fat.directory.DirectoryScanner;
import dev.mintfs.fat.directory.ShortNames;
import dev.mintfs.fat.layout.DirEntry;
import dev.mintfs.fat.layout.FatWidth;
import dev.mintfs.fat.layout.Layout;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;

/**
 * What a volume's own structures say about a layout: the starts of the tables, the root, the dot
 * entries of directories, and chains against sizes. A chain counts as right if any table has it so,
 * which keeps one spoilt sector from speaking against the layout.
 */
final class Testimony {
  /** How many entries are heard when a volume is opened. */
  static final int GLANCE = 12;

  static final int ALL = Integer.MAX_VALUE;

  private static final int SECTOR = 512;
  private static final int GLANCE_STEPS = 1024;
  private static final int GLANCE_SECTORS = 8;

  /** The fewest zeros behind a file's last byte that are no accident. */
  private static final int TAIL = 8;

  private static final int MOST_TAILS = 64;

  /** How many clusters are searched for a directory that has lost its name. */
  private static final int SEARCHED_CLUSTERS = 8192;

  private static final int SEARCHED_BYTES = 64 << 20;
  private static final int SAMPLED_BYTES = 64 << 10;

  final Layout layout;

  /** Directories that start with a dot entry that leads to themselves, and those that do not. */
  int dots;

  int wrongDots;

  /** Files whose chain is as long as their size says, is too short or broken, or goes on. */
  int chains;

  int wrongChains;
  int longChains;

  /** Those of the right chains that have more than one cluster. */
  int linkedChains;

  /** The slots of the root that could be, or have been, entries. */
  int entries;

  boolean junkInRoot;
  boolean rootEndsInJunk;

  /** Whether something that looks like a file's data follows the root's end marker. */
  boolean junkBehindEnd;

  /** Whether anything but zeros does. */
  boolean rootIsUntidy;

  private final RawBytes raw;
  private final byte[][] windows;
  private final long[] windowStarts;
  private final boolean thorough;
  private final BitSet entered = new BitSet();
  private final Deque<Integer> waiting = new ArrayDeque<>();
  private final byte[][] starts;
  private final BitSet counted = new BitSet();

  /** Where the last bytes are of some files that end early in a sector. */
  private final List<Long> lastBytes = new ArrayList<>();

  /** The entries of some files whose chains are right. */
  private final List<DirEntry> files = new ArrayList<>();

  /** The directories that are not where the layout has them. */
  private final BitSet missing = new BitSet();

  private int zeroTails = -1;
  private int blankSectors = -1;
  private int headers;
  private boolean equalTables = true;
  private int entriesLeft;
  private long stepsLeft;
  private long sectorsLeft;

  /** Looks at the starts of the tables. */
  Testimony(RawBytes raw, Layout layout, int mostEntries) throws IOException {
    this.raw = raw;
    this.layout = layout;
    thorough = mostEntries == ALL;
    entriesLeft = mostEntries;
    stepsLeft = thorough ? 4L * layout.clusters * layout.tables : GLANCE_STEPS;
    sectorsLeft = thorough ? raw.size / SECTOR : GLANCE_SECTORS;
    int copies = layout.onlyTable < 0 ? layout.tables : 1;
    starts = new byte[copies][];
    windowStarts = new long[copies];
    for (int copy = 0; copy < copies; copy++) {
      starts[copy] = raw.read(layout.tableStart(layout.activeTable() + copy), SECTOR + 2);
      headers += hasHeader(starts[copy]) ? 1 : 0;
      equalTables &= Arrays.equals(starts[0], 0, SECTOR, starts[copy], 0, SECTOR);
    }
    windows = starts.clone();
  }

  /** Returns whether bytes start as a table does. Erased flash memory has 0xFF everywhere. */
  static boolean hasHeader(byte[] table) {
    return (table[0] & 0xF0) == 0xF0
        && table[1] == -1
        && table[2] == -1
        && !RawBytes.isUniform(table);
  }

  /** Goes on to the tree. */
  Testimony hearTree() throws IOException {
    if (layout.rootCluster != 0) {
      entered.set(layout.rootCluster);
      waiting.add(layout.rootCluster);
    } else {
      hearSlots(layout.rootStart, layout.rootEntries * DirEntry.SIZE, false, true);
    }
    while (!waiting.isEmpty()) {
      int cluster = waiting.remove();
      boolean ended = false;
      for (int left = DirectoryFile.maxClusters(layout);
          left > 0 && layout.isCluster(cluster) && isListening();
          left--) {
        ended =
            hearSlots(
                layout.clusterStart(cluster),
                layout.clusterSize,
                ended,
                cluster == layout.rootCluster);
        int next = entry(0, cluster);
        cluster = next == cluster ? 0 : next;
      }
    }
    return this;
  }

  /** Returns whether every table is where the layout has it. TOS may leave out their headers. */
  boolean tablesAgree() {
    return headers == starts.length
        || (equalTables && (starts.length > 1 || !layout.dialect.followsSpecification()));
  }

  /** Returns how much speaks for the layout. */
  long support() {
    return (long) tableSigns() + dots + chains;
  }

  int tableSigns() {
    return headers + (starts.length > 1 && equalTables && !RawBytes.isUniform(starts[0]) ? 1 : 0);
  }

  /** Returns how many files were met that end early in a sector, up to a limit. */
  int shortEnds() {
    return lastBytes.size();
  }

  /** Returns how many of those end in a byte that only zeros follow. */
  int zeroTails() throws IOException {
    if (zeroTails < 0) {
      zeroTails = 0;
      for (long last : lastBytes) {
        byte[] bytes = raw.read(last, SECTOR - (int) (last % SECTOR));
        zeroTails +=
            bytes[0] != 0
                    && Arrays.equals(bytes, 1, bytes.length, new byte[SECTOR], 1, bytes.length)
                ? 1
                : 0;
      }
    }
    return zeroTails;
  }

  /** Returns how many sectors of some files hold one byte throughout, as unused ones do. */
  int blankSectors() throws IOException {
    if (blankSectors < 0) {
      blankSectors = 0;
      for (DirEntry file : files) {
        int cluster = file.cluster(layout.width);
        for (int at = 0; at < Math.min(file.size(), SAMPLED_BYTES) && layout.isCluster(cluster); ) {
          byte[] sector = raw.read(layout.clusterStart(cluster) + at % layout.clusterSize, SECTOR);
          blankSectors += RawBytes.isUniform(sector) ? 1 : 0;
          at += SECTOR;
          cluster = at % layout.clusterSize == 0 ? entry(0, cluster) : cluster;
        }
      }
    }
    return blankSectors;
  }

  /** Returns whether the root ends where data begins: none is in it, and some right behind it. */
  boolean isFramed() throws IOException {
    return !junkBehindEnd
        && (entry(0, Layout.FIRST_CLUSTER) == FatWidth.FREE
            || !RawBytes.isUniform(raw.read(layout.dataStart, SECTOR)));
  }

  /** Returns whether there are files, and neither a directory nor an end shows their place. */
  boolean hasUnplacedFiles() throws IOException {
    return chains > 0 && dots == 0 && zeroTails() == 0;
  }

  /** Returns the first byte of the first table. */
  int media() {
    return starts[0][0] & 0xFF;
  }

  /** Returns whether a directory that is missing from its place begins somewhere else. */
  boolean hasDisplacedDirectory() throws IOException {
    long end = missing.isEmpty() ? 0 : Math.min(raw.size, SEARCHED_BYTES);
    for (long start = 0; start < end; start += SAMPLED_BYTES) {
      byte[] bytes = raw.read(start, SAMPLED_BYTES);
      for (int at = 0; at < bytes.length; at += SECTOR) {
        DirEntry first = new DirEntry(bytes, at);
        if (first.dotCount() == 1 && missing.get(first.cluster(layout.width))) {
          return true;
        }
      }
    }
    return false;
  }

  /** Returns whether neither a directory nor the ends of files show that the clusters are right. */
  boolean hasUnprovenClusters() throws IOException {
    return dots == 0 && shortEnds() >= 2 && zeroTails() * 2 < shortEnds();
  }

  /** Returns whether the root has an unusual place, or an unusual size that no directory proves. */
  boolean hasUnprovenRoot() {
    return layout.rootCluster == 0
        ? dots == 0 && !layout.hasCustomaryRoot()
        : layout.rootCluster != Layout.FIRST_CLUSTER;
  }

  /** Lets a directory speak that the tree does not lead to, if no other has. */
  Testimony hearLostDirectory() throws IOException {
    int end = Math.min(layout.endCluster(), SEARCHED_CLUSTERS);
    for (int cluster = Layout.FIRST_CLUSTER; cluster < end && dots == 0; cluster++) {
      if (entry(0, cluster) != FatWidth.FREE
          || entry(starts.length - 1, cluster) != FatWidth.FREE) {
        DirEntry first = new DirEntry(raw.read(layout.clusterStart(cluster), DirEntry.SIZE), 0);
        dots +=
            first.dotCount() == 1
                    && first.cluster(layout.width) == cluster
                    && cluster != layout.rootCluster
                ? 1
                : 0;
      }
    }
    return this;
  }

  /** Returns whether anything speaks against the layout, as ordinary damage may too. */
  boolean objects() throws IOException {
    int from = layout.width.firstByte(Layout.FIRST_CLUSTER + (layout.rootCluster == 0 ? 0 : 1));
    boolean used = !Arrays.equals(starts[0], from, SECTOR, new byte[SECTOR], from, SECTOR);
    return !tablesAgree()
        || junkInRoot
        || wrongDots > 0
        || wrongChains + longChains > 0
        || (entries == 0 && (used || !hasTable()));
  }

  /** Returns whether the table goes on behind the last cluster, and the drive does too. */
  boolean hasOverhang() throws IOException {
    long onDrive = (raw.size - layout.dataStart) / layout.clusterSize + Layout.FIRST_CLUSTER;
    long end =
        Math.min(
            Math.min(onDrive, layout.tableSize * 8 / layout.width.bits),
            layout.endCluster() + (long) GLANCE_STEPS);
    for (int cluster = layout.endCluster(); cluster < end; cluster++) {
      if (entry(0, cluster) != FatWidth.FREE) {
        return true;
      }
    }
    return false;
  }

  /**
   * Returns whether any table starts like one: with a header or a link, and hardly any nonsense.
   */
  boolean hasTable() {
    int end = Math.min(layout.endCluster(), SECTOR * 8 / layout.width.bits);
    for (byte[] start : starts) {
      BitSet targets = new BitSet();
      int links = 0;
      int nonsense = 0;
      for (int cluster = Layout.FIRST_CLUSTER; cluster < end; cluster++) {
        int next = layout.entry(start, layout.width.firstByte(cluster), cluster);
        links += next == cluster + 1 ? 1 : 0;
        if (layout.isCluster(next) && !targets.get(next)) {
          targets.set(next);
        } else if (next != FatWidth.FREE && !layout.width.isEnd(next) && !layout.isBad(next)) {
          nonsense++;
        }
      }
      // Noise has about one link in a sector, and on a large volume little nonsense.
      if ((hasHeader(start) || links > 3) && nonsense * 8 < end) {
        return true;
      }
    }
    return false;
  }

  private boolean isListening() {
    return sectorsLeft > 0 && (entriesLeft > 0 || dots + wrongDots == 0);
  }

  /** Returns whether the end marker has been passed. What follows it can only speak in favour. */
  private boolean hearSlots(long offset, int length, boolean wasEnded, boolean root)
      throws IOException {
    boolean ended = wasEnded;
    for (int done = 0; done < length && isListening() && (thorough || !ended); done += SECTOR) {
      sectorsLeft--;
      byte[] slots = raw.read(offset + done, Math.min(SECTOR, length - done));
      boolean junk = DirectoryScanner.isJunk(slots, layout, true);
      // A root that swallowed a directory would get the credit for its files.
      DirEntry first = new DirEntry(slots, 0);
      int self = first.dotCount() == 1 ? first.cluster(layout.width) : 0;
      boolean swallowed = self != 0 && self != layout.rootCluster;
      junkInRoot |= root && ((junk && done == 0) || swallowed);
      rootEndsInJunk =
          root ? ended && DirectoryScanner.isJunk(slots, layout, false) : rootEndsInJunk;
      rootIsUntidy |= root && ended && (slots[0] != 0 || !RawBytes.isUniform(slots));
      junkBehindEnd |= root && rootEndsInJunk && !RawBytes.isUniform(slots);
      for (int at = 0; at < slots.length; at += DirEntry.SIZE) {
        ended |= slots[at] == DirEntry.END;

        if (slots[at] != DirEntry.END) {
          DirEntry entry = new DirEntry(slots, at);
          entries += root && !ended && !junk && DirectoryScanner.isPlausible(entry, layout) ? 1 : 0;
          hear(entry, !ended && (!junk || hasPlainName(entry)));
        }
      }
    }
    return ended;
  }

  private void hear(DirEntry entry, boolean amongSound) throws IOException {

    int first = entry.cluster(layout.width);
    if (entry.isFree()
        || (entry.attributes() > layout.dialect.attributes() && !hasPlainName(entry))
        || (entry.attributes() & DirEntry.LABEL) != 0
        || entry.dotCount() > 0
        || first == 0
        || (entriesLeft <= 0 && (!entry.isDirectory() || dots + wrongDots > 0))) {
      return;
    }
    entriesLeft -= thorough ? 0 : 1;
    if (entry.isDirectory()) {
      hearDirectory(first, amongSound);
    } else if (entry.size() > 0
        && stepsLeft > 0
        && !(layout.isCluster(first) && counted.get(first))) {
      int last = 0;
      boolean goesOn = false;
      for (int copy = 0; copy < starts.length && last == 0; copy++) {
        int reached = follow(copy, first, layout.clustersFor(entry.size()) - 1);
        int next = reached == 0 ? FatWidth.FREE : entry(copy, reached);
        last = layout.width.isEnd(next) ? reached : 0;
        goesOn |= next != FatWidth.FREE;
      }

      if (last == 0 && amongSound && stepsLeft > 0) {
        longChains += goesOn ? 1 : 0;
        wrongChains += goesOn ? 0 : 1;
      }
      if (last != 0) {
        counted.set(first);
        chains++;
        if (files.size() < MOST_TAILS) {
          files.add(entry);
        }
        linkedChains += last == first ? 0 : 1;
        long lastByte = layout.clusterStart(last) + (entry.size() - 1) % layout.clusterSize;
        if (lastBytes.size() < MOST_TAILS && SECTOR - 1 - lastByte % SECTOR >= TAIL) {
          lastBytes.add(lastByte);
        }
      }
    }
  }

  /** By a wrong layout real entries look like junk, but noise has no such names. */
  private static boolean hasPlainName(DirEntry entry) {
    byte[] name = entry.name();
    for (byte b : name) {
      if (b != ' ' && !ShortNames.isAllowed((char) b)) {
        return false;
      }
    }
    return !RawBytes.isUniform(name);
  }

  private void hearDirectory(int first, boolean amongSound) throws IOException {
    if (!layout.isCluster(first)) {
      wrongChains += amongSound ? 1 : 0;
    } else if (!entered.get(first) && layout.clusterStart(first) < raw.size) {
      entered.set(first);
      byte[] slots = raw.read(layout.clusterStart(first), SECTOR);
      int self = -1;
      // Some writers give the dot entries long names.
      for (int at = 0; at <= DirEntry.SIZE; at += DirEntry.SIZE) {
        DirEntry slot = new DirEntry(slots, at);
        self = slot.dotCount() == 1 ? slot.cluster(layout.width) : self;
      }
      // Some make no dot entries at all, and some let them lead nowhere.
      boolean undotted =
          self == 0
              || (self < 0
                  && slots[0] != DirEntry.END
                  && !RawBytes.isUniform(slots)
                  && !DirectoryScanner.isJunk(slots, layout, true));
      dots += self == first ? 1 : 0;
      if (self != first && !undotted && amongSound) {
        wrongDots++;
        missing.set(first);
      }
      if (self == first || amongSound) {
        waiting.add(first);
      }
    }
  }

  /** Returns the cluster that so many links lead to, or 0. */
  private int follow(int copy, int first, int links) throws IOException {
    int cluster = first;
    for (int left = links; layout.isCluster(cluster) && --stepsLeft > 0; left--) {
      if (left == 0) {
        return cluster;
      }
      cluster = entry(copy, cluster);
    }
    return 0;
  }

  /** A window has two bytes more than a sector, for the entry that is split. */
  private int entry(int copy, int cluster) throws IOException {
    int offset = layout.width.firstByte(cluster);
    if (offset / SECTOR != windowStarts[copy]) {
      windowStarts[copy] = offset / SECTOR;
      windows[copy] =
          raw.read(layout.tableStart(layout.activeTable() + copy) + (offset & -SECTOR), SECTOR + 2);
    }
    return layout.entry(windows[copy], offset % SECTOR, cluster);
  }
}
