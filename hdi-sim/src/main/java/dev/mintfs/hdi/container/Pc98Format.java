package dev.mintfs.hdi.container;

import dev.mintfs.hdi.host.ByteStore;
import dev.mintfs.hdi.sector.Sectors;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/**
 * The images of PC-98 emulators: a little-endian header, and then the sectors as they are.
 *
 * <p>Anex86's .fdi and .hdi have no magic number. Their header is a zero, the type of drive, its
 * own length, that of the data, and then sector size, sectors, heads and cylinders, whose product
 * is the data's length. T98-Next's .nhd has its length behind a name and a comment.
 */
final class Pc98Format implements ContainerFormat {
  private static final int NHD_LENGTH_AT = 0x110;
  private static final int SHORTEST_HEADER = 32;

  @Override
  public @Nullable Payload open(ByteStore file, Access access) throws IOException {
    ByteBuffer head = file.head(NHD_LENGTH_AT + 4).order(ByteOrder.LITTLE_ENDIAN);
    boolean nhd = Sectors.holds(head, 0, Containers.NHD_MAGIC);
    int start = head.getInt(nhd ? NHD_LENGTH_AT : 8);
    if (start < SHORTEST_HEADER || start > file.size() || !(nhd || isConsistent(head))) {
      return null;
    }
    return new Payload(
        new MappedStore(file, file.size() - start) {
          @Override
          long place(long position) {
            return start + position;
          }
        },
        null);
  }

  /** The length wraps around at 4 GiB. */
  private static boolean isConsistent(ByteBuffer head) {
    int product = 1;
    for (int at = 16; at < SHORTEST_HEADER; at += 4) {
      if (head.getInt(at) < 1 || head.getInt(at) > 0xFFFF) {
        return false;
      }
      product *= head.getInt(at);
    }
    return product == head.getInt(12);
  }
}
