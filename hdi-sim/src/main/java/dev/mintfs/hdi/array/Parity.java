package dev.mintfs.hdi.array;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * RAID 5, left-symmetric. A stripe is a chunk of each member: the parity, which starts on the last
 * member and moves back by one for each stripe, and after it the columns of data, wrapping round.
 */
final class Parity extends Redundancy {
  private final long chunk;
  private final int roles;
  private final int columns;
  private final long capacity;

  Parity(Shape shape, Roster roster, int sectorSize) {
    super(roster, sectorSize);
    chunk = shape.chunk();
    roles = shape.roles();
    columns = roles - 1;
    capacity = shape.extent(shape.used()) * columns;
  }

  @Override
  public long capacity() {
    return capacity;
  }

  @Override
  public void read(long position, ByteBuffer buffer) throws IOException {
    for (int done = 0; done < buffer.limit(); ) {
      long index = (position + done) / chunk;
      long within = (position + done) % chunk;
      long stripe = index / columns;
      int length = (int) Math.min(buffer.limit() - done, chunk - within);
      int role = roleOf(stripe, (int) (index % columns));
      readRole(role, stripe * chunk + within, buffer.slice(done, length));
      done += length;
    }
  }

  @Override
  public void write(long position, ByteBuffer buffer) throws IOException {
    long width = chunk * columns;
    for (int done = 0; done < buffer.limit(); ) {
      long start = (position + done) % width;
      int length = (int) Math.min(buffer.limit() - done, width - start);
      writeStripe((position + done) / width, start, buffer.slice(done, length));
      done += length;
    }
  }

  @Override
  void recover(int role, long position, ByteBuffer buffer) throws IOException {
    if (roster.isInDoubt() && roster.get(role) != null && !isDerived(role, position)) {
      throw new IOException("the parity of a dirty array cannot stand in");
    }
    byte[] sum = new byte[buffer.limit()];
    ByteBuffer row = ByteBuffer.allocate(sum.length);
    for (int other = 0; other < roles; other++) {
      if (other != role) {
        Member member = roster.get(other);
        if (member == null) {
          throw new IOException("another member is missing");
        }
        member.read(position, row);
        xor(sum, row);
      }
    }
    buffer.put(0, sum);
  }

  @Override
  boolean isDerived(int role, long position) {
    return role == roleOf(position / chunk, columns);
  }

  @Override
  ByteBuffer derive(int role, ByteBuffer[] rows) {
    byte[] sum = new byte[rows[role].limit()];
    for (int other = 0; other < roles; other++) {
      if (other != role) {
        xor(sum, rows[other]);
      }
    }
    return ByteBuffer.wrap(sum);
  }

  /** Returns the member of a column. The one after the last is the parity. */
  private int roleOf(long stripe, int column) {
    return (int) ((roles - stripe % roles + column) % roles);
  }

  /** Cuts the chunks into up to three bands, in each of which a column is all new or all old. */
  private void writeStripe(long stripe, long start, ByteBuffer data) throws IOException {
    long end = start + data.limit();
    long[] cuts = {0, start % chunk, end % chunk, chunk};
    Arrays.sort(cuts);
    for (int band = 0; band < cuts.length - 1; band++) {
      long length = cuts[band + 1] - cuts[band];
      @Nullable ByteBuffer[] fresh = new ByteBuffer[roles];
      int changed = 0;
      for (int column = 0; column < columns && length > 0; column++) {
        long at = column * chunk + cuts[band];
        if (at >= start && at < end) {
          fresh[roleOf(stripe, column)] = data.slice((int) (at - start), (int) length);
          changed++;
        }
      }
      if (changed > 0) {
        long position = stripe * chunk + cuts[band];
        int parity = roleOf(stripe, columns);
        if (roster.get(parity) != null) {
          fresh[parity] = newParity(parity, position, (int) length, fresh, changed);
        }
        roster.onEach(
            (role, member) -> {
              ByteBuffer row = fresh[role];
              if (row != null) {
                member.write(position, row);
              }
            });
      }
    }
  }

  /**
   * Either takes the changed columns' old bytes out of the old parity, or starts anew from the
   * columns that stay: whichever reads less and needs no missing member.
   */
  private ByteBuffer newParity(
      int parity, long position, int length, @Nullable ByteBuffer[] fresh, int changed)
      throws IOException {
    boolean anew = columns - changed <= changed + 1;
    for (int role = 0; role < roles; role++) {
      anew = roster.get(role) == null ? fresh[role] != null : anew;
    }
    byte[] sum = new byte[length];
    ByteBuffer old = ByteBuffer.allocate(length);
    for (int role = 0; role < roles; role++) {
      ByteBuffer row = fresh[role];
      if (row != null) {
        xor(sum, row);
      }
      boolean stays = row == null && role != parity;
      if (stays == anew) {
        readRole(role, position, old);
        xor(sum, old);
      }
    }
    return ByteBuffer.wrap(sum);
  }

  private static void xor(byte[] sum, ByteBuffer row) {
    ByteBuffer words = ByteBuffer.wrap(sum).order(row.order());
    for (int at = 0; at < sum.length; at += Long.BYTES) {
      words.putLong(at, words.getLong(at) ^ row.getLong(at));
    }
  }
}
