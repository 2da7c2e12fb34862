package dev.mintfs.minix.check;

import dev.mintfs.minix.directory.Structures;
import dev.mintfs.minix.layout.EntrySize;
import dev.mintfs.minix.layout.Inode;
import dev.mintfs.minix.layout.Superblock;
import dev.mintfs.minix.layout.VolumeIo;
import dev.mintfs.minix.recognition.Testimony;
import dev.mintfs.minix.space.PointerJudge;
import dev.mintfs.minix.space.ZoneTree;
import dev.mintfs.parts.NumberSet;
import dev.mintfs.xfs.NodeType;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Works out, without writing, what becomes of the inodes that are not in order.
 *
 * <p>They claim zones by how far they can be trusted. What can be read comes first, and keeps every
 * byte. Junk gets nothing. What is broken keeps the pointers that something bears out. Pointers
 * past a file's end get what is marked and left over.
 */
final class InodeTriage {
  /** The inodes as they should be, until that is on the disk. */
  final NavigableMap<Integer, Inode> corrected = new TreeMap<>();

  /** The inodes that are noise. They do not count as live. */
  final NumberSet junk;

  /** By regular file, the data that lies past its end and is worth saving. */
  final Map<Integer, FileTail> tails = new TreeMap<>();

  /** The directories that have lost sight of some of their zones. */
  final List<Integer> gutted = new ArrayList<>();

  private final Structures volume;
  private final VolumeIo io;
  private final InodeScan scan;
  private final Claims claims;
  private final PointerJudge pointers;
  private final OwnedZones owned;
  private final List<Inode> broken = new ArrayList<>();
  private final List<Inode> overhanging = new ArrayList<>();

  /** The inodes with a pointer past their end to a zone that is free, or someone else's. */
  private final Set<Integer> trespassers = new HashSet<>();

  private boolean complete = true;
  private @Nullable String objection;

  InodeTriage(Structures volume, InodeScan scan, OwnedZones owned) {
    this.volume = volume;
    this.scan = scan;
    this.owned = owned;
    io = volume.io;
    claims = scan.claims;
    pointers = scan.pointers;
    junk = new NumberSet(volume.inodes.count + 1L);
  }

  boolean isComplete() {
    return complete;
  }

  /** Returns what suggests that it is the superblock which is wrong, and not an inode. */
  @Nullable String objection() {
    return objection;
  }

  boolean trespasses(int number) {
    return trespassers.contains(number);
  }

  void admit(Inode inode) throws IOException {
    NodeType type = scan.properType(inode);
    boolean readable =
        inode.type() == type && inode.hasContents() && inode.size <= volume.inodes.sizeLimit(inode);
    if (readable) {
      owned.collect(inode, inode.size);
      readable = !owned.unreadable;
    }
    if (!readable && inode.hasRandomPointers(io.version)) {
      if (inode.number != Inode.ROOT) {
        junk.add(inode.number);
        scan.forget(inode.number);
        return;
      }
      inode = new Inode(Inode.ROOT);
    }
    if (inode.number == Inode.ROOT) {
      inode.mode |= inode.mode == 0 ? 0755 : 0;
      if (scan.hasMislaidRoot(inode)) {
        inode.zones[0] = io.superblock.firstZone();
      }
    }
    inode.setType(type);
    scan.welcome(inode);
    corrected.put(inode.number, inode);
    if (readable && !inode.isDirectory()) {
      claim(inode);
    } else {
      broken.add(inode);
    }
  }

  /** Comes once all inodes that are in order have claimed their zones. */
  void run() throws IOException {
    for (Inode inode : broken) {
      long stated = inode.size;
      screen(inode);
      inode.size = new SizeEstimate(volume, pointers, claims).properSize(inode);
      claim(inode);
      if (inode.isDirectory()
          && (owned.pastEnd || owned.dataZones < io.zonesIn(stated))
          && stated > 0) {
        gutted.add(inode.number);
      }
    }
    NumberSet taken = new NumberSet(io.presentZones);
    for (Inode inode : overhanging) {
      followPastEnd(inode, taken);
    }
  }

