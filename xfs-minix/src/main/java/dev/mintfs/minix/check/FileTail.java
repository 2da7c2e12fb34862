package dev.mintfs.minix.check;

import dev.mintfs.minix.directory.Structures;
import dev.mintfs.minix.layout.Inode;
import dev.mintfs.minix.layout.VolumeIo;
import dev.mintfs.minix.layout.WriteOrder;
import dev.mintfs.minix.space.Allocator;
import dev.mintfs.parts.Run;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * The data that a file has past its end, as when its size has shrunk by damage. The file can be
 * read and must stay as it is, so the tail becomes a file of its own.
 */
final class FileTail {
  final int owner;

  private final List<Run> runs = new ArrayList<>();
  private long zones;

  FileTail(int owner) {
    this.owner = owner;
  }

  long zones() {
    return zones;
  }

  void add(long zone) {
    int last = runs.size() - 1;
    if (last >= 0 && runs.get(last).end() == zone) {
      runs.set(last, new Run(runs.get(last).start(), runs.get(last).length() + 1));
    } else {
      runs.add(new Run(zone, 1));
    }
    zones++;
  }

  /** Makes a file without a name. If there is room, it starts with the owner's last zone. */
  Inode toFile(Structures volume) throws IOException {
    VolumeIo io = volume.io;
    Allocator allocator = volume.allocator;
    Inode file = volume.inodes.read(owner);
    boolean partial = file.type() != null && file.size % io.zoneSize != 0;
    long last = partial ? volume.map.zone(file, file.size / io.zoneSize) : 0;
    long room = allocator.zones().available(Long.MAX_VALUE);
    int copies = last != 0 && room > tablesFor(io, zones + 1) ? 1 : 0;
    long size = io.offsetOf(zones + copies);
    if (size > io.superblock.largestFile()) {
      throw file.damaged("its tail is larger than a file can be");
    }
    int number = allocator.nextInode();
    allocator.begin(copies + tablesFor(io, zones + copies));

    Inode tail = allocator.takeInode(number);
    tail.mode = file.mode == 0 ? 0100600 : file.mode;
    tail.uid = file.uid;
    tail.gid = file.gid;
    tail.links = 1;
    tail.size = size;
    tail.touch(file.modified);
    if (copies > 0) {
      tail.zones[0] = allocator.takeZones(0, 1).start();
      io.blocks.copyBytes(io.offsetOf(last), io.offsetOf(tail.zones[0]), io.zoneSize);
    }
    long index = copies;
    for (Run run : runs) {
      volume.map.attach(tail, index, run);
      index += run.length();
    }
    volume.inodes.store(tail, WriteOrder.INODE);
    return tail;
  }

  void release(Allocator allocator) throws IOException {
    for (Run run : runs) {
      for (long zone = run.start(); zone < run.end(); zone++) {
        allocator.releaseZone(zone);
      }
    }
  }

  private static long tablesFor(VolumeIo io, long zones) {
    return io.version.zonesFor(io.offsetOf(zones), io.blockSize, io.zoneSize) - zones;
  }
}
