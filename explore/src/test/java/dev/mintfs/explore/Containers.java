package dev.mintfs.explore;

import static dev.mintfs.explore.Exercise.attempt;
import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.mintfs.hdi.Container;
import dev.mintfs.hdi.ImageFile;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.testing.Recording;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The containers that we parse ourselves, also cut short. */
final class Containers implements Target {
  private static final int CYLINDERS = 40;
  private static final int PER_TRACK = 9;

  private final List<Case> cases = new ArrayList<>();
  private final Path directory = Files.createTempDirectory("mintfs-fuzz");
  private final byte[] disk = Recording.volume(CYLINDERS, 1, PER_TRACK);

  Containers() throws IOException {
    directory.toFile().deleteOnExit();
    Arrays.fill(disk, 32, disk.length, Seed.FILLER);
    for (Container container : List.of(Container.MSA, Container.QCOW2, Container.VHD)) {
      Path file = directory.resolve("seed");
      ImageFile.at(file).container(container).createFrom(MemoryDisk.of(disk));
      add(container, Files.readAllBytes(file));
      Files.delete(file);
    }
    add(Container.STX, new Recording(disk, 1, PER_TRACK).stx());
    add(Container.IMD, new Recording(disk, 1, PER_TRACK).imd());
    add(Container.DIM, Recording.dim(disk, CYLINDERS, 1, PER_TRACK, false));
    add(Container.DIM, Recording.dim(disk, CYLINDERS, 1, PER_TRACK, true));
    ByteBuffer fdi = ByteBuffer.allocate(4096 + disk.length).order(LITTLE_ENDIAN);
    fdi.asIntBuffer().put(new int[] {0, 0x90, 4096, disk.length, 512, PER_TRACK, 1, CYLINDERS});
    add(Container.FDI, fdi.put(4096, disk).array());
  }

  @Override
  public List<Case> cases() {
    return cases;
  }

  private void add(Container container, byte[] bytes) {
    Seed seed = new Seed(bytes);
    Path file = directory.resolve("image." + container);
    file.toFile().deleteOnExit();
    cases.add(patches -> use(container, file, seed.patched(patches)));
    cases.add(
        patches -> {
          int cut = patches.remaining() < 2 ? 0 : Short.toUnsignedInt(patches.getShort());
          int length = bytes.length - (int) (((long) cut * bytes.length) >> Short.SIZE);
          return use(container, file, Arrays.copyOf(seed.patched(patches), length));
        });
  }

  private static boolean use(Container container, Path file, byte[] bytes) throws IOException {
    // A reader of a file that was just written would wait for the host's clock.
    Files.setLastModifiedTime(Files.write(file, bytes), FileTime.fromMillis(1));
    try (ImageFile image = ImageFile.at(file).readOnly(true).open()) {
      ByteBuffer buffer = ByteBuffer.allocate(image.sectorSize());
      long step = Math.max(1, image.sectors() / 50);
      for (long sector = image.sectors() - 1; sector >= 0; sector -= step) {
        long at = sector;
        attempt(() -> image.read(at, buffer.clear()));
        attempt(() -> image.skipHole(at));
      }
      return image.container() == container;
    }
  }
}
