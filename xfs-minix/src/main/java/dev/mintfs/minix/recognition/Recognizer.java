package dev.mintfs.minix.recognition;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.minix.layout.EntrySize;
import dev.mintfs.minix.layout.Inode;
import dev.mintfs.minix.layout.InodeTable;
import dev.mintfs.minix.layout.Superblock;
import dev.mintfs.minix.layout.VolumeIo;
import dev.mintfs.xfs.Evidence;
import java.io.IOException;
import java.nio.ByteBuffer;

/** Finds out whether a drive holds a Minix volume. */
public final class Recognizer {
  private Recognizer() {}

  public static Evidence evidence(Bio bio, Di di) throws IOException {
    ByteBuffer bytes = Superblock.read(bio, di);
    Superblock stated = Superblock.find(bytes);
    Evidence evidence = stated == null ? Evidence.NONE : weigh(bio, di, stated);
    boolean correctable =
        evidence.compareTo(Evidence.STRONG) < 0
            && (stated != null || Superblock.find(bytes, 1) != null)
            && new LayoutSearch(bio, di).hasRivals();
    return correctable ? Evidence.STRONG : evidence;
  }

  private static Evidence weigh(Bio bio, Di di, Superblock superblock) throws IOException {
    if (superblock.flaw() != null
        || (superblock.firstZone() + 1) * superblock.zoneSize() > di.sizeInBytes()) {
      return Evidence.WEAK;
    }
    if (superblock.blockSize() < di.logicalSectorSize()) {
      return Evidence.PLAUSIBLE;
    }
    VolumeIo io = new VolumeIo(bio, di, superblock);
    Inode root = new InodeTable(io).read(Inode.ROOT);
    if (!root.isDirectory() || !io.isPresent(root.zones[0])) {
      return Evidence.PLAUSIBLE;
    }
    return EntrySize.beginsDirectory(io, root.zones[0], Inode.ROOT)
        ? Evidence.CERTAIN
        : Evidence.STRONG;
  }
}
