package dev.mintfs.minix.check;

import dev.mintfs.minix.directory.Structures;
import dev.mintfs.minix.layout.Superblock;
import dev.mintfs.minix.layout.VolumeIo;
import dev.mintfs.parts.Counters;
import dev.mintfs.parts.NumberSet;
import java.io.IOException;

/** Which zones the inodes of a volume claim, and how often. */
final class Claims {
  /** The bitmap bits of the zones that are claimed. */
  final NumberSet bits;

  private final VolumeIo io;
  private final Superblock superblock;
  private final BitmapCopy marks;

  /** By bit, the claims after the first. */
  private final Counters surplus;

  /** The bits of the zones that have had more than one claim. */
  private final NumberSet shared;

  private boolean sharing;
  private boolean unmarked;

  Claims(Structures volume) throws IOException {
    io = volume.io;
    superblock = io.superblock;
    marks = new BitmapCopy(io, volume.allocator.zones());
    bits = new NumberSet(io.presentZones + 1);
    shared = new NumberSet(io.presentZones + 1);
    surplus = new Counters(io.presentZones + 1);
  }

  /** Takes a claim to a zone that is on the drive. */
  void add(long zone) throws IOException {
    long bit = superblock.bitOf(zone);
    unmarked |= !marks.contains(bit);
    if (!bits.add(bit)) {
      sharing = true;
      shared.add(bit);
      surplus.add(bit, 1);
    }
  }

  /** Notes that a claim to a shared zone has moved to a copy. */
  void withdraw(long zone) {
    surplus.add(superblock.bitOf(zone), -1);
  }

  boolean isClaimed(long zone) {
    return bits.contains(superblock.bitOf(zone));
  }

  boolean wasShared(long zone) {
    return shared.contains(superblock.bitOf(zone));
  }

  /** Returns how many claims to a zone are left after the first. */
  long surplus(long zone) {
    return surplus.get(superblock.bitOf(zone));
  }

  /** Returns whether this is a data zone that the bitmap has as used. Ask before any repair. */
  boolean isMarked(long zone) throws IOException {
    return io.isPresent(zone) && marks.contains(superblock.bitOf(zone));
  }

  /** Returns whether a zone is marked, and so far nobody's. */
  boolean isSpare(long zone) throws IOException {
    return isMarked(zone) && !isClaimed(zone);
  }

  /** Returns the first spare zone from {@code from} on, or 0. */
  long nextSpare(long from) throws IOException {
    long end = superblock.bitOf(io.presentZones);
    long bit = marks.next(superblock.bitOf(from));
    while (bit < end && bits.contains(bit)) {
      bit = marks.next(bit + 1);
    }
    return bit < end ? superblock.zoneOf(bit) : 0;
  }

  boolean hasShared() {
    return sharing;
  }

  boolean hasUnmarked() {
    return unmarked;
  }
}
