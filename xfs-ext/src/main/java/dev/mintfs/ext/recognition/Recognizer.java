package dev.mintfs.ext.recognition;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.ext.layout.Damage;
import dev.mintfs.ext.layout.Groups;
import dev.mintfs.ext.layout.Inode;
import dev.mintfs.ext.layout.InodeTable;
import dev.mintfs.ext.layout.Superblock;
import dev.mintfs.ext.layout.VolumeIo;
import dev.mintfs.xfs.Evidence;
import java.io.IOException;

/** Weighs the evidence of a drive that has the magic number. */
public final class Recognizer {
  private Recognizer() {}

  public static Evidence evidence(Bio bio, Di di) throws IOException {
    Superblock superblock = SuperblockChoice.of(bio, di).superblock();
    VolumeIo io;
    try {
      io = new VolumeIo(bio, di, superblock, null);
    } catch (MintException e) {
      if (e.code() != ErrorCode.EFTYPE && e.code() != ErrorCode.EMEDIUMTYPE) {
        throw e;
      }
      return SuperblockChoice.problemOf(superblock) == null ? Evidence.PLAUSIBLE : Evidence.WEAK;
    }
    try {
      Inode root = new InodeTable(io, new Groups(io)).get(Inode.ROOT);
      return root.isDirectory() ? Evidence.STRONG : Evidence.PLAUSIBLE;
    } catch (MintException e) {
      Damage.require(e);
      return Evidence.PLAUSIBLE;
    }
  }
}
