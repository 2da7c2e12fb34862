package dev.mintfs.minix.space;

import dev.mintfs.bio.MintException;
import dev.mintfs.minix.layout.Inode;
import dev.mintfs.minix.layout.VolumeIo;
import dev.mintfs.parts.NumberSet;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Tells the sound pointers of an inode from the others, during one check. */
public final class PointerJudge {
  /** How often over a check may read the volume, where many inodes claim the same zones. */
  private static final int MAX_READINGS = 32;

  /** What a pointer is. */
  public enum Verdict {
    SOUND,
    /** It leads to no data zone. */
    OUTSIDE,
    /** All that it covers lies past the file's size. */
    PAST_END,
    /** It was rejected, and leads to a zone that the inode already has. */
    LOOP,
    /** It was rejected, and leads to a zone that is free or another file's. */
    STRAY,
    /** The drive ends before its zone. */
    MISSING
  }

  private final VolumeIo io;
  private final ZoneTree tree;

  /** By inode, the {@link #key}s of its rejected pointers. */
  private final Map<Integer, NumberSet> rejected = new HashMap<>();

  private @Nullable NumberSet rejectedHere;
  private int number;
  private long end;
  private long allowance;

  public PointerJudge(VolumeIo io) {
    this.io = io;
    tree = new ZoneTree(io);
    allowance = MAX_READINGS * io.presentZones;
  }

  /** Turns to an inode, as if it had this size. */
  public void start(Inode inode, long size) {
    number = inode.number;
    end = io.zonesIn(size);
    rejectedHere = rejected.isEmpty() ? null : rejected.get(number);
  }

  public Verdict judge(long zone, long index, int depth) throws MintException {
    if (!io.isDataZone(zone)) {
      return Verdict.OUTSIDE;
    }
    if (index >= end) {
      return Verdict.PAST_END;
    }
    if (zone >= io.presentZones) {
      return Verdict.MISSING;
    }
    if (rejectedHere != null && rejectedHere.contains(key(index, depth, true))) {
      return Verdict.LOOP;
    }
    if (rejectedHere != null && rejectedHere.contains(key(index, depth, false))) {
      return Verdict.STRAY;
    }
    if (depth > 0) {
      spend();
    }
    return Verdict.SOUND;
  }

  /** Has a sound pointer of the current inode judged a loop, or a stray, from now on. */
  public void reject(long index, int depth, boolean loop) {
    if (rejectedHere == null) {
      rejectedHere = new NumberSet(key(io.zonesIn(1L << 32) + 1, 0, false));
      rejected.put(number, rejectedHere);
    }
    rejectedHere.add(key(index, depth, loop));
  }

  /** Notes that an inode's rejected pointers have been cleared. */
  public void settle(Inode inode) {
    rejected.remove(inode.number);
  }

  /** Counts a zone that is about to be read. */
  public void spend() throws MintException {
    if (--allowance < 0) {
      throw MintException.damaged("too many inodes claim the same zones to sort them out");
    }
  }

  /** Shows the sound pointers to an inode's data, below a size. */
  public void forEachDataZone(Inode inode, long size, DataVisitor visitor) throws IOException {
    start(inode, size);
    tree.walk(
        inode,
        (zone, index, depth) -> {
          if (judge(zone, index, depth) != Verdict.SOUND) {
            return 0;
          }
          if (depth == 0) {
            visitor.visit(zone, index);
          }
          return zone;
        });
  }

  private static long key(long index, int depth, boolean loop) {
    return index * 8 + depth * 2L + (loop ? 1 : 0);
  }

  /** Receives data zones in the order of their indexes. */
  @FunctionalInterface
  public interface DataVisitor {
    void visit(long zone, long index) throws IOException;
  }
}
