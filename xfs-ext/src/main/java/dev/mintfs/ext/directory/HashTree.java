package dev.mintfs.ext.directory;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.ext.layout.Damage;
import dev.mintfs.ext.layout.Inode;
import dev.mintfs.ext.layout.InodeTable;
import dev.mintfs.ext.layout.Superblock;
import dev.mintfs.ext.layout.VolumeIo;
import dev.mintfs.ext.layout.WriteOrder;
import dev.mintfs.ext.space.BlockMap;
import dev.mintfs.ext.space.FileContents;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLongArray;
import org.jspecify.annotations.Nullable;

/**
 * Indexed directories.
 *
 * <p>Without a journal, a split goes in fenced steps: the new block, the slot that leads to it, and
 * the removal of what was copied. At each, every name is found through the index. What a cut leaves
 * over is a block that nothing leads to, a slot that comes twice, or entries and slots beyond the
 * range of their block. Readers pass over those, and a repair {@linkplain #tidy removes} them.
 */
public final class HashTree {
  private static final int REMEMBERED = 256;

  /** No name needs more splits than this, unless the directory is damaged. */
  private static final int MAX_SPLITS = 32;

  private final VolumeIo io;
  private final InodeTable inodes;
  private final FileContents contents;
  private final DirectoryBlocks blocks;
  private final NameHash hashes;

  /** Directories whose index has been found to fit their names. */
  private final AtomicLongArray sound = new AtomicLongArray(REMEMBERED);

  HashTree(VolumeIo io, InodeTable inodes, FileContents contents, DirectoryBlocks blocks) {
    this.io = io;
    this.inodes = inodes;
    this.contents = contents;
    this.blocks = blocks;
    boolean unsigned = (io.superblock.get(Superblock.FLAGS) & Superblock.UNSIGNED_HASH) != 0;
    hashes = new NameHash(io.superblock.bytes(Superblock.HASH_SEED_AT), unsigned);
  }

  /** Returns whether a directory says that it has an index, by the bytes of its names. */
  public boolean isIndexed(Inode directory) {
    return directory.has(Inode.INDEXED)
        && !directory.has(Inode.INLINE | Inode.CASEFOLDED | Inode.ENCRYPTED);
  }

  public long hash(int version, byte[] name) {
    return hashes.of(version, name);
  }

  /** Returns the way to the first leaf that can have a hash. */
  public Trail trail(Inode directory, long hash) throws IOException {
    return new Trail(io, blocks, directory, hash);
  }

  /** Returns the leaf that has a name, with its cursor there, or null. */
  public @Nullable Leaf find(Inode directory, byte[] name) throws IOException {
    Trail trail = Trail.to(io, blocks, directory, hashes, name);
    do {
      Leaf leaf = blocks.peek(directory, trail.leaf());
      if (leaf.find(name)) {
        return leaf;
      }
    } while (trail.continues() && trail.advance() && trail.covers(trail.sought));
    return null;
  }

  /** Removes the slots that a cut has left over in the node at a level. Returns whether any are. */
  public boolean tidy(Inode directory, Trail trail, int level, boolean store) throws IOException {
    IndexNode node = trail.node(level);
    int count = node.count();
    for (int slot = count - 1; slot > 0; slot--) {
      if (node.hash(slot) >= trail.highOf(level) || node.child(slot) == node.child(slot - 1)) {
        node.remove(slot);
      }
    }
    if (store) {
      store(directory, node);
    }
    return node.count() < count;
  }

  /** Returns the hash that a new index gets. */
  int defaultVersion() {
    long version = io.superblock.get(Superblock.HASH_VERSION);
    return version <= NameHash.TEA ? (int) version : NameHash.HALF_MD4;
  }

  /** Returns whether a directory has an index that can be believed. Otherwise it is searched. */
  boolean isUsable(Inode directory) throws IOException {
    int slot = (int) (directory.number % REMEMBERED);
    if (!isIndexed(directory) || sound.get(slot) == directory.number) {
      return isIndexed(directory);
    }
    try {
      Trail trail = trail(directory, 0);
      while (trail.advance()) {
        // Each step examines the nodes on its way.
      }
      // A wrong seed shows in the names of any leaf. No split leaves any over in the last.
      for (Entry entry : namesOf(directory, trail)) {
        if (!trail.covers(hash(trail.version, entry.name))) {
          return false;
        }
      }
    } catch (MintException e) {
      Damage.require(e);
      return false;
    }
    sound.set(slot, directory.number);
    return true;
  }

  void add(Inode directory, Entry entry) throws IOException {
    for (int splits = 0; splits < MAX_SPLITS; splits++) {
      Trail trail = Trail.to(io, blocks, directory, hashes, entry.name);
      entry.key = trail.sought;
      Leaf leaf = blocks.borrow(directory, trail.leaf());
      if (leaf.end != io.blockSize - (io.hasChecksums ? DirectoryBlocks.TAIL : 0)) {
        throw leaf.damaged("is no leaf");
      }
      if (leaf.insert(entry) || insertTightly(leaf, entry)) {
        blocks.store(directory, leaf, WriteOrder.NAME);
        return;
      }
      io.draft.fence();
      int level = trail.depth;
      while (level >= 0 && trail.node(level).isFull()) {
        level--;
      }
      if (level == trail.depth) {
        splitLeaf(directory, trail, leaf, entry);
      } else if (level >= 0) {
        splitNode(directory, trail, level + 1);
      } else {
        raiseRoot(directory, trail);
      }
      io.draft.fence();
    }
    throw directory.damaged("its index makes no room for a name");
  }

