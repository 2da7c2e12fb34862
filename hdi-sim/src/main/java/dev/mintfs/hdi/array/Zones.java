package dev.mintfs.hdi.array;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;

/**
 * The layouts without redundancy: zones end to end, each striped over some members. A linear array
 * has a zone for each member. RAID 0 starts a new one wherever its shortest members end.
 */
final class Zones implements Layout {
  /** {@code depth} is where the zone starts on its members. */
  private record Zone(long start, long depth, long chunk, List<Member> members) {}

  private interface Transfer {
    void run(Member member, long position, ByteBuffer part) throws IOException;
  }

  private final NavigableMap<Long, Zone> zones = new TreeMap<>();

  /** Whether a zone's first member is found by counting chunks from the start of the array. */
  private final boolean countsFromArray;

  private long capacity;

  Zones(Shape shape, List<Member> members) {
    countsFromArray = shape.layout() == Shape.ORIGINAL_ZONES;
    if (shape.level() == Level.LINEAR) {
      for (Member member : members) {
        add(0, member.extent(), member.extent(), List.of(member));
      }
      return;
    }
    List<Member> left = new ArrayList<>(members);
    for (long depth = 0; !left.isEmpty(); ) {
      long end = left.stream().mapToLong(Member::extent).min().orElseThrow();
      add(depth, end, shape.chunk(), List.copyOf(left));
      left.removeIf(member -> member.extent() == end);
      depth = end;
    }
  }

  @Override
  public long capacity() {
    return capacity;
  }

  @Override
  public void read(long position, ByteBuffer buffer) throws IOException {
    split(position, buffer, Member::read);
  }

  @Override
  public void write(long position, ByteBuffer buffer) throws IOException {
    split(position, buffer, Member::write);
  }

  private void add(long depth, long end, long chunk, List<Member> members) {
    zones.put(capacity, new Zone(capacity, depth, chunk, members));
    capacity += (end - depth) * members.size();
  }

  private void split(long position, ByteBuffer buffer, Transfer transfer) throws IOException {
    for (int done = 0; done < buffer.limit(); ) {
      long at = position + done;
      Zone zone = Objects.requireNonNull(zones.floorEntry(at)).getValue();
      int width = zone.members.size();
      long chunk = (at - zone.start) / zone.chunk;
      long within = (at - zone.start) % zone.chunk;
      int length = (int) Math.min(buffer.limit() - done, zone.chunk - within);
      Member member = zone.members.get((int) ((countsFromArray ? at / zone.chunk : chunk) % width));
      transfer.run(
          member, zone.depth + chunk / width * zone.chunk + within, buffer.slice(done, length));
      done += length;
    }
  }
}
