package dev.mintfs.ext.space;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.ext.layout.Crc;
import dev.mintfs.ext.layout.FeatureFlag;
import dev.mintfs.ext.layout.Inode;
import dev.mintfs.ext.layout.InodeTable;
import dev.mintfs.ext.layout.VolumeIo;
import dev.mintfs.ext.layout.WriteOrder;
import dev.mintfs.ext.layout.Xattr;
import dev.mintfs.ext.layout.XattrArea;
import dev.mintfs.parts.ByteNames;
import dev.mintfs.parts.Run;
import dev.mintfs.xfs.NodeType;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Extended attributes by their full names. Changes are made within an operation. */
public final class Xattrs {
  /** By their number on the disk; empty where the attributes are Linux's own business. */
  private static final List<String> PREFIXES =
      List.of(
          "",
          "user.",
          "system.posix_acl_access",
          "system.posix_acl_default",
          "trusted.",
          "",
          "security.");

  private static final ByteNames NAMES = new ByteNames(UTF_8, 255);

  private final VolumeIo io;
  private final InodeTable inodes;
  private final Allocator allocator;
  private final FileContents contents;

  public Xattrs(VolumeIo io, InodeTable inodes, Allocator allocator, FileContents contents) {
    this.io = io;
    this.inodes = inodes;
    this.allocator = allocator;
    this.contents = contents;
  }

  /** Returns an attribute as it would be stored, or null if no name on the disk stands for it. */
  public static @Nullable Xattr encode(String name, byte @Nullable [] value) throws MintException {
    for (int prefix = 0; prefix < PREFIXES.size(); prefix++) {
      String start = PREFIXES.get(prefix);
      if (isList(prefix) ? name.equals(start) : !start.isEmpty() && name.startsWith(start)) {
        byte[] rest = NAMES.bytesOfPath(name.substring(start.length()));
        byte[] stored =
            value == null ? new byte[0] : isList(prefix) ? AccessLists.toStored(value) : value;
        return new Xattr(prefix, rest, stored);
      }
    }
    return null;
  }

  public List<String> names(Inode inode) throws IOException {
    List<String> names = new ArrayList<>();
    for (Xattr xattr : all(inode)) {
      String start = xattr.prefix < PREFIXES.size() ? PREFIXES.get(xattr.prefix) : "";
      if (!start.isEmpty()) {
        names.add(start + NAMES.spellPath(xattr.name, xattr.name.length));
      }
    }
    return names;
  }

  public byte @Nullable [] get(Inode inode, String name) throws IOException {
    Xattr key = encode(name, null);
    Xattr xattr = key == null ? null : key.namesakeIn(all(inode));
    if (xattr == null) {
      return null;
    }
    byte[] value = valueOf(inode, xattr);
    return isList(xattr.prefix) ? AccessLists.fromStored(inode, value) : value;
  }

  /** Returns those in the inode and those in its block. */
  public List<Xattr> all(Inode inode) throws IOException {
    List<Xattr> all = XattrArea.readInode(inode);
    all.addAll(XattrArea.readBlock(io, inode));
    return all;
  }

  /** Returns a value, also from an inode of its own. */
  public byte[] valueOf(Inode owner, Xattr xattr) throws IOException {
    if (xattr.valueInode == 0) {
      return xattr.value;
    }
    Inode holder = inodes.get(xattr.valueInode);
    if (!holder.has(Inode.XATTR_VALUE)
        || !holder.is(NodeType.FILE)
        || holder.size() != xattr.size) {
      throw owner.damaged("inode " + holder.number + " does not hold its extended attribute");
    }
    ByteBuffer value = ByteBuffer.allocate(xattr.size);
    contents.read(holder, 0, value);
    // The access time holds a checksum, unless the modification time names the only owner.
    boolean summed = io.hasChecksums && holder.data.getInt(0x10) != (int) owner.number;
    if (summed
        && holder.data.getInt(0x08) != new Crc(io.seed).bytes(value, 0, xattr.size).value()) {
      throw holder.damaged("the value of an extended attribute has a bad checksum");
    }
    return value.array();
  }

  /** Sets an attribute, or without a value removes it, and stores the inode. */
  public void set(Inode inode, String name, byte @Nullable [] value) throws IOException {
    Xattr xattr = encode(name, value);
    if (xattr == null) {
      throw new MintException(ErrorCode.ENOSYS, "ext has no place for the attribute " + name);
    }
    List<Xattr> inInode = XattrArea.readInode(inode);
    List<Xattr> inBlock = XattrArea.readBlock(io, inode);
    XattrArea.requireOwnValues(inode, inInode);
    XattrArea.requireOwnValues(inode, inBlock);
    inInode.remove(xattr.namesakeIn(inInode));
    boolean blockChanges = inBlock.remove(xattr.namesakeIn(inBlock));
    if (value != null) {
      io.enable(FeatureFlag.EXT_ATTR);
      boolean fits = XattrArea.footprint(inInode) + xattr.footprint() <= XattrArea.roomIn(inode);
      (fits ? inInode : inBlock).add(xattr);
      blockChanges |= !fits;
    }
    if (XattrArea.footprint(inInode) > XattrArea.roomIn(inode)
        || XattrArea.footprint(inBlock) > XattrArea.roomInBlock(io.blockSize)) {
      throw new MintException(
          ErrorCode.ENOSPC,
          "no space left for extended attributes: a file's must fit one block of "
              + io.blockSize
              + " bytes");
    }
    XattrArea.writeInode(inode, inInode);
    long old = inode.xattrBlock();
    if (!blockChanges) {
      inodes.store(inode, WriteOrder.INODE);
    } else if (old != 0
        && !inBlock.isEmpty()
        && !io.draft.isStepwise()
        && XattrArea.users(XattrArea.block(io, inode)) == 1) {
      XattrArea.writeBlock(io, old, inBlock);
      inodes.store(inode, WriteOrder.INODE);
    } else {
      long block = inBlock.isEmpty() ? 0 : allocator.takeBlock(inode);
      if (block != 0) {
        XattrArea.writeBlock(io, block, inBlock);
      }
      replaceBlock(inode, block, WriteOrder.INODE);
    }
  }

  /** Gives up an inode's block, if it has one, for another or for none, and stores the inode. */
  void replaceBlock(Inode inode, long block, int rank) throws IOException {
    long old = inode.xattrBlock();
    ByteBuffer data = old == 0 ? null : XattrArea.block(io, inode);
    boolean shared = data != null && XattrArea.users(data) > 1;
    if (shared) {
      inode.setAllocated(inode.allocated() - io.blockSize);
    } else if (old != 0) {
      allocator.releaseBlocks(inode, new Run(old, 1));
    }
    inode.setXattrBlock(block);
    inodes.store(inode, rank);
    if (data != null && shared) {
      io.draft.fence();
      XattrArea.storeBlock(io, old, data, XattrArea.users(data) - 1, WriteOrder.DATA);
    }
  }

  private static boolean isList(int prefix) {
    return prefix == 2 || prefix == 3;
  }
}