  /** Gives a directory of one block an index, in new blocks, so that its inode changes at once. */
  void create(Inode directory, Leaf only) throws IOException {
    List<Entry> entries = only.entries();
    long parent = only.parent();
    io.draft.fence();
    BlockMap map = contents.mapOf(directory);
    directory.setSize(0);
    if (!map.cut(directory, 0)) {
      throw directory.damaged("it has many blocks past its end");
    }
    directory.set(Inode.INDEXED, true);
    blocks.append(
        directory, IndexNode.newRoot(io, directory, parent, defaultVersion(), 1).data, false);
    blocks.append(directory, entries);
    inodes.store(directory, WriteOrder.INODE);
  }

  /** A damaged leaf says nothing against the index. */
  private List<Entry> namesOf(Inode directory, Trail trail) throws IOException {
    try {
      return blocks.peek(directory, trail.leaf()).entries();
    } catch (MintException e) {
      Damage.require(e);
      return List.of();
    }
  }

  /** Closes the gaps in a leaf, if that makes room. Moving entries takes a journal. */
  private boolean insertTightly(Leaf leaf, Entry entry) throws MintException {
    if (io.draft.isStepwise()) {
      return false;
    }
    List<Entry> entries = leaf.entries();
    entries.add(entry);
    return sizeOf(entries) <= leaf.end && leaf.pack(entries);
  }

  private void splitLeaf(Inode directory, Trail trail, Leaf leaf, Entry newcomer)
      throws IOException {
    List<Entry> entries = leaf.entries();
    for (Entry entry : entries) {
      entry.key = hash(trail.version, entry.name);
      if (!trail.covers(entry.key)) {
        throw leaf.damaged("has a name that the index does not lead to");
      }
    }
    // The newcomer counts, and is the first of its hash, since a search for that ends there.
    entries.add(0, newcomer);
    entries.sort((a, b) -> Long.compare(a.key, b.key));
    int middle = entries.size() - 1;
    if (middle == 0) {
      throw leaf.damaged("is empty, but has no room");
    }
    int half = sizeOf(entries) / 2;
    for (int moved = entries.get(middle).size(); middle > 1; middle--) {
      moved += entries.get(middle - 1).size();
      if (moved > half) {
        break;
      }
    }
    long border = entries.get(middle).key;
    border += border == entries.get(middle - 1).key ? 1 : 0;
    List<Entry> upper = new ArrayList<>(entries.subList(middle, entries.size()));
    upper.remove(newcomer);
    insertSlot(directory, trail, trail.depth, border, blocks.append(directory, upper));

    Set<ByteBuffer> moved = new HashSet<>();
    for (Entry entry : upper) {
      moved.add(ByteBuffer.wrap(entry.name));
    }
    for (leaf.rewind(); leaf.next(); ) {
      if (moved.contains(ByteBuffer.wrap(leaf.entry().name))) {
        leaf.remove();
      }
    }
    blocks.store(directory, leaf, WriteOrder.DATA);
  }

  private void splitNode(Inode directory, Trail trail, int level) throws IOException {
    IndexNode node = trail.node(level);
    int middle = node.count() / 2;
    long upper = blocks.append(directory, node.upperPart(io, directory, middle).data, false);
    insertSlot(directory, trail, level - 1, node.hash(middle), upper);
    node.setCount(middle);
    store(directory, node);
  }

  private void raiseRoot(Inode directory, Trail trail) throws IOException {
    if (trail.depth == IndexNode.maxDepth(io)) {
      throw new MintException(
          ErrorCode.ENOSPC, "no space left in the directory: its index is full");
    }
    IndexNode root = trail.node(0);
    root.raiseOver(blocks.append(directory, root.upperPart(io, directory, 0).data, false));
    inodes.store(directory, WriteOrder.INODE);
    io.draft.fence();
    store(directory, root);
  }

  /** Enters a block that has just been appended behind the trail's slot at a level. */
  private void insertSlot(Inode directory, Trail trail, int level, long hash, long child)
      throws IOException {
    inodes.store(directory, WriteOrder.INODE);
    io.draft.fence();
    IndexNode stored = trail.node(level);
    IndexNode node = trail.node(level);
    int slot = trail.slots[level] + 1;
    node.insert(slot, hash, child);
    int last = node.offsetOf(stored.count());
    if (io.draft.isStepwise() && last >= WriteOrder.SECTOR) {
      // First the new last slot, then the count, and then the others move up, a sector at a time.
      stored.data.put(last, node.data, last, IndexNode.SLOT);
      store(directory, stored);
      stored.setCount(node.count());
      for (int at = last & -WriteOrder.SECTOR; at > node.offsetOf(slot); at -= WriteOrder.SECTOR) {
        store(directory, stored);
        stored.data.put(at, node.data, at, WriteOrder.SECTOR);
      }
      store(directory, stored);
    }
    store(directory, node);
  }

  /** Stores a node, before any later step. */
  private void store(Inode directory, IndexNode node) throws IOException {
    io.write(
        blocks.placeOf(directory, node.index), blocks.seal(directory, node.data), WriteOrder.DATA);
    io.draft.fence();
  }

  private static int sizeOf(List<Entry> entries) {
    int bytes = 0;
    for (Entry entry : entries) {
      bytes += entry.size();
    }
    return bytes;
  }
}
