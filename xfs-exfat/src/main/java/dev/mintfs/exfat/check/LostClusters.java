package dev.mintfs.exfat.check;

import static dev.mintfs.xfs.Fault.Severity.BLOCKS_WRITING;
import static dev.mintfs.xfs.Fault.Severity.HARMLESS;

import dev.mintfs.exfat.directory.Directory;
import dev.mintfs.exfat.directory.DirectoryFile;
import dev.mintfs.exfat.layout.Attributes;
import dev.mintfs.exfat.layout.EntrySet;
import dev.mintfs.exfat.layout.UpCase;
import dev.mintfs.exfat.layout.VolumeIo;
import dev.mintfs.exfat.space.ClusterChain;
import dev.mintfs.parts.Chain;
import dev.mintfs.parts.CheckLog;
import dev.mintfs.parts.NumberSet;
import dev.mintfs.parts.Run;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Options;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Saves the clusters that are marked as used but belong to nothing. The FAT may say nothing about
 * them, so those that follow each other are taken for one file.
 */
final class LostClusters {
  /** Fewer pieces than a chain can keep without asking the FAT. */
  private static final int MAX_PIECES = 1000;

  private final Claims claims;
  private final TreeCheck tree;
  private final UpCase upCase;
  private final Options options;
  private final VolumeIo io;

  /** By their bits. One that has been claimed since is lost no more. */
  private final NumberSet lost;

  /** The clusters that hold entry sets. */
  private final NumberSet listings;

  private final List<Folder> directories = new ArrayList<>();

  /** Those of them whose files have no clusters. */
  private final Set<Folder> hollow = new HashSet<>();

  /** Where a new name can go, the first choice first. */
  private final Deque<Folder> homes;

  /** What has been done with the clusters. */
  private final Set<String> remedies = new TreeSet<>();

  private boolean housed;
  private long count;
  private int number;

  /** Comes after the walk from the root, and before anything is allocated. */
  LostClusters(Claims claims, TreeCheck tree, UpCase upCase, Options options) throws IOException {
    this.claims = claims;
    this.tree = tree;
    this.upCase = upCase;
    this.options = options;
    io = claims.io;
    lost = new NumberSet(io.clusters);
    listings = new NumberSet(io.clusters);
    homes = new ArrayDeque<>(tree.folders);
    Chain.Links links = io.links();
    claims.allocator.forEachRun(
        (run, set) -> {
          long bit = set ? claims.used.next(run.start(), run.end(), false) : run.end();
          for (; bit < run.end(); bit = claims.used.next(bit + 1, run.end(), false)) {
            count += links.next((int) bit + 2) != VolumeIo.BAD && lost.add(bit) ? 1 : 0;
          }
        });
  }

  /**
   * Finds the lost directories, and has them claim their files. Those that no other names come
   * first.
   */
  void findDirectories() throws IOException {
    NumberSet named = new NumberSet(io.clusters);
    for (int cluster = next(lost, 0); cluster != 0; cluster = next(lost, cluster)) {
      DirectoryFile file = new DirectoryFile(io, ClusterChain.inOnePiece(io, cluster, 1, null));
      EntrySet set;
      for (int slot = 0; slot < file.slots(); slot += set.slots()) {
        set = file.read(slot);
        if (!isListed(set.type())) {
          break; // It has ended, or is no directory.
        }
        if (set.isFile() && set.isSealed() && (set.size(1) == 0 || isLost(set.cluster(1)))) {
          listings.add(cluster - 2);
          for (Run run : ClusterChain.of(io, set, 1, named).runsFrom(0)) {
            for (long own = run.start(); own < run.end(); own++) {
              named.add(own - 2);
            }
          }
        }
      }
    }
    for (boolean rest : new boolean[] {false, true}) {
      for (int cluster = next(listings, 0); cluster != 0; cluster = next(listings, cluster)) {
        if (rest || !named.contains(cluster - 2)) {
          DirectoryFile file = new DirectoryFile(io, takeChain(cluster, listings));
          Folder folder = new Folder(null, 0, "(lost at cluster " + cluster + ")", file);
          long taken = claims.taken;
          directories.add(folder);
          tree.walk(folder);
          if (claims.taken == taken) {
            hollow.add(folder);
          }
        }
      }
    }
  }

  /** Reports the clusters, and gives them names in a repair. */
  void save(boolean dirty) throws IOException {
    boolean saved = claims.log.isRepairing();
    if (saved) {
      // What a cut has leaked was deleted or never synced, and may go if there is no room for it.
      for (Folder folder : directories) {
        ClusterChain chain = folder.file.chain;
        if (!enter(chain, folder)) {
          saved &= dirty && hollow.contains(folder) && claims.log.attempt(() -> free(chain, false));
        }
      }
      for (int cluster = next(lost, 0); cluster != 0; cluster = next(lost, cluster)) {
        ClusterChain chain = takeChain(cluster, lost);
        boolean blank = isBlank(chain);
        if (blank || !enter(chain, null)) {
          saved &= (blank || dirty) && claims.log.attempt(() -> free(chain, blank));
        }
      }
    }
    if (count > 0) {
      // Writing could take the room that a repair needs to bring a directory's files back.
      claims.log.report(
          directories.isEmpty() || dirty ? HARMLESS : BLOCKS_WRITING,
          "lost-clusters",
          "cluster bitmap",
          CheckLog.count(count, "cluster") + " in use but in no file",
          saved ? String.join(", ", remedies) : "");
    }
  }

