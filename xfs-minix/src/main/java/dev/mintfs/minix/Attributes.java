package dev.mintfs.minix;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import java.time.Instant;
import java.util.Objects;

/** Translates between an {@link Inode} and a {@link Stat}. */
final class Attributes {
  private static final int MAX_UID = 0xFFFF;
  private static final long MAX_DEVICE = 0xFFFF;

  /** Unix's "nobody", for the owner of a new file whose number does not fit. */
  private static final int NOBODY = 65534;

  private Attributes() {}

  static Stat of(Inode inode, long allocated) {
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

  static void requireStorableDevice(Stat initial) throws MintException {
    if (initial.device() < 0 || initial.device() > MAX_DEVICE) {
      throw new MintException(ErrorCode.EINVAL, "major and minor device numbers end at 255");
    }
  }

  /** Fills in a new inode. */
  static void initialize(Inode inode, Version version, NodeType type, Stat initial, long now) {
    inode.mode = type.modeBits();
    inode.links = type == NodeType.DIRECTORY ? 2 : 1;
    inode.uid = fits(initial.uid(), MAX_UID) ? initial.uid() : NOBODY;
    inode.gid = fits(initial.gid(), version.maxGid) ? initial.gid() : NOBODY & version.maxGid;
    if (inode.isDevice()) {
      inode.zones[0] = initial.device();
    }
    setModeAndTimes(inode, initial, now);
  }

  /** Changes an inode, unless its new owner or group does not fit. */
  static void change(Inode inode, Version version, Stat wanted, long now) throws MintException {
    if (!fits(wanted.uid(), MAX_UID)) {
      throw tooLarge("owner", wanted.uid(), MAX_UID);
    }
    if (!fits(wanted.gid(), version.maxGid)) {
      throw tooLarge("group", wanted.gid(), version.maxGid);
    }
    inode.uid = wanted.uid();
    inode.gid = wanted.gid();
    setModeAndTimes(inode, wanted, now);
  }

  private static void setModeAndTimes(Inode inode, Stat wanted, long now) {
    inode.mode = (inode.mode & ~Inode.PERMISSIONS) | wanted.mode();
    inode.modified = Inode.seconds(wanted.modified());
    inode.accessed = Inode.seconds(wanted.accessed());
    inode.changed = now;
  }

  private static boolean fits(int id, int max) {
    return id >= 0 && id <= max;
  }

  private static MintException tooLarge(String what, int id, int max) {
    return new MintException(
        ErrorCode.EINVAL,
        what + " " + Integer.toUnsignedString(id) + " does not fit: this volume's end at " + max);
  }
}
