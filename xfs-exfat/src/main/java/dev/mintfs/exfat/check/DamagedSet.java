package dev.mintfs.exfat.check;

import dev.mintfs.exfat.directory.DirectoryFile;
import dev.mintfs.exfat.layout.EntrySet;
import dev.mintfs.exfat.layout.UpCase;
import dev.mintfs.exfat.layout.VolumeIo;
import dev.mintfs.exfat.space.ClusterChain;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Works out what an entry set with a wrong checksum should say. Dozens of bits would each make the
 * sum right, so one is changed only if the volume speaks for it too.
 */
final class DamagedSet {
  private final Claims claims;
  private final VolumeIo io;
  private final UpCase upCase;

  DamagedSet(Claims claims, UpCase upCase) {
    this.claims = claims;
    this.upCase = upCase;
    io = claims.io;
  }

  /** Returns what a set is taken for, which is sealed only if a bit has been corrected. */
  EntrySet restored(EntrySet set) throws IOException {
    int stated = doubts(set);
    int fewest = stated;
    List<EntrySet> best = new ArrayList<>();
    for (int bit = 0; bit < 2 * EntrySet.SLOT * 8; bit++) {
      EntrySet other = set.copy();
      other.bytes[bit / 8] ^= (byte) (1 << (bit % 8));
      int doubts = other.isFile() && other.isSealed() ? doubts(other) : Integer.MAX_VALUE;
      if (doubts < fewest) {
        best.clear();
        fewest = doubts;
      }
      if (doubts == fewest) {
        best.add(other);
      }
    }
    if (fewest < stated) {
      return best.size() == 1 ? best.get(0) : widened(set);
    }
    // If one bit of a time explains the sum, a short valid length is the file's own.
    return best.isEmpty() || set.isDirectory() ? widened(set) : set;
  }

  /** Returns a copy by which no stored byte is out of reach, or is mended as a directory's. */
  private EntrySet widened(EntrySet set) throws IOException {
    EntrySet wide = set.copy();
    long valid = set.statedValidSize();
    wide.setStream(set.cluster(1), set.isContiguous(1), valid, valid);
    if (Long.compareUnsigned(valid, set.size(1)) < 0 || !fits(wide)) {
      wide.setStream(set.cluster(1), set.isContiguous(1), set.size(1), set.size(1));
    }
    if (wide.isDirectory() && !holdsEntries(io, ClusterChain.of(io, wide, 1, claims.used))) {
      wide.makeFile();
    }
    return wide;
  }

  /** Returns whether clusters can be a directory's, as far as the drive has them. */
  static boolean holdsEntries(VolumeIo io, ClusterChain chain) throws IOException {
    if (!chain.isPresent()) {
      return true;
    }
    DirectoryFile file = new DirectoryFile(io, chain);
    boolean foreign = false;
    EntrySet set;
    for (int slot = 0; slot < file.slots(); slot += set.slots()) {
      set = file.read(slot);
      if (set.isFile()) {
        return true;
      } else if (set.type() == 0) {
        return !foreign && file.endOfUse(slot) == slot;
      }
      foreign |= !LostClusters.isListed(set.type());
    }
    return !foreign;
  }

  static boolean startsWithEntry(VolumeIo io, ClusterChain chain) throws IOException {
    return chain.count() > 0 && chain.isPresent() && new DirectoryFile(io, chain).read(0).isFile();
  }

  private int doubts(EntrySet set) throws IOException {
    ClusterChain chain = ClusterChain.of(io, set, 1, claims.used);
    boolean misfit =
        set.isDirectory()
            ? set.size(1) != chain.bytes() || !holdsEntries(io, chain)
            : set.size(1) == chain.bytes() && startsWithEntry(io, chain);
    return (set.copy().rehash(upCase) ? 1 : 0)
        + (set.statedValidSize() == set.size(1) && set.hasTidyStream() ? 0 : 1)
        + (fits(set) ? 0 : 2)
        + (misfit ? 1 : 0);
  }

  /**
   * Returns whether the FAT and the bitmap have just such a file, which nothing else has claimed.
   */
  private boolean fits(EntrySet set) throws IOException {
    ClusterChain chain = ClusterChain.of(io, set, 1, claims.used);
    return chain.isSound()
        && claims.isMarked(chain)
        && (chain.isContiguous() || io.links().next(chain.last()) == VolumeIo.END);
  }
}
