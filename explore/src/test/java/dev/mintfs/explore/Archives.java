package dev.mintfs.explore;

import static dev.mintfs.explore.Exercise.attempt;

import com.google.common.jimfs.Configuration;
import com.google.common.jimfs.Jimfs;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.TreeCopy;
import dev.mintfs.testkit.trial.FileTree;
import dev.mintfs.xfs.Fault;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32C;

/** The files whose contents go into a sound volume: tar files and undo files. */
final class Archives implements Target {
  private final List<Case> cases = new ArrayList<>();
  private final Path file = Jimfs.newFileSystem(Configuration.unix()).getPath("/archive");

  Archives() throws IOException {
    for (String recipe : List.of("ext4 1M features=^has_journal", "fat12 360K")) {
      MemoryDisk empty = Volumes.format(recipe);
      for (byte[] tar : TarSeeds.all()) {
        Seed seed = new Seed(tar);
        cases.add(patches -> unpack(seed.patched(patches), empty.snapshot()));
        cases.add(patches -> unpack(seed.cutAndPatched(patches), empty.snapshot()));
      }
    }
    MemoryDisk repaired = Volumes.cutOff("minix1 360K");
    Exercise.on(repaired).undoFile(file).repair();
    Seed seed = new Seed(Files.readAllBytes(file));
    cases.add(patches -> undo(seed.patched(patches), repaired.snapshot()));
    cases.add(patches -> undo(seed.cutAndPatched(patches), repaired.snapshot()));
  }

  @Override
  public List<Case> cases() {
    return cases;
  }

  /** Whatever the tar file says, it stays within its directory and leaves the volume sound. */
  private boolean unpack(byte[] tar, MemoryDisk disk) throws IOException {
    Files.write(file, tar);
    boolean taken;
    try (MintFileSystem fs = Exercise.on(disk).open()) {
      Path root = fs.getPath("/");
      Path directory = Files.createDirectory(root.resolve("in"));
      List<String> before = FileTree.names(root);
      attempt(() -> new TreeCopy().putTar(file, directory));
      if (!FileTree.names(root).equals(before)) {
        throw new AssertionError("the root now has " + FileTree.names(root));
      }
      taken = !FileTree.names(directory).isEmpty();
    }
    List<Fault> faults = taken ? Exercise.on(disk).check() : List.of();
    if (!faults.isEmpty()) {
      throw new AssertionError("the volume now has " + faults);
    }
    return taken;
  }

  /** An undo file that is refused changes nothing. */
  private boolean undo(byte[] undo, MemoryDisk disk) throws IOException {
    int sumAt = undo.length - Integer.BYTES;
    if (sumAt >= 0) {
      CRC32C sum = new CRC32C();
      sum.update(undo, 0, sumAt);
      ByteBuffer.wrap(undo).putInt(sumAt, (int) sum.getValue());
    }
    Files.write(file, undo);
    // A repair looks into the file too, for an earlier one that was cut off.
    try (Fence reader = Fence.reading(disk)) {
      attempt(Exercise.on(reader).undoFile(file).dryRun(true)::repair);
    }
    Fence watched = Fence.reading(disk);
    boolean undone = attempt(Exercise.on(watched).undoFile(file)::undo);
    if (!undone) {
      watched.close();
    }
    return undone;
  }
}
