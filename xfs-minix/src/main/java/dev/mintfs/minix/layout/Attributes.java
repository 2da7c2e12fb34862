package dev.mintfs.minix.layout;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import java.time.Instant;
import java.util.Objects;

/** Translates between an {@link Inode} and a {@link Stat}. */
public final class Attributes {
  private static final int MAX_UID = 0xFFFF;
  private static final long MAX_DEVICE = 0xFFFF;

  /** Unix's "nobody", for an owner or group whose number does not fit. */
  private static final int NOBODY = 65534;

  private Attributes() {}

  public static Stat of(Inode inode, long allocated) {
    return Stat.builder(Objects.requireNonNull(inode.type()))
        .size(inode.hasContents() ? inode.size : 0)
        .allocated(allocated)
        .links(inode.links)
        .mode(inode.mode)
        .uid(inode.uid)
        .gid(inode.gid)
        .device(inode.isDevice() ? inode.zones[0] : 0)
        .modified(Instant.ofEpochSecond(inode.modified))
        .accessed(Instant.ofEpochSecond(inode.accessed))
        .changed(Instant.ofEpochSecond(inode.changed))
        .build();
  }

  public static void requireStorableDevice(Stat initial) throws MintException {
    if (initial.device() < 0 || initial.device() > MAX_DEVICE) {
      throw new MintException(ErrorCode.EINVAL, "major and minor device numbers end at 255");
    }
  }

  /** Fills in a new inode. */
  public static void initialize(
      Inode inode, Version version, NodeType type, Stat initial, long now) {
    inode.mode = type.modeBits();
    inode.links = type == NodeType.DIRECTORY ? 2 : 1;
    if (inode.isDevice()) {
      inode.zones[0] = initial.device();
    }
    change(inode, version, initial, now);
  }

  public static void change(Inode inode, Version version, Stat wanted, long now) {
    inode.mode = (inode.mode & ~Inode.PERMISSIONS) | wanted.mode();
    inode.uid = fitted(wanted.uid(), MAX_UID);
    inode.gid = fitted(wanted.gid(), version.maxGid);
    inode.modified = Inode.seconds(wanted.modified());
    inode.accessed = Inode.seconds(wanted.accessed());
    inode.changed = now;
  }

  /** Cutting off the high bits instead could give a file to root. */
  private static int fitted(int id, int max) {
    return id >= 0 && id <= max ? id : NOBODY & max;
  }
}
