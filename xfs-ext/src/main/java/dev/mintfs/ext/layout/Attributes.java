package dev.mintfs.ext.layout;

import dev.mintfs.bio.MintException;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import java.time.Instant;

/** Turns an inode's owner, mode, times and device number into a {@link Stat}, and back. */
public final class Attributes {
  private static final Field UID = new Field(0x02, 2, 0x78);
  private static final Field GID = new Field(0x18, 2, 0x7A);
  private static final int PERMISSIONS = 07777;

  /** Seconds, signed, and in a large inode a word with two more bits of them and nanoseconds. */
  private record Time(int seconds, int extra) {
    Instant get(Inode inode) {
      int more = extra + 4 <= inode.fieldsEnd() ? inode.data.getInt(extra) : 0;
      return Instant.ofEpochSecond(
          inode.data.getInt(seconds) + ((more & 3L) << 32), Math.min(more >>> 2, 999_999_999));
    }

    void set(Inode inode, Instant time) {
      boolean wide = extra + 4 <= inode.fieldsEnd();
      long latest = Integer.MAX_VALUE + (wide ? 3L << 32 : 0);
      long second = Math.max(Integer.MIN_VALUE, Math.min(latest, time.getEpochSecond()));
      if (isIn(inode)) {
        inode.data.putInt(seconds, (int) second);
      }
      if (wide) {
        int nanos = second == time.getEpochSecond() ? time.getNano() : 0;
        inode.data.putInt(extra, (nanos << 2) | (int) ((second - (int) second) >> 32));
      }
    }

    boolean isIn(Inode inode) {
      return seconds + 4 <= inode.fieldsEnd();
    }
  }

  private static final Time ACCESSED = new Time(0x08, 0x8C);
  private static final Time CHANGED = new Time(0x0C, 0x84);
  private static final Time MODIFIED = new Time(0x10, 0x88);
  private static final Time CREATED = new Time(0x90, 0x94);

  private Attributes() {}

  public static Stat of(Inode inode) throws MintException {
    NodeType type = inode.type();
    boolean sized = type == NodeType.FILE || type == NodeType.DIRECTORY || type == NodeType.SYMLINK;
    Stat.Builder stat =
        Stat.builder(type)
            .size(sized ? inode.size() : 0)
            .allocated(inode.allocated())
            .links(inode.links())
            .mode(inode.mode())
            .uid((int) UID.get(inode.data, true))
            .gid((int) GID.get(inode.data, true))
            .modified(MODIFIED.get(inode))
            .accessed(ACCESSED.get(inode))
            .changed(CHANGED.get(inode));
    if (CREATED.isIn(inode)) {
      stat.created(CREATED.get(inode));
    }
    if (isDevice(type)) {
      int old = inode.data.getInt(Inode.MAP_AT);
      int device = old != 0 ? old & 0xFFFF : inode.data.getInt(Inode.MAP_AT + 4);
      stat.device(Integer.toUnsignedLong(device));
    }
    return stat.build();
  }

  /** Gives a fresh inode its attributes. */
  public static void initialize(Inode inode, Stat initial, Instant now) throws MintException {
    change(inode, initial, now);
    if (isDevice(inode.type())) {
      // Numbers below 256 have the form and the place that old systems know.
      inode.data.putInt(Inode.MAP_AT + (initial.device() > 0xFFFF ? 4 : 0), (int) initial.device());
    }
  }

  public static void change(Inode inode, Stat wanted, Instant now) {
    inode.setMode((inode.mode() & ~PERMISSIONS) | wanted.mode());
    UID.set(inode.data, true, wanted.uid());
    GID.set(inode.data, true, wanted.gid());
    MODIFIED.set(inode, wanted.modified());
    ACCESSED.set(inode, wanted.accessed());
    CREATED.set(inode, wanted.created());
    CHANGED.set(inode, now);
  }

  /** Stamps a change of the contents. */
  public static void modified(Inode inode, Instant now) {
    MODIFIED.set(inode, now);
    CHANGED.set(inode, now);
  }

  /** Stamps a change of the inode alone. */
  public static void changed(Inode inode, Instant now) {
    CHANGED.set(inode, now);
  }

  private static boolean isDevice(NodeType type) {
    return type == NodeType.BLOCK_DEVICE || type == NodeType.CHARACTER_DEVICE;
  }
}
