package dev.mintfs.minix.space;

import dev.mintfs.bio.Unit;
import dev.mintfs.minix.layout.Inode;
import dev.mintfs.minix.layout.VolumeIo;
import dev.mintfs.minix.layout.WriteOrder;
import dev.mintfs.parts.Run;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLongArray;

/** Maps the zones of a file, by index, to those of the disk. */
public final class ZoneMap {
  private static final int REMEMBERED_COUNTS = 1024;

  public final ZoneTree tree;

  private final VolumeIo io;
  private final Allocator allocator;

  /** An inode number above, its {@link #count} below: counting reads all of a file's tables. */
  private final AtomicLongArray counts = new AtomicLongArray(REMEMBERED_COUNTS);

  /** A pointer that was taken out of a file, with all below it. */
  record Branch(long zone, long index, int depth) {}

  public ZoneMap(VolumeIo io, Allocator allocator) {
    this.io = io;
    this.allocator = allocator;
    tree = new ZoneTree(io);
  }

  /** Returns the zone at an index, or 0 in a hole. */
  public long zone(Inode inode, long index) throws IOException {
    return piece(inode, index, 1).start();
  }

  /** Returns from one to {@code most} consecutive zones from an index on. A hole starts at 0. */
  Run run(Inode inode, long index, long most) throws IOException {
    Run run = piece(inode, index, most);
    while (run.length() < most) {
      Run next = piece(inode, index + run.length(), most - run.length());
      if (next.start() != (run.start() == 0 ? 0 : run.end())) {
        break;
      }
      run = new Run(run.start(), run.length() + next.length());
    }
    return run;
  }

  /**
   * Returns how many zones it takes to fill the holes in a range of indexes, tables included, and
   * makes sure that the zones already there can be written.
   */
  long missing(Inode inode, long from, long to) throws IOException {
    long missing = 0;
    for (int root = tree.rootOf(from); tree.startOf(root) < to; root++) {
      long start = tree.startOf(root);
      missing +=
          missing(inode, inode.zones[root], ZoneTree.depthOf(root), from - start, to - start);
    }
    return missing;
  }

  /** Fills a hole with zones whose data has been written. The caller stores the inode. */
  public void attach(Inode inode, long index, Run zones) throws IOException {
    for (long done = 0; done < zones.length(); ) {
      int root = tree.rootOf(index + done);
      long within = index + done - tree.startOf(root);
      long length = 1;
      if (root < Inode.DIRECT) {
        inode.zones[root] = zones.start() + done;
      } else {
        length = Math.min(zones.length() - done, tree.fanOut - within % tree.fanOut);
        Run part = new Run(zones.start() + done, length);
        inode.zones[root] = attach(inode, inode.zones[root], ZoneTree.depthOf(root), within, part);
      }
      done += length;
    }
  }

  /**
   * Takes all zones from an index on out of a file. The caller stores the inode, and then {@link
   * #release}s the result.
   */
  List<Branch> detach(Inode inode, long from) throws IOException {
    forgetCount(inode);
    List<Branch> branches = new ArrayList<>();
    tree.rewrite(
        inode,
        (zone, index, depth) -> {
          if (index < from) {
            return zone;
          }
          branches.add(new Branch(zone, index, depth));
          return 0;
        });
    return branches;
  }

  /** Frees zones that were {@linkplain #verify verified} and then detached. */
  void release(Inode inode, List<Branch> branches, boolean postponed) throws IOException {
    // Unwritten data may be dropped, unless something that is still to be written depends on it:
    // the inodes of a directory's removed entries, or a table or an inode that points to the data.
    boolean[] discard = {!inode.isDirectory() && !postponed};
    ZoneTree.Visitor release =
        (zone, index, depth) -> {
          if (discard[0] && zone < io.presentZones) {
            if (depth == 0) {
              io.blocks.discard(io.blockOf(zone), io.blockOf(1));
            } else {
              discard[0] = !io.blocks.read(io.blockOf(zone)).isDirty();
            }
          }
          allocator.releaseZone(io.checked(inode, zone));
          return zone;
        };
    for (Branch branch : branches) {
      tree.walk(inode, branch.zone(), branch.index(), branch.depth(), release);
    }
  }

  /** Makes sure that all of a file's pointers are possible, before any of them is freed. */
  public void verify(Inode inode) throws IOException {
    if (inode.hasContents()) {
      countAll(inode);
    }
  }

