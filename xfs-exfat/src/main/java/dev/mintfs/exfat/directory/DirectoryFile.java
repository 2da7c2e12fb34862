package dev.mintfs.exfat.directory;

import dev.mintfs.exfat.layout.EntrySet;
import dev.mintfs.exfat.layout.VolumeIo;
import dev.mintfs.exfat.layout.WriteOrder;
import dev.mintfs.exfat.space.ClusterChain;
import dev.mintfs.parts.Run;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** The slots of a directory. A power cut can tear a set only between multiples of 512 bytes. */
public final class DirectoryFile {
  /** A directory has at most 256 MiB. */
  public static final int MAX_SLOTS = 1 << 23;

  static final int ATOM = 16;

  private static final int SLOT = EntrySet.SLOT;

  public final ClusterChain chain;

  final VolumeIo io;

  public DirectoryFile(VolumeIo io, ClusterChain chain) {
    this.io = io;
    this.chain = chain;
  }

  /** Returns the root, which has no size: its chain says where it ends. */
  public static DirectoryFile root(VolumeIo io) throws IOException {
    return new DirectoryFile(
        io,
        ClusterChain.walk(
            io, io.boot.rootCluster(), io.clustersFor((long) MAX_SLOTS * SLOT), null));
  }

  /** Returns whether a cut can come between the checksum and the stream of the set in a slot. */
  public static boolean isSplit(long slot) {
    return slot % ATOM == ATOM - 1;
  }

  public int slots() {
    return (int) Math.min(MAX_SLOTS, chain.bytes() / SLOT);
  }

  /** Returns the entry in a slot, with as many of its secondary entries as follow it. */
  public EntrySet read(int slot) throws IOException {
    // Most sets have few entries, and take one call of the cache.
    byte[] bytes = read(slot, Math.min(6, ATOM - slot % ATOM));
    int stated = Math.min(new EntrySet(bytes).statedSlots(), slots() - slot);
    bytes = stated * SLOT > bytes.length ? read(slot, stated) : bytes;
    int count = 1;
    while (count < stated && (bytes[count * SLOT] & 0xFF) >= EntrySet.STREAM) {
      count++;
    }
    return new EntrySet(Arrays.copyOf(bytes, count * SLOT));
  }

  /** Returns the slot after the last that is in use, if that is beyond {@code from}. */
  public int endOfUse(int from) throws IOException {
    int end = from;
    for (int slot = from, count; slot < slots(); slot += count) {
      count = Math.min(slots() - slot, 2048 - slot % 2048);
      byte[] bytes = read(slot, count);
      for (int i = 0; i < count; i++) {
        end = bytes[i * SLOT] < 0 ? slot + i + 1 : end;
      }
    }
    return end;
  }

  /** Writes a new set, whose start comes last. */
  public void write(int slot, EntrySet set) throws IOException {
    int head = Math.min(set.slots(), ATOM - slot % ATOM);
    write(slot, set.bytes, head, set.slots(), WriteOrder.LINK);
    write(slot, set.bytes, 0, head, WriteOrder.ENTRY);
  }

  /** Seals a file's set, and stores its first two entries. */
  public void update(int slot, EntrySet set) throws IOException {
    byte[] head = Arrays.copyOf(set.seal().bytes, 2 * SLOT);
    if (!Arrays.equals(head, read(slot, 2))) {
      write(slot, head, 0, 2, WriteOrder.ENTRY);
    }
  }

  /** Makes slots free ones that do not end the directory, with the first sector first. */
  public void clear(int slot, int count, int rank) throws IOException {
    byte[] bytes = read(slot, count);
    for (int at = 0; at < bytes.length; at += SLOT) {
      int type = bytes[at] & ~EntrySet.IN_USE & 0xFF;
      bytes[at] = (byte) (type == 0 ? EntrySet.NAME - EntrySet.IN_USE : type);
    }
    int head = Math.min(count, ATOM - slot % ATOM);
    write(slot, bytes, 0, head, rank);
    write(slot, bytes, head, count, rank == WriteOrder.REMOVAL ? WriteOrder.LEFTOVER : rank);
  }

  /** Makes a slot the end of the directory, if there is such a slot. */
  void end(int slot) throws IOException {
    if (slot < slots() && read(slot, 1)[0] != 0) {
      write(slot, new byte[SLOT], 0, 1, WriteOrder.LINK);
    }
  }

  private byte[] read(int slot, int count) throws IOException {
    byte[] bytes = new byte[count * SLOT];
    for (int at = 0; at < bytes.length; ) {
      Run run = chain.locate((long) slot * SLOT + at, bytes.length - at);
      long offset = io.heapStart + run.start();
      int within = (int) offset & (io.sectorSize - 1);
      int length = (int) run.length();
      if (within + length <= io.sectorSize) {
        io.sectors.read(offset / io.sectorSize).data().get(within, bytes, at, length);
      } else {
        io.sectors.readBytes(offset, ByteBuffer.wrap(bytes, at, length));
      }
      at += length;
    }
    return bytes;
  }

  /** Writes the entries from one to before another, of those that start at a slot. */
  private void write(int slot, byte[] bytes, int from, int to, int rank) throws IOException {
    for (int at = from * SLOT; at < to * SLOT; ) {
      Run run = chain.locate((long) slot * SLOT + at, to * SLOT - at);
      io.sectors.writeBytes(
          io.heapStart + run.start(), ByteBuffer.wrap(bytes, at, (int) run.length()), rank);
      at += (int) run.length();
    }
  }
}
