package dev.mintfs.ext.space;

import static java.util.Objects.requireNonNull;

import dev.mintfs.bio.Unit;
import dev.mintfs.ext.layout.Descriptor;
import dev.mintfs.ext.layout.Groups;
import dev.mintfs.ext.layout.HeldBlock;
import dev.mintfs.ext.layout.Inode;
import dev.mintfs.ext.layout.VolumeIo;
import dev.mintfs.ext.layout.WriteOrder;
import dev.mintfs.parts.Barriers;
import dev.mintfs.parts.Bitmap;
import dev.mintfs.parts.Run;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * Free blocks or free inodes. Counts come from the descriptors. A bitmap is examined when it is
 * first read, and a group whose bitmap is in doubt looks full.
 */
final class GroupBitmap extends Bitmap {
  final StoredBitmaps stored;

  private final VolumeIo io;
  private final Groups groups;
  private final BitSet trusted = new BitSet();

  /** The groups whose count has been taken from the bitmap itself. */
  private final BitSet recounted = new BitSet();

  /** That of the group between {@link #edit} and {@link #store}. */
  private @Nullable Descriptor edited;

  GroupBitmap(VolumeIo io, Groups groups, StoredBitmaps stored, Barriers barriers) {
    super(barriers, 0, stored.bits, stored.groupSize);
    this.io = io;
    this.groups = groups;
    this.stored = stored;
  }

  /** Makes sure that a run of bits can be cleared at a time when it is too late to refuse. */
  void requireSet(Run run, Inode owner) throws IOException {
    for (long at = run.start(); at < run.end(); ) {
      int group = (int) (at / stored.groupSize);
      Descriptor descriptor = groups.get(group);
      ByteBuffer bitmap = stored.read(descriptor);
      String doubt = doubt(descriptor, bitmap);
      if (doubt != null) {
        throw descriptor.damaged(
            "the " + (stored.ofBlocks ? "block" : "inode") + " bitmap " + doubt);
      }
      int from = (int) (at % stored.groupSize);
      int length = (int) Math.min(run.end() - at, stored.groupSize - from);
      if (StoredBitmaps.count(bitmap, from, from + length) != length) {
        throw owner.damaged("it uses what the bitmap of group " + group + " has as free");
      }
      at += length;
    }
  }

  /** Gives a group a bitmap on the disk, if it has none. */
  void materialize(int group) throws IOException {
    Descriptor descriptor = groups.get(group);
    if (stored.isImplied(descriptor)) {
      stored.write(descriptor, stored.unused(group));
      groups.store(descriptor);
      forget();
    }
  }

  /** Forgets what an operation that is undone has counted. */
  void reset() {
    recounted.clear();
    forget();
  }

  @Override
  protected ByteBuffer read(int group) throws IOException {
    Descriptor descriptor = groups.read(group);
    if (groups.isSound(descriptor) && stored.placeOf(descriptor) < io.presentBlocks) {
      ByteBuffer bitmap = stored.read(descriptor);
      if (doubt(descriptor, bitmap) == null) {
        return bitmap;
      }
    }
    ByteBuffer full = io.newBlock();
    StoredBitmaps.set(full, 0, io.blockSize * Byte.SIZE);
    return full;
  }

  /** Holds the descriptor's block too, so that nothing can fail between the two changes. */
  @Override
  protected Unit edit(int group) throws IOException {
    materialize(group);
    io.edit(io.geometry.descriptorBlockOf(group));
    Descriptor descriptor = groups.get(group);
    edited = descriptor;
    return io.edit(stored.placeOf(descriptor));
  }

  @Override
  protected void store(int group, Unit unit, int freed) throws IOException {
    HeldBlock block = (HeldBlock) unit;
    Descriptor descriptor = requireNonNull(edited);
    long stated = descriptor.get(stored.freeCount) + freed;
    long free = recounted.get(group) ? stated : stored.countFree(group, block.view());
    recounted.set(group);
    io.draft.amend(block, WriteOrder.DATA);
    stored.describe(descriptor, block.view(), free);
    groups.storeCounts(descriptor);
    if (free != stated) {
      forget();
    }
  }

  @Override
  protected int countFree(long from, long to) throws IOException {
    Descriptor descriptor = groups.read((int) (from / stored.groupSize));
    return groups.isSound(descriptor)
        ? (int) Math.min(to - from, descriptor.get(stored.freeCount))
        : 0;
  }

  private synchronized @Nullable String doubt(Descriptor descriptor, ByteBuffer bitmap) {
    String doubt = trusted.get(descriptor.group) ? null : stored.doubt(descriptor, bitmap);
    trusted.set(descriptor.group, doubt == null);
    return doubt;
  }
}
