package dev.mintfs.nio.copy;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.nio.kernel.Location;
import dev.mintfs.nio.kernel.Mount;
import dev.mintfs.nio.kernel.Namespace;
import dev.mintfs.nio.kernel.ResolvedName;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Makes sure that the host has room for a file before the one that it replaces is emptied.
 *
 * <p>Room on the volume is no room on the host if the image is sparse. So every block that the new
 * file could get is written once, while a failure still costs nothing: the free ones through a file
 * that takes them all, and those of the old file with their own bytes. Both files did not fit, so
 * that is less than the two together. The caller has the write lock.
 */
final class Reservation {
  private static final int SMALLEST_BLOCK = 512;

  private final Mount mount;
  private final Namespace namespace;
  private final CopyProgress progress;
  private final @Nullable Path image;
  private final ByteBuffer buffer = ByteBuffer.allocate(TreeCopier.BUFFER_BYTES);

  Reservation(Mount mount, Location location, CopyProgress progress) {
    this.mount = mount;
    this.namespace = mount.namespace();
    this.progress = progress;
    this.image = location.image();
  }

  /**
   * Returns if a file of this size can be written in the place of an old one.
   *
   * @param spare a free name, for a driver that makes no file without one
   */
  void make(ResolvedName old, ResolvedName spare, long size) throws IOException {
    boolean hasHoles = mount.has(Feature.HOLES) && old.stat().allocated() < old.stat().size();
    if (!touchFreeBlocks(spare, size) || hasHoles) {
      askHost(size);
    }
    if (!hasHoles) {
      touchBlocksOf(old);
    }
  }

  /** Returns false if the volume has no room for another file. */
  private boolean touchFreeBlocks(ResolvedName spare, long size) throws IOException {
    boolean unnamed = mount.volume().makesUnnamedNodes();
    Stat empty = namespace.fresh(NodeType.FILE).build();
    ResolvedName filler;
    try {
      filler =
          unnamed
              ? mount.hold(namespace.createUnnamed(spare, empty, null))
              : namespace.create(spare, empty);
    } catch (MintException e) {
      requireFullVolume(e);
      return false;
    }
    Closeable removal = unnamed ? () -> mount.drop(filler) : () -> namespace.remove(filler);
    try (removal) {
      long filled = 0;
      for (int piece = buffer.capacity(); piece >= SMALLEST_BLOCK && filled < size; ) {
        progress.checkCancelled();
        int length = (int) Math.min(piece, size - filled);
        if (tryToWrite(filler, filled, buffer.clear().limit(length))) {
          filled += length;
        } else {
          piece /= 2;
        }
      }
      writeBack();
    }
    return true;
  }

  private void touchBlocksOf(ResolvedName old) throws IOException {
    Stat stat = old.stat();
    Closeable restoration =
        () -> {
          mount.volume().truncate(old.node(), stat.size());
          namespace.setAttributes(old.node(), stat);
        };
    try (restoration) {
      for (long at = 0; namespace.read(old.node(), at, buffer.clear()) > 0; at += buffer.limit()) {
        progress.checkCancelled();
        tryToWrite(old, at, buffer.flip());
      }
      int block = mount.volume().space().blockSize();
      long slack = Math.min(-stat.size() & (block - 1), maxFileSize() - stat.size());
      tryToWrite(old, stat.size(), ByteBuffer.allocate((int) Math.max(0, slack)));
      writeBack();
    }
  }

  /** Where not every block can be reached, the host must have room for the whole file anew. */
  private void askHost(long size) throws IOException {
    if (image == null || !Files.isRegularFile(image)) {
      return;
    }
    long free = Files.getFileStore(image).getUsableSpace();
    // The volume's tables grow by well under a sixteenth of the data.
    if (free < size + size / 16 + (64 << 10)) {
      throw new MintException(
          ErrorCode.EWRITE, "no space left on the host to replace this file safely");
    }
  }

  private boolean tryToWrite(ResolvedName file, long position, ByteBuffer bytes)
      throws IOException {
    try {
      namespace.write(file.node(), position, bytes);
      return true;
    } catch (MintException e) {
      requireFullVolume(e);
      return false;
    }
  }

  private long maxFileSize() {
    return mount.volume().capabilities().maxFileSize();
  }

  private void writeBack() throws IOException {
    mount.volume().sync();
    mount.drive().bio().syncDrv(mount.drive().di());
  }

  private static void requireFullVolume(MintException failure) throws MintException {
    if (failure.code() != ErrorCode.ENOSPC) {
      throw failure;
    }
  }
}
