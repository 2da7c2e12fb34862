package dev.mintfs.minix.layout;

import dev.mintfs.bio.MintException;
import dev.mintfs.xfs.NodeType;
import java.nio.ByteBuffer;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** A private copy of an inode. Changes count once the {@link InodeTable} has stored it. */
public final class Inode {
  public static final int ROOT = 1;

  /** The pointers that lead straight to data. One for each level of indirection follows. */
  public static final int DIRECT = 7;

  static final int PERMISSIONS = 07777;

  /** The longest target of a symbolic link that Linux follows. */
  public static final int MAX_TARGET = 4095;

  /** How early FreeMiNT marked a symbolic link. */
  private static final int OLD_SYMLINK = 0160000;

  private static final int TYPE_SHIFT = 12;
  private static final long MAX_TIME = 0xFFFFFFFFL;
  private static final @Nullable NodeType[] TYPES = new NodeType[16];

  static {
    for (NodeType type : NodeType.values()) {
      TYPES[type.modeBits() >> TYPE_SHIFT] = type;
    }
    TYPES[OLD_SYMLINK >> TYPE_SHIFT] = NodeType.SYMLINK;
  }

  public final int number;
  public int mode;
  public int links;
  public int uid;
  public int gid;
  public long size;

  // Unsigned seconds since 1970. V1 stores only the time of modification.
  public long accessed;
  public long modified;
  public long changed;

  /** Zone numbers, with 0 for a hole. A device keeps its own number in the first. */
  public final long[] zones = new long[DIRECT + 3];

  public Inode(int number) {
    this.number = number;
  }

  /** Rounds a time down and clamps it to the format's range. */
  public static long seconds(Instant time) {
    return Math.max(0, Math.min(MAX_TIME, time.getEpochSecond()));
  }

  void load(Version version, ByteBuffer data, int at) {
    mode = data.getChar(at);
    if (version == Version.V1) {
      uid = data.getChar(at + 2);
      size = VolumeIo.get(data, at + 4, 4);
      modified = VolumeIo.get(data, at + 8, 4);
      accessed = modified;
      changed = modified;
      gid = Byte.toUnsignedInt(data.get(at + 12));
      links = Byte.toUnsignedInt(data.get(at + 13));
    } else {
      links = data.getChar(at + 2);
      uid = data.getChar(at + 4);
      gid = data.getChar(at + 6);
      size = VolumeIo.get(data, at + 8, 4);
      accessed = VolumeIo.get(data, at + 12, 4);
      modified = VolumeIo.get(data, at + 16, 4);
      changed = VolumeIo.get(data, at + 20, 4);
    }
    for (int i = 0; i < DIRECT + version.depth; i++) {
      zones[i] = VolumeIo.get(data, at + pointerOffset(version, i), version.pointerSize);
    }
  }

  void store(Version version, ByteBuffer data, int at) {
    data.putChar(at, (char) mode);
    if (version == Version.V1) {
      data.putChar(at + 2, (char) uid)
          .putInt(at + 4, (int) size)
          .putInt(at + 8, (int) modified)
          .put(at + 12, (byte) gid)
          .put(at + 13, (byte) links);
    } else {
      data.putChar(at + 2, (char) links)
          .putChar(at + 4, (char) uid)
          .putChar(at + 6, (char) gid)
          .putInt(at + 8, (int) size)
          .putInt(at + 12, (int) accessed)
          .putInt(at + 16, (int) modified)
          .putInt(at + 20, (int) changed);
    }
    for (int i = 0; i < DIRECT + version.depth; i++) {
      VolumeIo.put(data, at + pointerOffset(version, i), version.pointerSize, zones[i]);
    }
  }

  private static int pointerOffset(Version version, int index) {
    return (version == Version.V1 ? 14 : 24) + index * version.pointerSize;
  }

  /** Returns null for a free inode, whose other fields may be stale, and for a damaged mode. */
  public @Nullable NodeType type() {
    return TYPES[mode >> TYPE_SHIFT];
  }

  public void setType(NodeType type) {
    mode = type.modeBits() | (mode & PERMISSIONS);
  }

  public boolean isInUse() {
    return type() != null && links > 0;
  }

  public boolean isDirectory() {
    return type() == NodeType.DIRECTORY;
  }

  boolean isDevice() {
    return type() == NodeType.BLOCK_DEVICE || type() == NodeType.CHARACTER_DEVICE;
  }

  public boolean isOldSymlink() {
    return (mode & ~PERMISSIONS) == OLD_SYMLINK;
  }

  /** Returns whether {@link #zones} and {@link #size} describe data. */
  public boolean hasContents() {
    NodeType type = type();
    return type == NodeType.FILE || type == NodeType.DIRECTORY || type == NodeType.SYMLINK;
  }

  /** Returns whether the pointers are as no file's are: all in use, and no two side by side. */
  public boolean hasRandomPointers(Version version) {
    for (int i = 0; i < DIRECT + version.depth; i++) {
      if (zones[i] == 0 || (i > 0 && zones[i] == zones[i - 1] + 1)) {
        return false;
      }
    }
    return true;
  }

  /** Stamps a change of the contents, and returns whether that made a difference. */
  public boolean touch(long now) {
    boolean differs = modified != now || changed != now;
    modified = now;
    changed = now;
    return differs;
  }

  public MintException damaged(String what) {
    return MintException.damaged("inode " + number + ": " + what);
  }
}