  /** Returns the zones that a file takes, tables included. */
  public long count(Inode inode) throws IOException {
    long[] zones = inode.zones;
    if ((zones[Inode.DIRECT] | zones[Inode.DIRECT + 1] | zones[Inode.DIRECT + 2]) == 0) {
      int count = 0;
      for (int root = 0; root < Inode.DIRECT; root++) {
        count += zones[root] == 0 ? 0 : 1;
      }
      return count;
    }
    long known = counts.get(inode.number % REMEMBERED_COUNTS);
    if (known >>> 32 != inode.number) {
      known = (long) inode.number << 32 | countAll(inode);
      counts.set(inode.number % REMEMBERED_COUNTS, known);
    }
    return known & 0xFFFFFFFFL;
  }

  /** Notes that a file has gained zones. */
  void addToCount(Inode inode, long zones) {
    if (counts.get(inode.number % REMEMBERED_COUNTS) >>> 32 == inode.number) {
      counts.addAndGet(inode.number % REMEMBERED_COUNTS, zones);
    }
  }

  /** Notes the count of a file that had no zones before. */
  void setCount(Inode inode, long zones) {
    counts.set(inode.number % REMEMBERED_COUNTS, (long) inode.number << 32 | zones);
  }

  void forgetCount(Inode inode) {
    counts.set(inode.number % REMEMBERED_COUNTS, 0);
  }

  private long countAll(Inode inode) throws IOException {
    long[] count = {0};
    // No file has more than a table for each zone of its greatest size.
    long most = Math.min(io.dataZones(), 2 * io.zonesIn(1L << 32));
    tree.walk(
        inode,
        (zone, index, depth) -> {
          if (++count[0] > most) {
            throw inode.damaged("its indirect zones form a loop");
          }
          return io.checked(inode, zone);
        });
    return count[0];
  }

  /** Returns a run that ends with its table at the latest. */
  private Run piece(Inode inode, long index, long most) throws IOException {
    int root = tree.rootOf(index);
    long within = index - tree.startOf(root);
    long zone = io.checked(inode, inode.zones[root]);
    for (int depth = ZoneTree.depthOf(root); depth > 0; depth--) {
      if (zone == 0) {
        return new Run(0, Math.min(most, tree.span(depth) - within));
      }
      ByteBuffer table = tree.table(inode, zone);
      int slot = (int) (within / tree.span(depth - 1));
      within %= tree.span(depth - 1);
      zone = io.checked(inode, tree.pointer(table, slot));
      if (depth == 1) {
        long limit = Math.min(most, tree.fanOut - slot);
        int length = 1;
        while (length < limit
            && tree.pointer(table, slot + length) == (zone == 0 ? 0 : zone + length)) {
          length++;
        }
        io.checked(inode, zone == 0 ? 0 : zone + length - 1);
        return new Run(zone, length);
      }
    }
    return new Run(zone, 1);
  }

  /** The range counts from the start of what the pointer covers, and may overhang it. */
  private long missing(Inode inode, long zone, int depth, long from, long to) throws IOException {
    long first = Math.max(0, from);
    long last = Math.min(to, tree.span(depth)) - 1;
    long missing = 0;
    if (io.checked(inode, zone) == 0) {
      for (int level = 0; level <= depth; level++) {
        missing += last / tree.span(level) - first / tree.span(level) + 1;
      }
    } else if (depth == 0) {
      io.requirePresent(inode, io.offsetOf(zone + 1));
    } else {
      long span = tree.span(depth - 1);
      ByteBuffer table = null;
      for (int slot = (int) (first / span); slot <= last / span; slot++) {
        // Only the descent into another table ends the validity of this one.
        table = table == null || depth > 1 ? tree.table(inode, zone) : table;
        long start = slot * span;
        missing += missing(inode, tree.pointer(table, slot), depth - 1, from - start, to - start);
      }
    }
    return missing;
  }

  /** Enters zones that all belong in one table of depth 1, and returns the table at this depth. */
  private long attach(Inode inode, long table, int depth, long within, Run zones)
      throws IOException {
    int slot = (int) (within / tree.span(depth - 1));
    Run pointers = zones;
    if (depth > 1) {
      long old = table == 0 ? 0 : tree.pointer(tree.table(inode, table), slot);
      long child = attach(inode, old, depth - 1, within % tree.span(depth - 1), zones);
      if (child == old) {
        return table;
      }
      pointers = new Run(child, 1);
    }
    boolean fresh = table == 0;
    long zone = fresh ? allocator.takeZones(0, 1).start() : table;
    long block = io.blockOf(zone);
    Unit unit = fresh ? io.blocks.zeroed(block) : io.blocks.read(block);
    ByteBuffer data = io.view(unit);
    for (int i = 0; i < pointers.length(); i++) {
      tree.setPointer(data, slot + i, pointers.start() + i);
    }
    io.blocks.mark(unit, fresh ? WriteOrder.DATA : WriteOrder.POINTERS);
    return zone;
  }
}
