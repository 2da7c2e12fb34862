package dev.mintfs.ext.directory;

import dev.mintfs.bio.MintException;
import dev.mintfs.ext.layout.Damage;
import dev.mintfs.ext.layout.FeatureFlag;
import dev.mintfs.ext.layout.Inode;
import dev.mintfs.ext.layout.VolumeIo;
import dev.mintfs.parts.ByteNames;
import dev.mintfs.xfs.Volume;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * One call for a directory's entries.
 *
 * <p>Entries move when a leaf is split or a directory gets its index. So a directory that has one,
 * or can get one, is listed in the order of hashes, and the cursor is a hash. In any other it is an
 * offset. A damaged block is passed over, and reported at the end.
 */
final class Listing {
  // The flags of a cursor.
  private static final long BY_HASH = 1L << 62;
  private static final long AFTER_DAMAGE = 1L << 61;

  /** Names of equal hash are told apart by so many bits of another. */
  private static final int TIE_BITS = 28;

  private final VolumeIo io;
  private final DirectoryBlocks blocks;
  private final HashTree tree;
  private final ByteNames names;
  private final Inode directory;
  private final Volume.EntryVisitor visitor;
  private @Nullable MintException damage;
  private long flags;

  /** The least hash or offset that is yet to be shown. */
  private long from;

  Listing(Structures volume, Inode directory, Volume.EntryVisitor visitor) {
    io = volume.io;
    blocks = volume.directories.blocks;
    tree = volume.directories.tree;
    names = volume.names;
    this.directory = directory;
    this.visitor = visitor;
  }

  /** Shows the entries from a cursor on, and returns whether it has reached the end. */
  boolean run(long cursor) throws IOException {
    flags = cursor & (BY_HASH | AFTER_DAMAGE);
    from = cursor - flags;
    boolean indexed = tree.isUsable(directory);
    boolean mayMove =
        blocks.count(directory) == 1
            && (io.has(FeatureFlag.DIR_INDEX) || directory.has(Inode.INLINE));
    flags |= cursor == 0 && (indexed || mayMove) ? BY_HASH : 0;
    boolean ended = (flags & BY_HASH) == 0 ? byOffset() : indexed ? byIndex() : sorted();
    if (ended && (flags & AFTER_DAMAGE) != 0) {
      throw damage != null
          ? damage
          : directory.damaged("one of its directory blocks is unreadable");
    }
    if (ended && !indexed) {
      blocks.requireNoHole(directory);
      blocks.requireNothingPastEnd(directory);
    }
    return ended;
  }

  private boolean byOffset() throws IOException {
    long count = blocks.count(directory);
    long at = blocks.skipHoles(directory, Math.min(count, from / io.blockSize));
    for (; at < count; at = blocks.skipHoles(directory, at + 1)) {
      if (!show(entriesOf(at, -1))) {
        return false;
      }
    }
    return true;
  }

  private boolean byIndex() throws IOException {
    Trail trail = tree.trail(directory, from >>> TIE_BITS);
    List<Entry> entries = new ArrayList<>();
    do {
      for (Entry entry : entriesOf(trail.leaf(), trail.version)) {
        if (trail.covers(entry.key >>> TIE_BITS)) {
          entries.add(entry);
        } else if (!io.wasCut) {
          passOver(
              directory.damaged("directory block " + trail.leaf() + " has a name out of place"));
        }
      }
      if (!trail.continues()) {
        if (!show(entries)) {
          return false;
        }
        entries.clear();
      }
    } while (trail.advance());
    return show(entries);
  }

  private boolean sorted() throws IOException {
    List<Entry> entries = new ArrayList<>();
    long count = blocks.count(directory);
    for (long at = 0; at < count; at = blocks.skipHoles(directory, at + 1)) {
      entries.addAll(entriesOf(at, tree.defaultVersion()));
    }
    return show(entries);
  }

  /**
   * Returns a block's entries up to any damage, with their hashes as keys, or else their offsets.
   */
  private List<Entry> entriesOf(long index, int version) throws IOException {
    List<Entry> entries = new ArrayList<>();
    try {
      for (Leaf leaf = blocks.peek(directory, index); leaf.next(); ) {
        Entry entry = leaf.entry();
        entry.key = version < 0 ? index * io.blockSize + leaf.offset() : keyOf(version, entry.name);
        if (!entry.isDots()) {
          entries.add(entry);
        }
      }
    } catch (MintException e) {
      passOver(Damage.require(e));
    }
    return entries;
  }

  private long keyOf(int version, byte[] name) {
    CRC32C tie = new CRC32C();
    tie.update(name, 0, name.length);
    return (tree.hash(version, name) << TIE_BITS) | (tie.getValue() >>> (32 - TIE_BITS));
  }

  private boolean show(List<Entry> entries) {
    entries.sort((a, b) -> Long.compare(a.key, b.key));
    for (Entry entry : entries) {
      if (entry.key >= from
          && !visitor.visit(
              names.spell(entry.name, entry.name.length), entry.inode, flags | (entry.key + 1))) {
        return false;
      }
    }
    return true;
  }

  private void passOver(MintException found) {
    damage = damage == null ? found : damage;
    flags |= AFTER_DAMAGE;
  }
}
