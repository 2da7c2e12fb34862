package dev.mintfs.ext.directory;

import dev.mintfs.bio.MintException;
import dev.mintfs.ext.journal.Journal;
import dev.mintfs.ext.layout.FeatureFlag;
import dev.mintfs.ext.layout.Field;
import dev.mintfs.ext.layout.Groups;
import dev.mintfs.ext.layout.Inode;
import dev.mintfs.ext.layout.InodeTable;
import dev.mintfs.ext.layout.Superblock;
import dev.mintfs.ext.layout.VolumeIo;
import dev.mintfs.ext.space.Allocator;
import dev.mintfs.ext.space.FileChanges;
import dev.mintfs.ext.space.FileContents;
import dev.mintfs.ext.space.Orphans;
import dev.mintfs.ext.space.Transactions;
import dev.mintfs.ext.space.Xattrs;
import dev.mintfs.parts.ByteNames;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Options;
import dev.mintfs.xfs.Volume;
import java.io.IOException;

/** The parts of one volume, wired together. Making them reads nothing. */
public final class Structures {
  public final VolumeIo io;
  public final Groups groups;
  public final InodeTable inodes;
  public final Allocator allocator;
  public final FileContents contents;
  public final Xattrs xattrs;
  public final Orphans orphans;
  public final Directories directories;
  public final ByteNames names;

  public Structures(VolumeIo io, Options options) throws MintException {
    this.io = io;
    groups = new Groups(io);
    inodes = new InodeTable(io, groups);
    allocator = new Allocator(io, groups, inodes);
    contents = new FileContents(io, allocator);
    xattrs = new Xattrs(io, inodes, allocator, contents);
    orphans = new Orphans(io, inodes, contents);
    directories = new Directories(io, inodes, contents);
    names = new ByteNames(ByteNames.charsetIn(options), Entry.MAX_NAME);
  }

  /** Returns an inode that a name can lead to, or could when it was opened. */
  public Inode node(long number) throws IOException {
    Inode inode = inodes.get(number);
    if (isInternal(number) || inode.has(Inode.XATTR_VALUE)) {
      throw inode.damaged("it has a name, but is the volume's own");
    }
    if (inode.links() == 0 && !orphans.isOwn(number)) {
      throw inode.damaged("it has a name, but is deleted");
    }
    return inode;
  }

  public Inode directory(long number) throws IOException {
    Inode inode = node(number);
    if (!inode.isDirectory()) {
      throw inode.damaged("it should be a directory");
    }
    inode.requirePlain();
    return inode;
  }

  /** Returns whether an inode has a job of the volume's own. */
  public boolean isInternal(long number) {
    return (number < io.geometry.firstInode && number != Inode.ROOT)
        || isNamedBy(FeatureFlag.HAS_JOURNAL, Superblock.JOURNAL_INODE, number)
        || isNamedBy(FeatureFlag.ORPHAN_FILE, Superblock.ORPHAN_FILE_INODE, number)
        || isNamedBy(FeatureFlag.QUOTA, Superblock.PROJECT_QUOTA_INODE, number);
  }

  /** Shows a directory's entries from a cursor on, and returns whether it has reached the end. */
  public boolean list(Inode directory, long cursor, Volume.EntryVisitor visitor)
      throws IOException {
    return new Listing(this, directory, visitor).run(cursor);
  }

  /** Opens the journal of a volume that has one of its own. */
  public Journal journal() throws IOException {
    Inode file = inodes.get(io.superblock.get(Superblock.JOURNAL_INODE));
    if (!file.is(NodeType.FILE) || file.links() == 0) {
      throw file.damaged("it should be the journal, but is deleted or no regular file");
    }
    return new Journal(io, contents.runsOf(file));
  }

  public FileChanges changes(Transactions transactions) {
    return new FileChanges(inodes, contents, xattrs, orphans, transactions);
  }

  private boolean isNamedBy(FeatureFlag feature, Field field, long number) {
    return io.has(feature) && io.superblock.get(field) == number;
  }
}