  private void claim(Inode inode) throws IOException {
    owned.collect(inode, inode.size);
    owned.claim(claims);
    complete &= !owned.missing;
    if (owned.pastEnd) {
      overhanging.add(inode);
    }
  }

  /** Rejects the pointers that would take another file's zones, or free ones, on no evidence. */
  private void screen(Inode inode) throws IOException {
    NumberSet own = new NumberSet(io.presentZones);
    long limit = volume.inodes.sizeLimit(inode);
    boolean oversized = !inode.isDirectory() && inode.size > limit;
    long last = io.zonesIn(inode.size) - 1;
    long[] previous = {-1};
    pointers.start(inode, inode.isDirectory() ? limit : Math.min(inode.size, limit));
    volume.map.tree.walk(
        inode,
        (zone, index, depth) -> {
          PointerJudge.Verdict verdict = pointers.judge(zone, index, depth);
          boolean follows = depth == 0 && zone == previous[0] + 1;
          previous[0] = depth == 0 ? zone : previous[0];
          if (verdict != PointerJudge.Verdict.SOUND) {
            if (verdict == PointerJudge.Verdict.OUTSIDE && index <= last) {
              weighOutsider(inode, zone);
            }
            return 0;
          }
          boolean direct = index < Inode.DIRECT && !claims.isClaimed(zone);
          boolean first = inode.isDirectory() && index == 0 && isOwnFirstZone(inode, zone);
          if (own.contains(zone) || !(follows || direct || first || claims.isSpare(zone))) {
            pointers.reject(index, depth, own.contains(zone));
            return 0;
          }
          own.add(zone);
          return zone;
        });
    if (oversized && hasZoneAt(inode, last)) {
      objection = "inode " + inode.number + " is larger than its file size limit";
    }
  }

  private boolean isOwnFirstZone(Inode directory, long zone) throws IOException {
    return EntrySize.beginsDirectory(io, zone, directory.number);
  }

  /** A zone past the stated end may be the volume's if it is marked, and not just as padding. */
  private void weighOutsider(Inode inode, long zone) throws IOException {
    Superblock superblock = io.superblock;
    if (objection != null
        || zone < superblock.zones()
        || io.offsetOf(zone + 1) > io.di.sizeInBytes()) {
      return;
    }
    long bit = superblock.bitOf(zone);
    if (bit < superblock.zoneMapBlocks() * superblock.bitsPerBlock()
        && volume.allocator.zones().isSet(bit)
        && new Testimony(io).zonesBeforePadding() != superblock.zones()) {
      objection = "inode " + inode.number + " has zone " + zone + ", after the volume's last";
    }
  }

  private boolean hasZoneAt(Inode inode, long wanted) throws IOException {
    ZoneTree tree = volume.map.tree;
    boolean[] found = {false};
    tree.walk(
        inode,
        (zone, index, depth) -> {
          boolean onTheWay =
              index <= wanted && wanted < index + tree.span(depth) && claims.isSpare(zone);
          found[0] |= onTheWay && depth == 0;
          return onTheWay ? zone : 0;
        });
    return found[0];
  }

  /** On a volume that is known to have been cut off, this is the rest of a write or truncation. */
  private void followPastEnd(Inode inode, NumberSet taken) throws IOException {
    Superblock superblock = io.superblock;
    boolean saving =
        inode.type() == NodeType.FILE && (superblock.isClean() || !superblock.tracksState());
    long end = io.zonesIn(inode.size);
    FileTail tail = new FileTail(inode.number);
    pointers.start(inode, inode.size);
    volume.map.tree.walk(
        inode,
        (zone, index, depth) -> {
          if (index < end) {
            return pointers.judge(zone, index, depth) == PointerJudge.Verdict.SOUND ? zone : 0;
          }
          if (!claims.isSpare(zone) || !taken.add(zone)) {
            trespassers.add(inode.number);
            return 0;
          }
          if (saving && depth == 0) {
            claims.add(zone);
            tail.add(zone);
            tails.put(inode.number, tail);
          }
          return zone;
        });
  }
}
