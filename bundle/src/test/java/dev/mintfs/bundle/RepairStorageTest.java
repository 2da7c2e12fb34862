package dev.mintfs.bundle;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.FaultyDisk;
import dev.mintfs.hdi.ForwardingDisk;
import dev.mintfs.hdi.ImageFile;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.PartitionPlan;
import dev.mintfs.hdi.PartitionTable;
import dev.mintfs.hdi.RecordingDisk;
import dev.mintfs.hdi.array.ArrayPlan;
import dev.mintfs.hdi.array.Level;
import dev.mintfs.nio.MintImage;
import dev.mintfs.testing.SnapshotXfs;
import dev.mintfs.xfs.Blocks;
import dev.mintfs.xfs.Check;
import dev.mintfs.xfs.Options;
import dev.mintfs.xfs.Volume;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Storing a repair and taking it back, on disks that fail, lose power, or are large. */
class RepairStorageTest {
  private static final int SIZE = 64 << 10;

  @TempDir Path directory;
  private Path undo;
  private final MemoryDisk disk = new MemoryDisk(SIZE);

  @BeforeEach
  void nameUndoFile() {
    undo = directory.resolve("undo");
  }

  private MintImage mending(Disk target, int... sectors) {
    return mending(MintImage.on(target), sectors).undoFile(undo);
  }

  private static MintImage mending(MintImage image, int... sectors) {
    int[] positions = Arrays.stream(sectors).map(sector -> sector * 512).toArray();
    return image.drivers(new Mender(positions)).driver("snapshot");
  }

  private static List<Integer> marked(MemoryDisk disk) {
    byte[] bytes = disk.toByteArray();
    return IntStream.range(0, bytes.length / 512)
        .filter(at -> bytes[at * 512] != 0)
        .boxed()
        .toList();
  }

  private static void mark(Disk disk, long sector) throws IOException {
    disk.write(sector, ByteBuffer.allocate(disk.sectorSize()).put(0, (byte) 1));
  }

