package dev.mintfs.ext.layout;

import java.io.IOException;
import java.util.concurrent.atomic.AtomicLongArray;

/** The table of group descriptors. */
public final class Groups {
  private final VolumeIo io;
  private final Geometry geometry;

  /** Where each inode table starts, or 0 until that is needed. Racing threads store the same. */
  private final AtomicLongArray tables;

  /** The groups whose descriptor has been found sound, which no change undoes. Racing likewise. */
  private final boolean[] sound;

  public Groups(VolumeIo io) {
    this.io = io;
    geometry = io.geometry;
    tables = new AtomicLongArray(geometry.groups);
    sound = new boolean[geometry.groups];
  }

  /** Returns a descriptor as it is. One beyond the end of the drive is all zeros. */
  public Descriptor read(int group) throws IOException {
    return read(group, geometry.descriptorBlockOf(group));
  }

  /** Returns a descriptor that is sound. */
  public Descriptor get(int group) throws IOException {
    Descriptor descriptor = read(group);
    if (!isSound(descriptor)) {
      throw descriptor.damaged(descriptor.problem());
    }
    return descriptor;
  }

  /** Returns whether a descriptor that has just been {@linkplain #read read} is sound. */
  public boolean isSound(Descriptor descriptor) {
    sound[descriptor.group] = sound[descriptor.group] || descriptor.isSound();
    return sound[descriptor.group];
  }

  /** Returns the descriptor that is best for finding a group's tables: its own, or the backup. */
  public Descriptor locate(int group) throws IOException {
    Descriptor descriptor = read(group);
    if (descriptor.isSound() || geometry.backupBlockOf(group) == 0) {
      return descriptor;
    }
    Descriptor backup = read(group, geometry.backupBlockOf(group));
    return backup.isSound() ? backup : descriptor;
  }

  /** Stores a descriptor in which more than counts and checksums has changed. */
  public void store(Descriptor descriptor) throws IOException {
    io.draft.mark(put(descriptor), WriteOrder.GROUP);
  }

  /** Stores new counts and checksums. */
  public void storeCounts(Descriptor descriptor) throws IOException {
    io.draft.amend(put(descriptor), WriteOrder.GROUP);
  }

  long tableOf(int group) throws IOException {
    long table = tables.get(group);
    if (table == 0) {
      Descriptor descriptor = locate(group);
      // Inodes with checksums of their own show whether the place is right.
      if (!descriptor.hasPossiblePlaces() || !(io.hasChecksums || descriptor.isSound())) {
        throw descriptor.damaged(descriptor.problem());
      }
      table = descriptor.get(Descriptor.INODE_TABLE);
      tables.set(group, table);
    }
    return table;
  }

  private Descriptor read(int group, long block) throws IOException {
    Descriptor descriptor = new Descriptor(io, group);
    if (block < io.presentBlocks) {
      io.read(block).get(offsetOf(group), descriptor.data.array());
    }
    return descriptor;
  }

  private HeldBlock put(Descriptor descriptor) throws IOException {
    descriptor.seal();
    HeldBlock block = io.edit(geometry.descriptorBlockOf(descriptor.group));
    block.put(offsetOf(descriptor.group), descriptor.data.array());
    return block;
  }

  private int offsetOf(int group) {
    return group % geometry.descriptorsPerBlock * geometry.descriptorSize;
  }
}
