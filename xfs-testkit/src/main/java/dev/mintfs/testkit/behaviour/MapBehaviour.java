package dev.mintfs.testkit.behaviour;

import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.testkit.model.SampleVolume;
import dev.mintfs.testkit.trial.Bytes;
import dev.mintfs.testkit.trial.Cases;
import dev.mintfs.testkit.trial.FileTree;
import dev.mintfs.testkit.trial.Trial;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Volume;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Holds {@link Volume#mapFile} against what is read. Copies and repairs believe it unseen. */
public final class MapBehaviour {
  private record Run(long position, long length, long offset) {}

  /** A prepared volume may lie in a partition, which starts at this byte. */
  private record VolumePlace(Disk disk, long start) {}

  private MapBehaviour() {}

  public static void addTo(Cases cases) {
    cases.add("mapFile shows every byte that is no zero, and where it lies", MapBehaviour::run);
  }

  private static void run(Trial trial) throws IOException {
    for (long seed = 7; seed <= (trial.subject.writable ? 9 : 7); seed++) {
      MemoryDisk disk = SampleVolume.populated(trial, seed);
      try (MintFileSystem fs = trial.image(disk).open()) {
        int partition = fs.partition();
        long start =
            partition == 0
                ? 0
                : trial
                    .plainImage(disk.snapshot())
                    .partition(partition)
                    .inspect()
                    .volumes()
                    .get(0)
                    .offset();
        checkBelow(fs, fs.getPath("/"), SampleVolume.everything(fs), new VolumePlace(disk, start));
      }
    }
  }

  private static void checkBelow(MintFileSystem fs, Path path, FileTree tree, VolumePlace place)
      throws IOException {
    for (Map.Entry<String, FileTree> child : tree.children.entrySet()) {
      checkBelow(fs, path.resolve(child.getKey()), child.getValue(), place);
    }
    int size = tree.type == NodeType.FILE ? tree.content.length : 0;
    for (int from : size == 0 ? new int[0] : new int[] {0, size / 3, size - 1}) {
      List<Run> runs = new ArrayList<>();
      fs.mapFile(
          path,
          from,
          (position, length, offset) ->
              runs.add(new Run(position, length, offset)) && runs.size() <= size);
      check(runs, from, tree.content, place, "mapFile of " + path + " from " + from);
      int[] shown = {0};
      fs.mapFile(path, from, (position, length, offset) -> ++shown[0] < 0);
      assertTrue(shown[0] <= 1, "mapFile of " + path + " goes on after the visitor has declined");
    }
  }

  private static void check(
      List<Run> runs, int from, byte[] content, VolumePlace place, String call) throws IOException {
    int at = from;
    for (Run run : runs) {
      if (run.position < at || run.length <= 0 || run.length > content.length - run.position) {
        throw new AssertionError(
            call
                + " shows "
                + run
                + ", which is empty or not between "
                + at
                + " and "
                + content.length);
      }
      requireZeros(content, at, (int) run.position, call);
      at = (int) (run.position + run.length);
      if (run.offset != Volume.RunVisitor.UNKNOWN
          && !ByteBuffer.wrap(content, (int) run.position, (int) run.length)
              .equals(stored(place, run))) {
        throw new AssertionError(call + " shows " + run + ", but the drive has other bytes there");
      }
    }
    requireZeros(content, at, content.length, call);
  }

  private static void requireZeros(byte[] content, int from, int to, String call) {
    for (int at = from; at < to; at++) {
      if (content[at] != 0) {
        throw new AssertionError(
            call
                + " shows a hole at byte "
                + at
                + ", which reads as "
                + Bytes.describe(content[at]));
      }
    }
  }

  private static ByteBuffer stored(VolumePlace place, Run run) throws IOException {
    Disk disk = place.disk;
    if (run.offset < 0 || run.offset > disk.sizeInBytes() - place.start - run.length) {
      return ByteBuffer.allocate(0);
    }
    int size = disk.sectorSize();
    int within = (int) (run.offset % size);
    ByteBuffer sectors = ByteBuffer.allocate((int) (within + run.length + size - 1) / size * size);
    disk.read((place.start + run.offset) / size, sectors);
    return sectors.slice(within, (int) run.length);
  }
}
