package dev.mintfs.exfat.check;

import static dev.mintfs.xfs.Fault.Severity.BLOCKS_REPAIR;
import static dev.mintfs.xfs.Fault.Severity.BLOCKS_WRITING;
import static dev.mintfs.xfs.Fault.Severity.HARMLESS;

import dev.mintfs.exfat.directory.DirectoryFile;
import dev.mintfs.exfat.layout.EntrySet;
import dev.mintfs.exfat.layout.VolumeIo;
import dev.mintfs.exfat.layout.WriteOrder;
import dev.mintfs.exfat.recognition.RootTables;
import dev.mintfs.exfat.space.ClusterChain;
import dev.mintfs.parts.CheckLog;
import dev.mintfs.xfs.Fault;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/**
 * Walks the directories. Sound entry sets claim their clusters first, and suspect ones get the
 * rest.
 */
final class TreeCheck {
  /** Each comes after its parent. */
  final List<Folder> folders = new ArrayList<>();

  private final Claims claims;
  private final RootTables tables;
  private final VolumeIo io;
  private final CheckLog log;
  private final Deque<Found> suspects = new ArrayDeque<>();

  /** A file's set, which is doubtful if no reader has seen it. */
  private record Found(Folder folder, int slot, boolean doubtful) {}

  TreeCheck(Claims claims, RootTables tables) {
    this.claims = claims;
    this.tables = tables;
    io = claims.io;
    log = claims.log;
  }

  /** Checks a directory whose clusters are claimed, and all below it. */
  void walk(Folder top) throws IOException {
    int next = folders.size();
    folders.add(top);
    while (next < folders.size() || !suspects.isEmpty()) {
      if (next < folders.size()) {
        scan(folders.get(next++));
      } else {
        checkSuspect(suspects.remove());
      }
    }
  }

  private void checkSuspect(Found found) throws IOException {
    EntrySet set = found.folder.file.read(found.slot);
    boolean believed = set.isSealed();
    if (!believed && !found.doubtful) {
      // Readers believe a file whose set a cut can have torn.
      boolean torn = DirectoryFile.isSplit(found.slot) && !set.isDirectory();
      set = torn ? set : new DamagedSet(claims, tables.upCase).restored(set);
      believed = torn || set.isSealed();
      mend(
          BLOCKS_WRITING,
          "entry-checksum",
          found,
          set,
          "its entry set has a wrong checksum",
          set.isSealed() ? "one bit corrected" : "renewed");
    }
    checkFile(found, set, ClusterChain.of(io, set, 1, claims.used), believed);
  }

  private void scan(Folder folder) throws IOException {
    DirectoryFile file = folder.file;
    int limit = file.slots();
    boolean ended = false;
    int stray = 0;
    int junk = 0;
    EntrySet set;
    for (int slot = 0; slot < limit; slot += set.slots()) {
      set = file.read(slot);
      if (set.type() == 0 && !ended) {
        ended = true;
        limit = file.endOfUse(slot);
        if (limit > slot) {
          log.report(
              BLOCKS_WRITING,
              "entries-after-end",
              folder.path(""),
              "slots are in use after the end marker",
              log.isRepairing() ? "sound files brought back" : "");
        }
      }
      if (set.isFile()) {
        Found found = new Found(folder, slot, ended || folder.doubtful);
        ClusterChain chain =
            set.isSealed() && !ended ? ClusterChain.of(io, set, 1, claims.used) : null;
        if (chain != null && chain.isSound() && !isMisled(set, chain)) {
          checkFile(found, set, chain, true);
        } else {
          suspects.add(found);
        }
      } else if (set.type() == 0
          ? slot < limit
          : set.type() >= EntrySet.IN_USE && (ended || !isKept(folder, slot, set))) {
        stray += set.type() >= EntrySet.STREAM ? 1 : 0;
        junk += set.type() >= EntrySet.IN_USE && set.type() < EntrySet.STREAM ? set.slots() : 0;
        delete(folder, slot, set);
      } else if (set.type() > EntrySet.LABEL && set.isSealed()) {
        claimForeignSpace(set, 0);
      }
    }
    String remedy = log.isRepairing() ? "deleted" : "";
    if (stray > 0) {
      log.report(
          HARMLESS,
          "stray-entries",
          folder.path(""),
          CheckLog.count(stray, "slot") + " in use outside any entry set",
          remedy);
    }
    if (junk > 0) {
      log.report(
          BLOCKS_WRITING,
          "junk-entries",
          folder.path(""),
          CheckLog.count(junk, "slot") + " in incomplete or impossible entry sets",
          remedy);
    }
  }

  /**
   * Returns whether a directory seems to lead into a file, or the reverse, so that the owner must
   * claim the clusters first. Only a repair is worth a look into every file.
   */
  private boolean isMisled(EntrySet set, ClusterChain chain) throws IOException {
    return set.isDirectory()
        ? !DamagedSet.holdsEntries(io, chain)
        : log.isRepairing() && DamagedSet.startsWithEntry(io, chain);
  }

