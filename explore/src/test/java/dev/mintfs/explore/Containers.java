package dev.mintfs.explore;

import static dev.mintfs.explore.Exercise.attempt;

import dev.mintfs.hdi.Container;
import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ImageFile;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.Packing;
import dev.mintfs.hdi.PartitionPlan;
import dev.mintfs.hdi.PartitionTable.Scheme;
import dev.mintfs.testing.Recording;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;

/**
 * From a file to a disk: compressors, containers, and the guesses at byte order and sector size.
 */
final class Containers implements Target {
  private static final int CYLINDERS = 4;
  private static final int PER_TRACK = 9;
  private static final int READS = 24;

  private final List<Case> cases = new ArrayList<>();
  private final Path file = Files.createTempFile("mintfs-fuzz", null);

  Containers() throws IOException {
    file.toFile().deleteOnExit();
    byte[] disk = Recording.volume(CYLINDERS, 1, PER_TRACK);
    Arrays.fill(disk, 32, disk.length, Seed.FILLER);
    ImageFile.at(file).container(Container.MSA).replace(true).createFrom(MemoryDisk.of(disk));
    add(Container.MSA, Files.readAllBytes(file));
    add(Container.STX, new Recording(disk, 1, PER_TRACK).stx());
    add(Container.IMD, new Recording(disk, 1, PER_TRACK).imd());
    add(Container.DIM, Recording.dim(disk, CYLINDERS, 1, PER_TRACK, false));
    add(Container.DIM, Recording.dim(disk, CYLINDERS, 1, PER_TRACK, true));
    add(Container.FDI, ContainerSeeds.anex86(disk, PER_TRACK, 1));
    add(Container.HDI, ContainerSeeds.anex86(disk, PER_TRACK, 4));
    add(Container.NHD, ContainerSeeds.nhd(disk));
    add(Container.ESP32, ContainerSeeds.esp32(32));
    add(Container.ESP32, ContainerSeeds.esp32(64));
    add(Container.QCOW2, ContainerSeeds.qcow2(false));
    add(Container.QCOW2, ContainerSeeds.qcow2(true));
    add(Container.VHD, ContainerSeeds.vhd());
    add(Container.FIXED_VHD, ContainerSeeds.fixedVhd(disk));
    for (Packing packing : Packing.values()) {
      if (packing != Packing.NONE) {
        add(
            PackedSeeds.of(packing, Arrays.copyOf(disk, 2048)),
            image -> image.packing() == packing);
      }
    }
    add(swapped(partitioned(Scheme.AHDI, 512)), ImageFile::isByteSwapped);
    add(partitioned(Scheme.GPT, 4096), image -> image.sectorSize() == 4096);
  }

  @Override
  public List<Case> cases() {
    return cases;
  }

  private static byte[] partitioned(Scheme scheme, int sectorSize) throws IOException {
    MemoryDisk disk = new MemoryDisk(64 << 10, sectorSize);
    PartitionPlan.of(scheme).seed(1).addRest("minix").writeTo(disk);
    return disk.toByteArray();
  }

  private static byte[] swapped(byte[] bytes) {
    ByteBuffer swapped = ByteBuffer.allocate(bytes.length).order(ByteOrder.LITTLE_ENDIAN);
    swapped.asCharBuffer().put(ByteBuffer.wrap(bytes).asCharBuffer());
    return swapped.array();
  }

  private void add(Container container, byte[] bytes) {
    add(bytes, image -> image.container() == container);
  }

  private void add(byte[] bytes, Predicate<ImageFile> isAsMeant) {
    Seed seed = new Seed(bytes);
    cases.add(patches -> use(seed.patched(patches), isAsMeant));
    cases.add(patches -> use(seed.cutAndPatched(patches), isAsMeant));
  }

  private boolean use(byte[] bytes, Predicate<ImageFile> isAsMeant) throws IOException {
    // Truncating or replacing a file would make the host store it.
    try (RandomAccessFile out = new RandomAccessFile(file.toFile(), "rw")) {
      out.write(bytes);
      out.setLength(bytes.length);
    }
    // A reader of a file that was just written would wait for the host's clock.
    Files.setLastModifiedTime(file, FileTime.fromMillis(1));
    try (ImageFile image = ImageFile.at(file).readOnly(true).unpackLimit(1 << 20).open()) {
      // For the others, that is a question to the host, which takes a process.
      if (image.container() == Container.QCOW2 || image.container() == Container.VHD) {
        attempt(() -> image.skipHole(0));
        attempt(() -> image.skipHole(image.sectors() / 2));
      }
      return readsAll(image) && isAsMeant.test(image);
    }
  }

  /** Reads runs at even distances, which on a disk of a seed's size leave nothing out. */
  private static boolean readsAll(Disk disk) {
    boolean all = true;
    long step = disk.sectors() / READS + 1;
    ByteBuffer buffer = ByteBuffer.allocate((int) Math.min(step, 8) * disk.sectorSize());
    for (long end = disk.sectors(); end > 0; end -= step) {
      long count = Math.min(end, buffer.capacity() / disk.sectorSize());
      long first = end - count;
      buffer.clear().limit((int) count * disk.sectorSize());
      all &= attempt(() -> disk.read(first, buffer));
    }
    return all;
  }
}
