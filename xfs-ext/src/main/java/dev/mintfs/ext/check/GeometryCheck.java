package dev.mintfs.ext.check;

import dev.mintfs.bio.Bio;
import dev.mintfs.ext.layout.Field;
import dev.mintfs.ext.layout.Geometry;
import dev.mintfs.ext.layout.Superblock;
import dev.mintfs.ext.layout.VolumeIo;
import dev.mintfs.ext.recognition.Opening;
import dev.mintfs.ext.recognition.SuperblockChoice;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Holds the superblock against the drive, and without a checksum against its backup. */
final class GeometryCheck {
  /** What no program changes in the first superblock alone. */
  private static final List<Field> FIXED =
      List.of(
          Superblock.INODES,
          Superblock.BLOCKS,
          Superblock.BLOCKS_PER_GROUP,
          Superblock.INODES_PER_GROUP,
          Superblock.FIRST_INODE,
          Superblock.INODE_SIZE,
          Superblock.RESERVED_DESCRIPTOR_BLOCKS);

  private GeometryCheck() {}

  /** Says why the superblock is in doubt; null if it is not. */
  static @Nullable String doubt(Bio bio, Opening opening) throws IOException {
    VolumeIo io = opening.volume.io;
    Geometry geometry = io.geometry;
    if (opening.superblockDoubt != null) {
      return opening.superblockDoubt;
    }
    if (io.presentBlocks < geometry.blocks) {
      return "the volume claims "
          + geometry.blocks
          + " blocks, but the drive holds "
          + io.presentBlocks;
    }
    long reserved = io.superblock.get(Superblock.RESERVED_BLOCKS);
    if (Long.compareUnsigned(reserved, geometry.blocks / 2) > 0) {
      return "it reserves more than half of its blocks for root";
    }
    int spare = geometry.inodeSize - Geometry.OLD_INODE_SIZE;
    for (Field field : List.of(Superblock.MIN_EXTRA_SIZE, Superblock.WANTED_EXTRA_SIZE)) {
      long extra = io.superblock.get(field);
      if (spare > 0 && (extra > spare || extra % 4 != 0)) {
        return "its inodes cannot have extra fields of " + extra + " bytes";
      }
    }
    if (io.hasChecksums) {
      return null;
    }
    int group = geometry.firstBackupGroup();
    Superblock backup =
        group == 0
            ? null
            : SuperblockChoice.backupAt(bio, io.di, geometry.startOf(group) * io.blockSize, group);
    if (backup != null) {
      for (Field field : FIXED) {
        if (backup.get(field) != io.superblock.get(field)) {
          return "its backup in group " + group + " has another geometry";
        }
      }
    }
    return null;
  }
}
