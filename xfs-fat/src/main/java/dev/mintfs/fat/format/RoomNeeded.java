package dev.mintfs.fat.format;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.fat.directory.Naming;
import dev.mintfs.fat.layout.DirEntry;
import dev.mintfs.fat.layout.Geometry;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.PlannedFile;
import java.util.ArrayDeque;
import java.util.List;

/** The room that a tree of files will take. */
final class RoomNeeded {
  private static final int SMALLEST_CLUSTER_BITS = 9;
  private static final int CLUSTER_SIZES = 11;

  private final Naming naming;

  /** The slots of a fixed root. */
  final int rootSlots;

  /** The clusters outside the root, for each cluster size from 512 bytes. */
  private final long[] clusters = new long[CLUSTER_SIZES];

  RoomNeeded(List<PlannedFile> root, boolean labelled, Naming naming) throws MintException {
    this.naming = naming;
    rootSlots = slots(root) + (labelled ? 1 : 0);
    ArrayDeque<PlannedFile> left = new ArrayDeque<>(root);
    for (PlannedFile file; (file = left.poll()) != null; ) {
      left.addAll(file.children());
      if (file.size() > DirEntry.MAX_FILE_SIZE) {
        throw new MintException(
            ErrorCode.EFBIG, file.name() + " is too large: a FAT file is smaller than 4 GiB");
      }
      boolean directory = file.type() == NodeType.DIRECTORY;
      long bytes = directory ? directoryBytes(2 + slots(file.children())) : file.size();
      for (int i = 0; i < CLUSTER_SIZES; i++) {
        clusters[i] += clustersFor(bytes, 1 << (SMALLEST_CLUSTER_BITS + i));
      }
    }
  }

  boolean fits(Geometry geometry) {
    int size = geometry.clusterSize();
    long root = geometry.rootEntries > 0 ? 0 : clustersFor(directoryBytes(rootSlots + 1), size);
    long rest = clusters[Integer.numberOfTrailingZeros(size) - SMALLEST_CLUSTER_BITS];
    return root + rest <= geometry.clusters();
  }

  private int slots(List<PlannedFile> files) {
    int slots = 0;
    for (PlannedFile file : files) {
      slots += naming.slotsFor(file.name());
    }
    return slots;
  }

  /** At most four of a sector's sixteen slots are left out, to keep long names in one piece. */
  private long directoryBytes(int slots) {
    return (long) (slots + (naming.longNames ? slots / 3 : 0)) * DirEntry.SIZE;
  }

  private static long clustersFor(long bytes, int clusterSize) {
    return (bytes + clusterSize - 1) / clusterSize;
  }
}
