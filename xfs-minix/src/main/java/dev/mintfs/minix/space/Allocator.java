package dev.mintfs.minix.space;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.minix.layout.BitOrder;
import dev.mintfs.minix.layout.Inode;
import dev.mintfs.minix.layout.InodeTable;
import dev.mintfs.minix.layout.Superblock;
import dev.mintfs.minix.layout.VolumeIo;
import dev.mintfs.parts.FreeSpace;
import dev.mintfs.parts.Run;
import java.io.IOException;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/**
 * Hands out inodes and zones. An operation first {@linkplain #begin states all that it needs}, so
 * that a full volume refuses it before anything has changed.
 */
public final class Allocator {
  private final VolumeIo io;
  private final Superblock superblock;
  private final VolumeState state;
  private final InodeTable table;
  private final @Nullable BitOrder givenOrder;

  /** Made on first use: reading files needs no bitmap, and so not their order either. */
  private volatile @Nullable Maps maps;

  private boolean trusted;

  private record Maps(StoredBitmap inodes, StoredBitmap zones) {}

  public Allocator(
      VolumeIo io, VolumeState state, InodeTable table, @Nullable BitOrder givenOrder) {
    this.io = io;
    this.state = state;
    this.table = table;
    superblock = io.superblock;
    this.givenOrder = superblock.order().equals(ByteOrder.BIG_ENDIAN) ? givenOrder : BitOrder.BYTES;
  }

  public StoredBitmap inodes() throws IOException {
    return maps().inodes();
  }

  public StoredBitmap zones() throws IOException {
    return maps().zones();
  }

  /** Returns whether it takes only a few reads to find the order. */
  public boolean isOrderEvident() throws IOException {
    return givenOrder != null || new BitOrderPoll(io, table).isSettled();
  }

  /** Begins an operation that may free space, and takes at most so many zones. */
  public void begin(long zones) throws IOException {
    provide(zones);
    state.begin();
  }

  /** Returns the number that the next new inode should get. */
  public int nextInode() throws IOException {
    provide(0);
    if (!inodes().provide(1)) {
      throw noInode();
    }
    return (int) inodes().find(0, 1).start();
  }

  /** Takes the {@link #nextInode}, within an operation. */
  public Inode takeInode(int number) throws IOException {
    inodes().take(new Run(number, 1));
    return new Inode(number);
  }

  /** Takes from one to {@code wanted} consecutive zones, from {@code goal} on if that is free. */
  public Run takeZones(long goal, long wanted) throws IOException {
    Run bits = zones().find(goal == 0 ? 0 : superblock.bitOf(goal), wanted);
    zones().take(bits);
    return new Run(superblock.zoneOf(bits.start()), bits.length());
  }

  public void releaseZone(long zone) throws IOException {
    zones().release(new Run(superblock.bitOf(zone), 1));
  }

  /** Makes all that was released free on the disk. */
  public void settle() throws IOException {
    table.catchUp();
    Maps made = maps;
    if (made != null && (made.inodes().hasReleased() || made.zones().hasReleased())) {
      io.barrier();
      made.inodes().freeReleased();
      made.zones().freeReleased();
    }
  }

  public MintException noInode() {
    return new MintException(
        ErrorCode.ENOSPC, "no space left on the volume: all " + table.count + " inodes are in use");
  }

  private void provide(long zones) throws IOException {
    if (!trusted) {
      zones().requireKnownOrder();
      requireRootMarked();
      trusted = true;
    }
    if (zones > 0 && !zones().provide(zones)) {
      throw FreeSpace.noSpace(io.offsetOf(zones), io.offsetOf(zones().available(zones)));
    }
  }

  /** A wiped zone bitmap would have the first write destroy the root directory. */
  private void requireRootMarked() throws IOException {
    Inode root = table.read(Inode.ROOT);
    long zone = root.zones[0];
    if (io.isDataZone(zone) && !zones().isSet(superblock.bitOf(zone))) {
      throw root.damaged("zone " + zone + " is in use, but the bitmap has it as free");
    }
  }

  private Maps maps() throws IOException {
    Maps made = maps;
    return made != null ? made : makeMaps();
  }

  private synchronized Maps makeMaps() throws IOException {
    Maps made = maps;
    if (made == null) {
      BitOrder bits = givenOrder;
      boolean known = true;
      if (bits == null) {
        BitOrderPoll poll = new BitOrderPoll(io, table);
        if (!poll.isSettled()) {
          poll.finish();
        }
        bits = poll.winner();
        known = poll.isDecided();
      }
      long zoneBits = superblock.bitOf(io.presentZones);
      made =
          new Maps(
              new StoredBitmap(io, bits, known, Superblock.INODE_MAP_BLOCK, table.count + 1L),
              new StoredBitmap(io, bits, known, superblock.zoneMapBlock(), zoneBits));
      maps = made;
    }
    return made;
  }
}
