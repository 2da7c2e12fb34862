package dev.mintfs.hdi.array;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.MemoryDisk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;

/** Small arrays in memory. */
final class Disks {
  static final int CHUNK = 4096;
  static final int DATA = 16;
  static final int MEMBER = DATA * 512 + 16 * CHUNK;
  static final DoubleConsumer QUIET = fraction -> {};

  private Disks() {}

  static ArrayPlan plan(Level level) {
    ArrayPlan plan = ArrayPlan.of(level).name("test");
    return level.isStriped() ? plan.chunk(CHUNK) : plan;
  }

  /** Returns the members of a clean array that holds {@link #noise} of seed 1. */
  static List<MemoryDisk> members(Level level, int count) throws IOException {
    List<MemoryDisk> disks = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      disks.add(MemoryDisk.of(noise(MEMBER, 100 + i)));
    }
    try (ArrayDisk array = plan(level).create(disks)) {
      fill(array, 1);
    }
    return disks;
  }

  static byte[] noise(long bytes, long seed) {
    byte[] noise = new byte[(int) bytes];
    new Random(seed).nextBytes(noise);
    return noise;
  }

  static byte[] fill(Disk disk, long seed) throws IOException {
    byte[] noise = noise(disk.sizeInBytes(), seed);
    disk.write(0, ByteBuffer.wrap(noise));
    return noise;
  }

  static byte[] contents(Disk disk) throws IOException {
    ByteBuffer all = ByteBuffer.allocate((int) disk.sizeInBytes());
    disk.read(0, all);
    return all.array();
  }

  /** Makes writes of any length and place, also to a model of the disk. */
  static void scribble(Disk disk, byte[] model, int writes, Random random) throws IOException {
    int size = disk.sectorSize();
    for (int i = 0; i < writes; i++) {
      int first = random.nextInt((int) disk.sectors());
      int count = 1 + random.nextInt(Math.min(i % 2 == 0 ? 6 : 90, (int) disk.sectors() - first));
      byte[] bytes = noise((long) count * size, random.nextLong());
      disk.write(first, ByteBuffer.wrap(bytes));
      System.arraycopy(bytes, 0, model, first * size, bytes.length);
    }
  }

  static <T> List<T> without(List<T> all, int index) {
    List<T> rest = new ArrayList<>(all);
    rest.remove(index);
    return rest;
  }

  static List<MemoryDisk> snapshots(List<MemoryDisk> disks) {
    return disks.stream().map(MemoryDisk::snapshot).toList();
  }

  /** Changes a superblock of version 1.2, and makes its checksum right. */
  static void edit(Disk member, Consumer<ByteBuffer> change) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(4096).order(LITTLE_ENDIAN);
    member.read(8, bytes);
    change.accept(bytes);
    int length = 256 + 2 * Math.max(0, Math.min(1920, bytes.getInt(220)));
    member.write(8, bytes.putInt(216, Superblock.checksum(bytes, length, 216)).clear());
  }
}
