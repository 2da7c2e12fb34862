package dev.mintfs.parts;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.bio.Unit;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** A bitmap as a format with block groups has it: a block for each group, and a stored count. */
final class GroupBitmap extends Bitmap {
  final Map<Integer, Integer> freedByGroup = new HashMap<>();
  final Set<Integer> groupsRead = new HashSet<>();
  int editsBeforeFailure = Integer.MAX_VALUE;

  private final CachedDrive drive;
  private final Map<Integer, Integer> places = new HashMap<>();

  GroupBitmap(CachedDrive drive, long first, long end, int groupSize) {
    super(drive, first, end, groupSize);
    this.drive = drive;
  }

  @Override
  protected ByteBuffer read(int group) throws IOException {
    groupsRead.add(group);
    return places.containsKey(group)
        ? drive.blocks.read(places.get(group)).data()
        : ByteBuffer.allocate(CachedDrive.BLOCK);
  }

  @Override
  protected Unit edit(int group) throws IOException {
    if (editsBeforeFailure-- == 0) {
      throw new MintException(ErrorCode.EREAD);
    }
    Integer place = places.putIfAbsent(group, places.size());
    return place == null ? drive.blocks.zeroed(places.get(group)) : drive.blocks.read(place);
  }

  @Override
  protected void store(int group, Unit unit, int freed) throws IOException {
    freedByGroup.merge(group, freed, Integer::sum);
    drive.blocks.mark(unit, 1);
  }

  BitSet setBits() throws IOException {
    BitSet bits = new BitSet();
    forEachRun((run, set) -> bits.set((int) run.start(), (int) run.end(), set));
    return bits;
  }
}
