package dev.mintfs.exfat.check;

import dev.mintfs.exfat.layout.VolumeIo;
import dev.mintfs.exfat.space.Allocator;
import dev.mintfs.exfat.space.ClusterChain;
import dev.mintfs.parts.BitmapCheck;
import dev.mintfs.parts.CheckLog;
import dev.mintfs.parts.NumberSet;
import dev.mintfs.parts.Run;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** The clusters that something owns, and the repairs that must wait until all of them are known. */
final class Claims {
  final VolumeIo io;
  final CheckLog log;
  final Allocator allocator;

  /** By their bits in the bitmap. */
  final NumberSet used;

  /** A copy needs the right bitmap. It may also go through a chain that is to be ended. */
  final List<CheckLog.Repair> copies = new ArrayList<>();

  final List<CheckLog.Repair> endings = new ArrayList<>();

  /** How many clusters have been {@linkplain #take taken}. */
  long taken;

  Claims(VolumeIo io, CheckLog log, Allocator allocator) {
    this.io = io;
    this.log = log;
    this.allocator = allocator;
    used = new NumberSet(io.clusters);
  }

  /** Claims a chain, and returns whether the drive has all of it. */
  boolean take(ClusterChain chain) throws IOException {
    boolean present = true;
    for (Run run : chain.runsFrom(0)) {
      for (long cluster = run.start(); cluster < run.end(); cluster++) {
        used.add(cluster - 2);
      }
      present &= run.end() - 2 <= io.presentClusters;
      if (present && log.isBeforeWriting() && !allocator.isSet(run.start() - 2)) {
        log.suspectDamage();
      }
    }
    taken += chain.count();
    log.progress(taken, io.clusters);
    return present;
  }

  boolean isFree(ClusterChain chain) throws IOException {
    for (Run run : chain.runsFrom(0)) {
      if (used.next(run.start() - 2, run.end() - 2, true) < run.end() - 2) {
        return false;
      }
    }
    return true;
  }

  boolean isMarked(ClusterChain chain) throws IOException {
    for (Run run : chain.runsFrom(0)) {
      for (long cluster = run.start(); cluster < run.end(); cluster++) {
        if (cluster - 2 >= io.presentClusters || !allocator.isSet(cluster - 2)) {
          return false;
        }
      }
    }
    return true;
  }

  /** Compares the bitmap with the claims, and then makes the repairs that have waited. */
  void finish() throws IOException {
    new BitmapCheck(log, allocator, "cluster", VolumeIo.FIRST_CLUSTER).findUnmarked(used);
    for (CheckLog.Repair repair : copies) {
      repair.run();
    }
    for (CheckLog.Repair repair : endings) {
      repair.run();
    }
  }

  /** Gives a file a copy of the clusters that follow its own, which are those of {@code own}. */
  void copy(ClusterChain whole, ClusterChain own) throws IOException {
    long position = own.bytes();
    allocator.begin(whole.count() - own.count());
    List<Run> shared = whole.runsFrom(own.count());
    allocator.extend(own, whole.count() - own.count());
    for (Run run : shared) {
      for (long from = io.inHeap(run.start()); from < io.inHeap(run.end()); ) {
        Run to = own.locate(position, io.inHeap(run.end()) - from);
        io.data.copyBytes(from, to.start(), to.length());
        from += to.length();
        position += to.length();
      }
    }
  }
}