  /** Returns whether a type is among those of a file's entries, live or deleted. */
  static boolean isListed(int type) {
    int live = type | EntrySet.IN_USE;
    return live == EntrySet.FILE
        || live == EntrySet.STREAM
        || live == EntrySet.NAME
        || live == 0xE0
        || live == 0xE1;
  }

  private boolean isLost(int cluster) {
    return io.isCluster(cluster)
        && lost.contains(cluster - 2)
        && !claims.used.contains(cluster - 2);
  }

  /** Returns the next cluster of a set that is still lost, or 0. */
  private int next(NumberSet among, int previous) {
    long bit = Math.max(-1, previous - 2);
    do {
      bit = among.next(bit + 1, io.clusters, true);
    } while (bit < io.clusters && claims.used.contains(bit));
    return bit < io.clusters ? (int) bit + 2 : 0;
  }

  private ClusterChain takeChain(int first, NumberSet among) throws IOException {
    ClusterChain chain = new ClusterChain(io);
    Chain.Links links = io.links();
    int pieces = 0;
    for (int cluster = first; isLost(cluster) && among.contains(cluster - 2); ) {
      if (cluster != chain.last() + 1 && ++pieces > MAX_PIECES) {
        break;
      }
      chain.append(cluster, 1);
      claims.used.add(cluster - 2);
      int link = links.next(cluster);
      boolean ends =
          among.equals(listings)
              && io.data.readBytes(io.inHeap(cluster + 1L) - EntrySet.SLOT, 1).get() == 0;
      cluster = ends ? 0 : link == VolumeIo.END || isLost(link) ? link : cluster + 1;
    }
    if (pieces > 1) {
      claims.log.attempt(chain::link);
    }
    return chain;
  }

  private boolean isBlank(ClusterChain chain) throws IOException {
    ByteBuffer zeros = ByteBuffer.allocate(Math.min(io.clusterSize, 64 << 10));
    for (long at = 0; at < chain.bytes(); at += zeros.capacity()) {
      if (!io.data.readBytes(chain.locate(at, 1).start(), zeros.capacity()).equals(zeros)) {
        return false;
      }
    }
    return true;
  }

  private void free(ClusterChain chain, boolean blank) throws IOException {
    remedies.add(blank ? "blank ones freed" : "some freed for lack of room");
    for (Run run : chain.runsFrom(0)) {
      claims.allocator.fill(new Run(run.start() - 2, run.length()), false);
    }
  }

  /** Names a chain in /FOUND.000, or without room for that in any directory that has a slot. */
  private boolean enter(ClusterChain chain, @Nullable Folder folder) throws IOException {
    if (!housed) {
      housed = true;
      claims.log.attempt(this::makeHome);
    }
    while (!claims.log.attempt(() -> enter(homes.element(), chain, folder))) {
      if (homes.size() == 1) {
        return false;
      }
      homes.remove().close();
    }
    return true;
  }

  private void enter(Folder home, ClusterChain chain, @Nullable Folder folder) throws IOException {
    Directory directory = home.open(upCase);
    String name;
    do {
      name = String.format(Locale.ROOT, "%s%04d.CHK", folder != null ? "DIR" : "FILE", number++);
    } while (directory.find(name) != Directory.NONE);
    int slot = directory.add(set(name, folder != null, chain), claims.allocator);
    remedies.add("saved in " + home.path(""));
    if (folder != null) {
      folder.adopt(home, slot);
    }
  }

  private void makeHome() throws IOException {
    Folder root = homes.element();
    Directory directory = root.open(upCase);
    String name = "FOUND.000";
    for (int i = 1; directory.find(name) != Directory.NONE; i++) {
      name = String.format(Locale.ROOT, "FOUND.%03d", i);
    }
    ClusterChain chain = new ClusterChain(io);
    EntrySet set = set(name, true, chain);
    claims.allocator.begin(1 + directory.growthFor(directory.place(set), set));
    claims.allocator.extendDirectory(chain);
    int slot = directory.add(chain.fill(set).seal(), claims.allocator);
    homes.push(new Folder(root, slot, name, new DirectoryFile(io, chain)));
  }

  private EntrySet set(String name, boolean directory, ClusterChain chain) throws IOException {
    Stat stat =
        Stat.builder(directory ? NodeType.DIRECTORY : NodeType.FILE)
            .modified(options.now())
            .build();
    return chain.fill(new Attributes(options).create(stat)).named(name, upCase);
  }
}
