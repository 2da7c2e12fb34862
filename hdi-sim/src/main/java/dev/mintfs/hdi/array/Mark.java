package dev.mintfs.hdi.array;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.sector.Sectors;
import java.io.IOException;
import java.nio.ByteBuffer;

/** The versions of the superblock, each of which has its own place on a member. */
enum Mark {
  V1_2("1.2"),
  V1_1("1.1"),
  V1_0("1.0"),
  V0_90("0.90");

  static final int MAGIC = 0xA92B4EFC;

  /** The room that a superblock has. */
  static final int BYTES = 4096;

  /** What md counts in, whatever the disk's sectors are. */
  static final int UNIT = 512;

  /** Where a superblock of version 1 states its own place. */
  static final int OWN_PLACE = 144;

  private static final long RESERVED_0_90 = 64 << 10;

  final String version;

  Mark(String version) {
    this.version = version;
  }

  /** Returns the place on a member of this many bytes; negative if that has no room for it. */
  long position(long length) {
    if (isInFront()) {
      long position = this == V1_2 ? BYTES : 0;
      return position + BYTES <= length ? position : -1;
    }
    long position =
        this == V1_0 ? (length - 2 * BYTES) & -BYTES : (length & -RESERVED_0_90) - RESERVED_0_90;
    return position > BYTES ? position : -1;
  }

  boolean isInFront() {
    return this == V1_2 || this == V1_1;
  }

  /** Looks at one sector of a member that lies at {@code start}. */
  boolean isOn(Disk disk, long start, long length) throws IOException {
    long position = position(length);
    if (position < 0) {
      return false;
    }
    ByteBuffer head = Sectors.peek(disk, start + position, UNIT);
    if (this == V0_90) {
      int magic = head.getInt(0);
      return (magic == MAGIC || magic == Integer.reverseBytes(MAGIC)) && head.getInt(4) == 0;
    }
    return head.getInt(0) == MAGIC && head.getLong(OWN_PLACE) == position / UNIT;
  }
}
