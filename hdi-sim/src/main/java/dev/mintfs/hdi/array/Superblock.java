package dev.mintfs.hdi.array;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.sector.Sectors;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What a member says about itself and its array. Sizes are in bytes. Every call is safe on any
 * contents, but the answers make sense only without {@link #damage}.
 */
sealed interface Superblock permits SuperblockV0, SuperblockV1 {
  /** The role of a device that is a spare, faulty or unknown. */
  int NO_ROLE = -1;

  /** Reads the superblock at a position of the member that lies at {@code start}. */
  static Superblock read(Disk disk, Mark mark, long start, long position) throws IOException {
    ByteBuffer bytes = Sectors.peek(disk, start + position, Mark.BYTES);
    return mark == Mark.V0_90 ? new SuperblockV0(bytes, position) : new SuperblockV1(bytes, mark);
  }

  /** Adds 32-bit words, but for the checksum's own, and folds the carries in once. */
  static int checksum(ByteBuffer bytes, int length, int own) {
    long sum = length % 4 == 0 ? 0 : bytes.getChar(length - 2);
    for (int at = 0; at + 4 <= length; at += 4) {
      sum += at == own ? 0 : Integer.toUnsignedLong(bytes.getInt(at));
    }
    return (int) (sum + (sum >>> 32));
  }

  Mark mark();

  UUID array();

  String name();

  /** Returns the second in which the array was made. */
  long created();

  Shape shape();

  long dataOffset();

  long dataSize();

  /** Returns the member's number, which is not its role. */
  int device();

  /** Returns how many device numbers the table of roles has. */
  int devices();

  int roleOf(int device);

  long events();

  /** Returns the second of the last event, which is the same on all members that it reached. */
  long eventTime();

  boolean isDirty();

  /** Returns whether the member was still being rebuilt. */
  boolean isPartial();

  @Nullable String damage();

  /** Names a feature that keeps us from reading the array. */
  @Nullable String unsupported();

  /** Names a feature that keeps us from writing the array. */
  @Nullable String unwritable();
}