  /** Returns whether a set that is no file has a right to be there. */
  private boolean isKept(Folder folder, int slot, EntrySet set) {
    boolean inRoot = folder.file.equals(tables.root);
    return switch (set.type()) {
      case EntrySet.BITMAP -> inRoot && (slot == tables.bitmap.slot() || io.boot.tables() > 1);
      case EntrySet.UP_CASE -> inRoot && slot == tables.upCaseTable.slot();
      case EntrySet.LABEL -> inRoot && set.bytes[1] >= 0 && set.bytes[1] <= 15;
      case EntrySet.FILE -> false;
      default ->
          set.type() < EntrySet.STREAM
              && (set.type() >= EntrySet.BENIGN ? !set.isJunk() : set.isSealed());
    };
  }

  private void checkFile(Found found, EntrySet set, ClusterChain chain, boolean believed)
      throws IOException {
    if (found.doubtful && !(believed && chain.isSound() && claims.isMarked(chain))) {
      delete(found.folder, found.slot, set);
      return;
    }
    if (!claims.take(chain)) {
      log.stopRepairing();
      log.report(
          BLOCKS_REPAIR,
          "missing-data",
          path(found, set),
          "it lies beyond the end of the image or partition",
          "");
      return;
    }
    String name = set.name();
    if (set.rehash(tables.upCase)) {
      mend(HARMLESS, "name-hash", found, set, "its name has a wrong hash", "renewed");
    }
    claimForeignSpace(set, 2);
    if (chain.isShared() && !set.isDirectory() && believed) {
      String problem = chain.damage();
      // The check before a write ends at the first grave fault, and need not wait.
      if (log.isRepairing()) {
        claims.copies.add(() -> unshare(found, set, chain, problem));
      } else {
        log.report(BLOCKS_WRITING, "shared-clusters", path(found, set), problem, "");
      }
      return;
    } else if (!chain.isSound() && !cut(found, set, chain, set.isDirectory())) {
      return;
    }
    long size = set.isDirectory() ? chain.bytes() : set.size(1);
    long valid = set.isDirectory() ? size : set.validSize();
    if (chain.isSound()
        && (size != set.size(1) || valid != set.validSize() || !set.hasTidyStream())) {
      set.setStream(chain.first(), chain.isContiguous(), size, valid);
      mend(
          HARMLESS,
          "wrong-size",
          found,
          set,
          "its lengths and its first cluster do not agree",
          "corrected");
    }
    if (chain.isSound() && !chain.isContiguous() && io.links().next(chain.last()) != VolumeIo.END) {
      String path = path(found, set);
      claims.endings.add(
          () ->
              log.mend(
                  HARMLESS,
                  "chain-too-long",
                  path,
                  "its chain does not end with it",
                  "ended",
                  chain::end));
    }
    if (set.isDirectory()) {
      folders.add(new Folder(found.folder, found.slot, name, new DirectoryFile(io, chain)));
    }
  }

  /** Without room for a copy, a second name of the same data goes. */
  private void unshare(Found found, EntrySet set, ClusterChain own, String problem)
      throws IOException {
    int missing = io.clustersFor(set.size(1)) - own.count();
    ClusterChain whole =
        claims.allocator.provide(missing) ? ClusterChain.of(io, set, 1, null) : own;
    if (whole.isSound() && log.attempt(() -> claims.copy(whole, own))) {
      set.setStream(own.first(), own.isContiguous(), set.size(1), set.validSize());
      mend(BLOCKS_WRITING, "shared-clusters", found, set, problem, "given a copy");
    } else {
      cut(found, set, own, true);
    }
  }

  /** Ends a file or directory where its chain stops being sound, and returns whether it stays. */
  private boolean cut(Found found, EntrySet set, ClusterChain chain, boolean goesIfEmpty)
      throws IOException {
    boolean goes = goesIfEmpty && chain.count() == 0;
    String kind = chain.isShared() ? "shared-clusters" : "broken-chain";
    log.mend(
        BLOCKS_WRITING,
        kind,
        path(found, set),
        chain.damage(),
        goes ? "removed" : "cut to " + chain.bytes() + " bytes",
        () -> {
          if (goes) {
            delete(found.folder, found.slot, set);
          } else {
            long valid =
                set.isDirectory() ? chain.bytes() : Math.min(set.validSize(), chain.bytes());
            set.setStream(chain.first(), chain.isContiguous(), chain.bytes(), valid);
            found.folder.file.update(found.slot, set);
            chain.end();
          }
        });
    return !goes;
  }

  private void claimForeignSpace(EntrySet set, int from) throws IOException {
    for (int slot = from; slot < set.slots(); slot++) {
      if (set.hasForeignSpace(slot)) {
        claims.take(ClusterChain.of(io, set, slot, claims.used));
      }
    }
  }

  private void mend(
      Fault.Severity severity,
      String kind,
      Found found,
      EntrySet set,
      String problem,
      String remedy)
      throws IOException {
    log.mend(
        severity,
        kind,
        path(found, set),
        problem,
        remedy,
        () -> found.folder.file.update(found.slot, set));
  }

  private void delete(Folder folder, int slot, EntrySet set) throws IOException {
    log.attempt(() -> folder.file.clear(slot, set.slots(), WriteOrder.REMOVAL));
  }

  private static String path(Found found, EntrySet set) {
    return found.folder.path(set.name());
  }
}