  @Test
  void theWayBackIsThereBeforeTheFirstWriteAndTheLastIsForced() throws IOException {
    List<String> calls = new ArrayList<>();
    Disk watched =
        new ForwardingDisk(disk) {
          @Override
          public void write(long sector, ByteBuffer buffer) throws IOException {
            calls.add(Files.exists(undo) ? "write " + sector : "write without a way back");
            super.write(sector, buffer);
          }

          @Override
          public void force() {
            calls.add(Files.exists(undo) ? "force" : "force without a way back");
          }
        };

    mending(watched, 9, 3, 4).repair();
    assertThat(calls).startsWith("write 3", "write 9", "force");
    assertThat(Files.getPosixFilePermissions(undo))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));

    calls.clear();
    mending(watched).undo();
    assertThat(calls).startsWith("write 3", "write 9", "force");
    assertThat(directory).isEmptyDirectory();
  }

  @Test
  void aFailedWriteIsTakenBackAtOnce() {
    FaultyDisk faulty = new FaultyDisk(disk);
    faulty.failNextFlushes(1);

    assertThatIOException()
        .isThrownBy(mending(faulty, 3, 9)::repair)
        .withMessageContainingAll("could not be stored", "it was taken back");

    assertThat(marked(disk)).isEmpty();
    assertThat(directory).isEmptyDirectory();
  }

  @Test
  void ifThatFailsTooTheUndoFileStays() throws IOException {
    FaultyDisk faulty = new FaultyDisk(disk);
    faulty.badForWriting(9, 1);

    assertThatIOException()
        .isThrownBy(mending(faulty, 3, 9)::repair)
        .withMessageContaining("undo takes it back with " + undo);

    mending(disk).undo();
    assertThat(marked(disk)).isEmpty();
  }

  @Test
  void withoutAnUndoFileAFailurePromisesNoWayBack() {
    FaultyDisk faulty = new FaultyDisk(disk);
    faulty.badForWriting(9, 1);

    assertThatIOException()
        .isThrownBy(mending(MintImage.on(faulty), 9)::repair)
        .withMessageNotContaining("back");
    assertThatIOException()
        .isThrownBy(mending(MintImage.on(disk), 9).keepUndo(true)::repair)
        .withMessageContainingAll("nothing was changed", "undoFile");
    assertThat(marked(disk)).isEmpty();
  }

  @Test
  void halfARepairIsTakenBackByTheNextButNotByADryRun() throws IOException {
    mending(disk, 3, 9).repair();
    disk.write(9, ByteBuffer.allocate(512));

    mending(disk, 20).dryRun(true).repair();
    assertThat(marked(disk)).containsExactly(3);

    mending(disk, 20).repair();
    assertThat(marked(disk)).containsExactly(20);
  }

  @Test
  void aDryRunSeesTheVolumeFromBeforeHalfARepair() throws IOException {
    mending(disk, 0, 9).repair();
    disk.write(9, ByteBuffer.allocate(512));

    MintImage next = mending(disk).drivers(new TwoTrees("a=x", "", "")).dryRun(true);

    assertThat(next.repair(done -> {}).changes()).singleElement().hasToString("/a: removed");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aRepairThatWasFinishedOrBuiltUponStays(boolean finished) throws IOException {
    mending(disk, 3, 9).repair();
    if (!finished) {
      disk.write(9, ByteBuffer.allocate(512));
      mark(disk, 10);
    }

    mending(disk, 20).repair();

    assertThat(marked(disk)).containsExactly(3, finished ? 9 : 10, 20);
  }

  @Test
  void aRepairThatChangesNothingLeavesTheLastUndoFile() throws IOException {
    mending(disk, 3).repair();

    assertThat(mending(disk, 3).repair(done -> {}).undoFile()).isEmpty();

    mending(disk).undo();
    assertThat(marked(disk)).isEmpty();
  }

  @Test
  void undoRefusesAnotherDiskAndAMendedSectorThatHasChanged() throws IOException {
    mending(disk, 3, 4).repair();
    mark(disk, 4);

    for (Disk other : List.of(disk, new MemoryDisk(2 * SIZE), new MemoryDisk(2 * SIZE, 1024))) {
      assertThatIOException().isThrownBy(mending(other)::undo).withMessageContaining("has changed");
    }
    assertThat(marked(disk)).containsExactly(3, 4);
  }

  @Test
  void sectorsOf4096BytesAreRestored() throws IOException {
    MemoryDisk large = new MemoryDisk(SIZE, 4096);
    mark(large, 1);
    ByteBuffer old = ByteBuffer.wrap(large.toByteArray());
    Xfs driver =
        new SnapshotXfs() {
          @Override
          public Volume mount(Bio bio, Di di, Options options) throws IOException {
            throw MintException.damaged("it has no files");
          }

          @Override
          public void check(Bio bio, Di di, Options options, Check check) throws IOException {
            new Blocks(bio, di, 0, 4096).zero(0, SIZE);
          }
        };
    mending(large).drivers(driver).repair();
    assertThat(marked(large)).isEmpty();

    mending(large).undo();

    assertThat(ByteBuffer.wrap(large.toByteArray())).isEqualTo(old);
  }

  @Test
  void onAHugeDiskUndoWatchesOnlyWhatTheRepairHasRead() throws IOException {
    RecordingDisk huge = RecordingDisk.counting(new MemoryDisk(3L << 30));
    mending(huge, 3, 2_000_000).repair();
    mark(huge, 2_000_001);
    assertThatIOException().isThrownBy(mending(huge)::undo).withMessageContaining("has changed");

    huge.write(2_000_001, ByteBuffer.allocate(512));
    mark(huge, 1_000_000);
    mending(huge).undo();

    assertThat(huge.bytes(RecordingDisk.Kind.READ)).isLessThan(16 << 20);
  }

  @ParameterizedTest
  @CsvSource({"-1, 1", "0, 0", "0, 65", "127, 2"})
  void aChangeOutsideTheFormatIsRefusedDespiteItsChecksum(long sector, int count)
      throws IOException {
    ByteBuffer file = ByteBuffer.allocate(24 + 12 + count * 1024 + 20);
    file.put("MINTUNDO".getBytes(US_ASCII)).putInt(1).putInt(512).putLong(SIZE / 512);
    file.putLong(sector < 0 ? -2 : sector).putInt(count).put(new byte[count * 1024]);
    CRC32C sum = new CRC32C();
    sum.update(file.putLong(-1).putLong(-1).array(), 0, file.position());
    Files.write(undo, file.putInt((int) sum.getValue()).array());

    assertThatIOException().isThrownBy(mending(disk)::undo).withMessageContaining("is damaged");
  }

  @Test
  void aReadOnlyImageIsNeitherRepairedNorRestored() throws IOException {
    mending(disk, 3).repair();

    assertThatIOException()
        .isThrownBy(mending(disk, 9).readOnly(true)::repair)
        .withMessageContaining("opened read-only");
    assertThatIOException().isThrownBy(mending(disk).readOnly(true)::undo);
    disk.setReadOnly(true);
    assertThat(Fixtures.codeOf(mending(disk, 9)::repair)).isEqualTo(ErrorCode.EROFS);
    assertThat(mending(disk, 9).dryRun(true).repair()).hasSize(1);
    assertThat(marked(disk)).containsExactly(3);
  }

  @ParameterizedTest
  @CsvSource({"1, 0", "1, 2047", "2, 0"})
  void undoTakesOnlyThePartitionThatWasRepaired(int number, int sector) throws IOException {
    MemoryDisk parted = new MemoryDisk(3 << 20);
    PartitionPlan.of(PartitionTable.Scheme.MBR).add(1 << 20, "fat").addRest("fat").writeTo(parted);
    mending(parted, sector).partition(number).repair();

    for (int other : new int[] {3 - number, 3}) {
      assertThatIOException()
          .isThrownBy(mending(parted).partition(other)::undo)
          .withMessageContaining("partition " + other);
    }
    mending(parted).partition(number).undo();
    assertThat(undo).doesNotExist();
  }

  @Test
  void anUndoFileThatHasNoPlaceBesideTheImageGoesToTheUsersState() throws IOException {
    Path image = Files.write(directory.resolve("disk"), new byte[SIZE]);
    Path taken = Files.createDirectory(directory.resolve("disk.mintfs-undo"));

    Path aside =
        mending(MintImage.at(image), 3).keepUndo(true).repair(done -> {}).undoFile().orElseThrow();
    assertThat(aside).exists().hasParent(Path.of(System.getenv("XDG_STATE_HOME"), "mintfs"));
    MintImage.at(image).undo();
    assertThat(image).hasBinaryContent(new byte[SIZE]);
    assertThatIOException()
        .isThrownBy(MintImage.at(image)::undo)
        .withMessageContaining(taken + " is no undo file");

    mending(MintImage.at(image), 3).keepUndo(true).repair();
    Files.delete(taken);
    mending(MintImage.at(image), 9).keepUndo(true).repair();
    assertThat(aside).as("the older one").doesNotExist();
    assertThat(taken).isRegularFile();
  }

  @Test
  void eachOffsetHasAnUndoFileOfItsOwnAndANamedOneGetsItsDirectory() throws IOException {
    MintImage image =
        mending(MintImage.at(Files.write(directory.resolve("disk"), new byte[SIZE])), 3);

    assertThat(image.offset(1024).keepUndo(true).repair(done -> {}).undoFile().orElseThrow())
        .hasFileName("disk@1024.mintfs-undo");
    image.offset(0).undoFile(undo.resolve("deep/file")).repair();
    assertThat(undo.resolve("deep/file")).isRegularFile();
  }

  @Test
  void anArraysRepairIsTakenBackUnderTheNameOfAnyMember() throws IOException {
    Path a = directory.resolve("a");
    Path b = directory.resolve("b");
    List<Disk> members = List.of(ImageFile.at(a).create(1 << 20), ImageFile.at(b).create(1 << 20));
    ArrayPlan.of(Level.RAID1).create(members).close();
    mending(MintImage.at(a).member(b), 3).keepUndo(true).repair();

    MintImage.at(b).member(a).undo();

    assertThat(directory.toFile().list()).containsExactlyInAnyOrder("a", "b");
  }

  @Test
  void progressLeavesRoomForTheComparisonAndEndsAtOne() throws IOException {
    Xfs driver =
        new SnapshotXfs() {
          @Override
          public void check(Bio bio, Di di, Options options, Check check) {
            check.progress(0, 0);
            check.progress(1, 2);
            check.progress(2, 2);
          }
        };
    List<Double> steps = new ArrayList<>();

    mending(disk).drivers(driver).repair(steps::add);

    assertThat(steps).hasSize(3).isSorted().doesNotHaveDuplicates().endsWith(1.0);
    assertThat(steps.get(1)).isEqualTo(2 * steps.get(0));
  }

  @Test
  void undoSeesAChangeFarFromTheRepairAndDamageInItsOwnFile() throws IOException {
    MemoryDisk wide = new MemoryDisk(3_000 * 512);
    mending(wide, 3).repair();
    for (int sector : new int[] {1500, 2999}) {
      MemoryDisk changed = wide.snapshot();
      mark(changed, sector);
      assertThatIOException()
          .isThrownBy(mending(changed)::undo)
          .withMessageContaining("has changed");
    }

    byte[] bytes = Files.readAllBytes(undo);
    bytes[100] ^= 1;
    Files.write(undo, bytes);
    assertThatIOException().isThrownBy(mending(wide)::undo).withMessageContaining("is damaged");
    assertThat(marked(wide)).containsExactly(3);
  }

  @Test
  void aRunOfChangesLongerThanARecordIsTakenBack() throws IOException {
    mending(disk, IntStream.range(0, 100).toArray()).repair();
    mending(disk).undo();

    assertThat(marked(disk)).isEmpty();
    assertThatIOException()
        .isThrownBy(mending(disk)::undo)
        .withMessageContaining("there is no " + undo);
  }
}
