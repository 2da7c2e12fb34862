package dev.mintfs.hdi.container;

import dev.mintfs.hdi.host.ByteStore;
import dev.mintfs.hdi.signature.VolumeSigns;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * A flash partition under the wear levelling of Espressif's ESP-IDF.
 *
 * <p>It holds the disk's pages with a spare one among them, two copies of a state, and a page of
 * settings. The spare page wanders forward, and each step adds a mark to the state. Whenever it
 * starts again, the disk has turned by one page, which the state counts as a move. Writing changes
 * pages where they are now, so the state stays true.
 */
final class WearLevelFormat implements ContainerFormat {
  private static final int PAGE = Containers.FLASH_PAGE;
  private static final int MARK = 16;

  /** The bytes of a state before its marks, the last four being their checksum. */
  private static final int STATE_V1 = 32;

  private static final int STATE_V2 = 64;

  // The fields of a state.
  private static final int PLACES = 4;
  private static final int MOVES = 8;
  private static final int DEVICE_ID = 28;

  /** With 512-byte sectors, the last two pages may hold this and a page that is being rewritten. */
  private static final int REWRITING = 0x12345678;

  @Override
  public @Nullable Payload open(ByteStore file, Access access) throws IOException {
    long start = access.offset();
    long length = lengthOf(file, start);
    if (length == 0 || isOverwritten(read(file, start, VolumeSigns.HEAD), length)) {
      return null;
    }
    for (int header : new int[] {STATE_V2, STATE_V1}) {
      long statePages = (header + length / PAGE * MARK + PAGE - 1) / PAGE;
      long places = length / PAGE - 1 - 2 * statePages;
      for (int copy = 0; copy < 2 && places > 1; copy++) {
        long at = start + (places + copy * statePages) * PAGE;
        ByteBuffer state = read(file, at, (int) statePages * PAGE);
        if (checksum(state.slice(0, header - 4)) == state.getInt(header - 4)
            && state.getInt(PLACES) == places) {
          int spare = 0;
          while (spare < places - 1 && isMarked(state, header, spare)) {
            spare++;
          }
          return new Pages(file, start, (int) places - 1, spare, state.getInt(MOVES)).payload();
        }
      }
    }
    throw new IOException(
        "both copies of the ESP32 wear-levelling state are damaged, so the order of the sectors"
            + " is unknown");
  }

  /** Returns the partition's length, or 0. A dump may go on behind it. */
  private static long lengthOf(ByteStore file, long start) throws IOException {
    long all = file.size() - start;
    if (Containers.endsWearLevelling(file, start, all)) {
      return all;
    }
    ByteBuffer head = all < VolumeSigns.HEAD ? null : read(file, start, VolumeSigns.HEAD);
    long volume = head != null && VolumeSigns.isFat(head) ? VolumeSigns.fatSize(head) : 0;
    for (long length = volume / PAGE * PAGE + PAGE; length < all; length += PAGE) {
      if (Containers.endsWearLevelling(file, start, length)) {
        return length;
      }
    }
    return 0;
  }

  /** A formatter that was given the whole dump leaves its end as it was. */
  private static boolean isOverwritten(ByteBuffer head, long length) {
    return VolumeSigns.isFat(head) && VolumeSigns.fatSize(head) >= length;
  }

  private static boolean isMarked(ByteBuffer state, int header, int step) {
    int at = header + step * MARK;
    if (header == STATE_V1) {
      return state.get(at) != -1;
    }
    ByteBuffer number = ByteBuffer.allocate(4).order(ByteOrder.LITTLE_ENDIAN);
    for (int word = 0; word < 4; word++) {
      number.clear().putInt(0, state.getInt(DEVICE_ID) + 4 * step + word);
      if (checksum(number) != state.getInt(at + 4 * word)) {
        return false;
      }
    }
    return true;
  }

  /** This CRC-32 starts from zero, which is where four bytes of 0xFF take the usual one. */
  private static int checksum(ByteBuffer bytes) {
    CRC32 crc = new CRC32();
    crc.update(new byte[] {-1, -1, -1, -1});
    crc.update(bytes);
    return (int) crc.getValue();
  }

  private static ByteBuffer read(ByteStore store, long position, int length) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(length).order(ByteOrder.LITTLE_ENDIAN);
    store.read(position, bytes);
    return bytes.clear();
  }

  /** The file with the disk's pages in order. What lies before the partition stays in its place. */
  private static final class Pages extends MappedStore {
    private final long start;
    private final int count;
    private final int spare;
    private final int moves;

    /** The page whose contents are in the last one, or -1. */
    private int rewritten = -1;

    Pages(ByteStore file, long start, int count, int spare, int moves) {
      super(file, start + (long) count * PAGE);
      this.start = start;
      this.count = count;
      this.spare = spare;
      this.moves = moves;
    }

    Payload payload() throws IOException {
      if (count > 2) {
        ByteBuffer note = WearLevelFormat.read(this, size() - 2 * PAGE, 8);
        int page = note.getInt(4);
        rewritten = note.getInt(0) == REWRITING && page >= 0 && page < count - 2 ? page : -1;
      }
      return new Payload(
          this, rewritten < 0 ? null : "the ESP32 lost power in a write, which it has yet to end");
    }

    @Override
    long place(long position) {
      if (position < start) {
        return position;
      }
      long page = (position - start) / PAGE;
      long turned = Math.floorMod((page == rewritten ? count - 1 : page) - moves, count);
      return start + (turned < spare ? turned : turned + 1) * PAGE + position % PAGE;
    }

    @Override
    long run(long position) {
      return PAGE - position % PAGE;
    }
  }
}
