package dev.mintfs.ext.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mintfs.ext.directory.Entry;
import dev.mintfs.ext.layout.FeatureFlag;
import dev.mintfs.ext.layout.Geometry;
import dev.mintfs.ext.layout.Inode;
import dev.mintfs.ext.layout.Xattr;
import dev.mintfs.ext.layout.XattrArea;
import dev.mintfs.ext.space.ExtentTree;
import dev.mintfs.ext.space.PointerTree;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.PlannedFile;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What a tree of files takes on a volume with one size of block. It errs on the large side. */
final class Demand {
  final int blockSize;
  long inodes;
  long blocks;

  /** Whether some link or some file's extended attributes need a larger block. */
  boolean needsLargerBlocks;

  private final Set<FeatureFlag> features;
  private final int xattrRoom;
  private final boolean withXattrs;

  /** Reading the extended attributes opens each file, so that is only done where it matters. */
  Demand(
      List<PlannedFile> contents,
      int blockSize,
      int inodeSize,
      Set<FeatureFlag> features,
      boolean withXattrs)
      throws IOException {
    this.blockSize = blockSize;
    this.features = features;
    this.withXattrs = withXattrs;
    // Inline data may have taken the room in the inode.
    xattrRoom =
        features.contains(FeatureFlag.INLINE_DATA)
            ? 0
            : XattrArea.roomInInode(inodeSize, Geometry.OLD_INODE_SIZE + Inode.EXTRA_SIZE);
    addDirectory(contents);
  }

  /** Returns the blocks of a file with those of its map, if it lies in so many pieces. */
  long withMap(long data, long pieces) {
    return data
        + (features.contains(FeatureFlag.EXTENT)
            ? ExtentTree.nodesFor(pieces, blockSize)
            : PointerTree.tablesFor(data, blockSize));
  }

  private void addDirectory(List<PlannedFile> children) throws IOException {
    long bytes = 3L * Entry.sizeFor(2) + (inodes == 0 ? Entry.sizeFor(10) : 0);
    for (PlannedFile child : children) {
      bytes += Entry.sizeFor(child.name().getBytes(UTF_8).length);
      add(child);
    }
    // Without a journal no entry crosses a sector, and a leaf is half full after its split.
    bytes *= features.contains(FeatureFlag.HAS_JOURNAL) ? 1 : 2;
    long leaves = Math.min(children.size(), 2 * Geometry.ceilDiv(bytes, blockSize - 256));
    long own = bytes <= blockSize ? 1 : leaves + leaves / (blockSize / 32) + 3;
    blocks += withMap(own, own);
  }

  private void add(PlannedFile file) throws IOException {
    inodes++;
    if (file.type() == NodeType.DIRECTORY) {
      addDirectory(file.children());
    } else if (file.type() == NodeType.FILE) {
      long data = Geometry.ceilDiv(file.size(), blockSize);
      blocks += withMap(data, Math.min(data, 3 + data / 1024));
    } else if (file.size() >= Inode.MAP_SIZE) {
      blocks++;
      needsLargerBlocks |= file.size() >= blockSize;
    }
    if (withXattrs) {
      int bytes = 0;
      for (Map.Entry<String, byte[]> xattr : file.xattrs().entrySet()) {
        // The name's beginning is not stored, and an access control list is stored shorter.
        bytes += new Xattr(0, xattr.getKey().getBytes(UTF_8), xattr.getValue()).footprint();
      }
      blocks += bytes > xattrRoom ? 1 : 0;
      needsLargerBlocks |= bytes > XattrArea.roomInBlock(blockSize);
    }
  }
}
