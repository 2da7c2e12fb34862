package dev.mintfs.hdi.array;

import java.io.IOException;
import java.nio.ByteBuffer;

/** RAID 1. Reads go to the first member, so that copies which differ still give one answer. */
final class Mirror extends Redundancy {
  private final long capacity;

  Mirror(Shape shape, Roster roster, int sectorSize) {
    super(roster, sectorSize);
    capacity = shape.used();
  }

  @Override
  public long capacity() {
    return capacity;
  }

  @Override
  public void read(long position, ByteBuffer buffer) throws IOException {
    readRole(first(), position, buffer);
  }

  @Override
  public void write(long position, ByteBuffer buffer) throws IOException {
    roster.onEach((role, member) -> member.write(position, buffer));
  }

  @Override
  void recover(int role, long position, ByteBuffer buffer) throws IOException {
    IOException failure = null;
    for (int other = 0; other < roster.roles(); other++) {
      Member member = roster.get(other);
      if (other != role && member != null) {
        try {
          member.read(position, buffer);
          return;
        } catch (IOException e) {
          failure = unlessChange(e);
        }
      }
    }
    throw failure != null ? failure : new IOException("there is no other copy");
  }

  @Override
  boolean isDerived(int role, long position) {
    return role != first();
  }

  @Override
  ByteBuffer derive(int role, ByteBuffer[] rows) {
    return rows[first()];
  }

  private int first() {
    int role = 0;
    while (roster.get(role) == null) {
      role++;
    }
    return role;
  }
}
