package dev.mintfs.bfs;

import static dev.mintfs.bfs.Bfs.BLOCK;
import static dev.mintfs.bfs.InodeTable.ROOT;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mintfs.bfs.InodeTable.Inode;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.bio.Unit;
import dev.mintfs.parts.ByteNames;
import dev.mintfs.xfs.Options;
import dev.mintfs.xfs.Stat;
import dev.mintfs.xfs.Volume.EntryVisitor;
import java.io.IOException;
import java.nio.ByteBuffer;

/** The only directory. A slot holds an inode number, 0 if free, and a name padded with zeros. */
record RootDirectory(InodeTable inodes, Options options) {
  static final int SLOT = 16;
  static final int NAME = 14;
  static final ByteNames NAMES = new ByteNames(UTF_8, NAME);

  void list(long from, EntryVisitor visitor) throws IOException {
    Inode root = inodes.read(ROOT);
    byte[] name = new byte[NAME];
    for (long at = Math.max(from, 2 * SLOT); at + SLOT <= root.stat().size(); at += SLOT) {
      ByteBuffer slot = inodes.blocks().readBytes(root.offset() + at, SLOT).order(LITTLE_ENDIAN);
      long node = slot.getChar();
      slot.get(name);
      if (node != 0 && !visitor.visit(NAMES.spell(name, NAME), node, at + SLOT)) {
        return;
      }
    }
  }

  /** Returns the slot that holds {@code name}, or else the first free one after the dots. */
  long slotFor(String name) throws IOException {
    long[] slot = {2 * SLOT};
    list(
        0,
        (entry, node, next) -> {
          if (entry.equals(name)) {
            slot[0] = next - SLOT;
          } else if (slot[0] == next - SLOT) {
            slot[0] = next;
          }
          return !entry.equals(name);
        });
    if (slot[0] + SLOT > inodes.read(ROOT).stat().allocated()) {
      throw new MintException(ErrorCode.ENOSPC, "the root directory is full");
    }
    return slot[0];
  }

  /** Fills a slot with {@code rank}, and lets the directory's size follow with the next rank. */
  void put(long slot, byte[] name, long node, int rank) throws IOException {
    Inode root = inodes.read(ROOT);
    Unit unit = inodes.blocks().read((root.offset() + slot) / BLOCK);
    ByteBuffer out = unit.data().slice((int) (slot % BLOCK), SLOT).order(LITTLE_ENDIAN);
    out.put(0, new byte[SLOT]).putShort((short) node).put(name);
    inodes.blocks().mark(unit, rank);
    Stat.Builder stat = root.stat().toBuilder().size(Math.max(root.stat().size(), slot + SLOT));
    inodes.write(ROOT, root.offset(), stat.modified(options.now()).build(), rank + 1);
  }
}
