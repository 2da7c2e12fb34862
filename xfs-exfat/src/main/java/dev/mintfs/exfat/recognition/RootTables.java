package dev.mintfs.exfat.recognition;

import dev.mintfs.exfat.directory.Directory;
import dev.mintfs.exfat.directory.DirectoryFile;
import dev.mintfs.exfat.layout.EntrySet;
import dev.mintfs.exfat.layout.UpCase;
import dev.mintfs.exfat.layout.VolumeIo;
import dev.mintfs.exfat.space.Allocator;
import dev.mintfs.exfat.space.ClusterChain;
import dev.mintfs.parts.FileData;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The bitmap and the up-case table, which the root points to. If it does not, they are sought where
 * every formatter puts them: in the first clusters. Without a table, the recommended one is used.
 */
public final class RootTables {
  /**
   * One of them.
   *
   * @param slot where the root has its entry, or {@link Directory#NONE}
   * @param entry what that should be
   * @param stated whether it is so
   * @param chain in one piece if the FAT does not have it
   */
  public record Table(int slot, EntrySet entry, boolean stated, ClusterChain chain) {}

  public final DirectoryFile root;
  public final Table bitmap;
  public final Table upCaseTable;
  public final boolean upCaseIsSound;
  public final UpCase upCase;

  private final VolumeIo io;

  public RootTables(VolumeIo io) throws IOException {
    this.io = io;
    root = DirectoryFile.root(io);
    long bits = (io.clusters + 7L) / 8;
    Table stated = find(EntrySet.BITMAP, bits, io.clusters * (long) io.clusterSize);
    Table usual = guess(stated.slot, EntrySet.BITMAP, VolumeIo.FIRST_CLUSTER, bits, 0);
    boolean room = usual.chain.last() < io.boot.rootCluster();
    bitmap =
        stated.stated
                && (stated.chain.first() == usual.chain.first()
                    || !room
                    || marksItself(stated.chain))
            ? stated
            : usual;
    Table table = find(EntrySet.UP_CASE, 2, 256 << 10);
    byte[] bytes = table.stated ? contents(table) : null;
    if (bytes == null) {
      table =
          guess(
              table.slot,
              EntrySet.UP_CASE,
              bitmap.chain.last() + 1,
              UpCase.RECOMMENDED_SIZE,
              UpCase.RECOMMENDED_CHECKSUM);
      bytes = contents(table);
    }
    upCaseTable = table;
    upCaseIsSound = bytes != null;
    upCase = new UpCase(bytes != null ? bytes : UpCase.recommended());
  }

  /** Returns whether the root leads to both, and the up-case table has its checksum. */
  public boolean areStated() {
    return bitmap.stated && upCaseTable.stated;
  }

  private Table find(int type, long least, long most) throws IOException {
    int found = Directory.NONE;
    EntrySet set;
    for (int slot = 0; slot < root.slots(); slot += set.slots()) {
      set = root.read(slot);
      if (set.type() == 0) {
        break;
      }
      boolean inactive =
          type == EntrySet.BITMAP
              && io.boot.tables() == 2
              && set.bitmapNumber() != io.boot.activeTable();
      if (set.type() == type && !inactive) {
        found = found == Directory.NONE ? slot : found;
        if (set.size(0) >= least && set.size(0) <= most) {
          int needed = io.clustersFor(set.size(0));
          ClusterChain chain = ClusterChain.of(io, set, 0, null);
          chain =
              chain.isSound() ? chain : ClusterChain.inOnePiece(io, set.cluster(0), needed, null);
          // A bitmap may be longer than it need be, but does not reach into the root.
          boolean overruns =
              chain.isContiguous()
                  && chain.first() <= root.chain.first()
                  && root.chain.first() <= chain.last();
          if (chain.count() == needed && !overruns) {
            return new Table(slot, set, true, chain);
          }
        }
      }
    }
    return guess(found, type, 0, 0, 0);
  }

  private Table guess(int slot, int type, int cluster, long size, int checksum) throws IOException {
    ClusterChain piece = ClusterChain.inOnePiece(io, cluster, io.clustersFor(size), null);
    ClusterChain linked = ClusterChain.walk(io, cluster, piece.count(), null);
    boolean agree = linked.isSound() && linked.runsFrom(0).equals(piece.runsFrom(0));
    return new Table(
        slot, EntrySet.ofTable(type, cluster, size, checksum), false, agree ? linked : piece);
  }

  /** The entry has no checksum, so an unusual place needs this witness. */
  private boolean marksItself(ClusterChain chain) throws IOException {
    Allocator bits = new Allocator(io, chain);
    return chain.last() - 2 < io.presentClusters
        && bits.isSet(chain.first() - 2)
        && bits.isSet(io.boot.rootCluster() - 2);
  }

  private byte @Nullable [] contents(Table table) throws IOException {
    byte[] bytes = new byte[(int) table.entry.size(0)];
    if (table.chain.bytes() < bytes.length || table.chain.last() - 2 >= io.presentClusters) {
      return null;
    }
    new FileData(io.data, io.heapStart).read(table.chain, 0, ByteBuffer.wrap(bytes));
    return UpCase.checksum(bytes) == table.entry.tableChecksum() ? bytes : null;
  }
}
