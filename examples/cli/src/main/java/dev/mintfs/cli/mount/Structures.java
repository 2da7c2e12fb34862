package dev.mintfs.cli.mount;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.nio.MintFileAttributes;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Space;
import dev.mintfs.xfs.Stat;
import java.nio.charset.Charset;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import ru.serce.jnrfuse.struct.FileStat;
import ru.serce.jnrfuse.struct.Statvfs;
import ru.serce.jnrfuse.struct.Timespec;

/** Converts to and from the host's C types. */
final class Structures {
  /** The size of libfuse's largest request, and so the best for a program's reads and writes. */
  static final int TRANSFER_BYTES = 128 << 10;

  /** Stands in for node 0, because the C library takes inode 0 for an empty directory slot. */
  private static final long INODE_OF_NODE_ZERO = 0xFFFF_FFFEL;

  private static final int STAT_BLOCK_BYTES = 512;
  private static final int MAC_MINOR_BITS = 24;
  private static final long UTIME_NOW = FuseInstallation.isMac() ? -1 : (1 << 30) - 1;
  private static final long UTIME_OMIT = UTIME_NOW - 1;

  private Structures() {}

  static void fill(FileStat out, MintFileAttributes attributes, PosixVolume volume) {
    Stat stat = attributes.stat();
    PosixVolume.Owner owner = volume.owner(stat);
    out.st_ino.set(attributes.node() == 0 ? INODE_OF_NODE_ZERO : attributes.node());
    out.st_mode.set(stat.type().modeBits() | volume.mode(stat));
    out.st_nlink.set(stat.links());
    out.st_uid.set(Integer.toUnsignedLong(owner.uid()));
    out.st_gid.set(Integer.toUnsignedLong(owner.gid()));
    out.st_rdev.set(
        FuseInstallation.isMac()
            ? ((long) stat.major() << MAC_MINOR_BITS) | stat.minor()
            : stat.device());
    out.st_size.set(stat.size());
    out.st_blksize.set(TRANSFER_BYTES);
    out.st_blocks.set((stat.allocated() + STAT_BLOCK_BYTES - 1) / STAT_BLOCK_BYTES);
    fill(out.st_atim, stat.accessed());
    fill(out.st_mtim, stat.modified());
    fill(out.st_ctim, stat.changed());
  }

  static void fill(Statvfs out, Space space, int maxNameLength) {
    out.f_bsize.set(space.blockSize());
    out.f_frsize.set(space.blockSize());
    out.f_blocks.set(space.totalBlocks());
    out.f_bfree.set(space.freeBlocks());
    out.f_bavail.set(space.freeBlocks());
    out.f_files.set(space.totalNodes());
    out.f_ffree.set(space.freeNodes());
    out.f_favail.set(space.freeNodes());
    out.f_namemax.set(maxNameLength);
  }

  private static void fill(Timespec out, Instant time) {
    out.tv_sec.set(time.getEpochSecond());
    out.tv_nsec.set(time.getNano());
  }

  /** Returns the time that {@code utimensat} asks for, or null if it is to stay. */
  static @Nullable Instant time(Timespec time, Instant now) {
    long nanos = time.tv_nsec.longValue();
    if (nanos == UTIME_OMIT) {
      return null;
    }
    long limit = Instant.MAX.getEpochSecond() / 2;
    long seconds = Math.max(-limit, Math.min(limit, time.tv_sec.longValue()));
    return nanos == UTIME_NOW ? now : Instant.ofEpochSecond(seconds, nanos);
  }

  /** Returns a host's device number as a {@link Stat} has it, which is as Linux does. */
  static long device(long number) throws MintException {
    if (!FuseInstallation.isMac()) {
      return number;
    }
    try {
      return Stat.builder(NodeType.BLOCK_DEVICE)
          .device(
              (int) (number >> MAC_MINOR_BITS) & 0xFF, (int) number & ((1 << MAC_MINOR_BITS) - 1))
          .build()
          .device();
    } catch (IllegalArgumentException e) {
      throw new MintException(ErrorCode.EINVAL, "the device's number is too large", e);
    }
  }

  /** Returns a C string, in the encoding in which jnr-fuse reads paths. */
  static byte[] text(String text) {
    return (text + '\0').getBytes(Charset.defaultCharset());
  }
}
