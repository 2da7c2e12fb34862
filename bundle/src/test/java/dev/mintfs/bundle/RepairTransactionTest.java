package dev.mintfs.bundle;

import static dev.mintfs.bundle.Fixtures.codeOf;
import static dev.mintfs.bundle.Fixtures.random;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.PartitionPlan;
import dev.mintfs.hdi.PartitionTable;
import dev.mintfs.hdi.RecordingDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.nio.RepairReport;
import dev.mintfs.nio.RepairReport.Effect;
import dev.mintfs.nio.RepairReport.FileChange;
import dev.mintfs.xfs.Blocks;
import dev.mintfs.xfs.Check;
import dev.mintfs.xfs.Evidence;
import dev.mintfs.xfs.Fault;
import dev.mintfs.xfs.Fault.Severity;
import dev.mintfs.xfs.Options;
import dev.mintfs.xfs.Volume;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The kernel's guards, against a driver whose repair does whatever a test tells it. */
class RepairTransactionTest {
  @TempDir Path directory;
  private Path path;
  private byte[] original;

  private interface Deed {
    void to(FileSystem fs) throws IOException;
  }

  /** A Minix driver that always finds one fault, and mends it by writing a prepared image. */
  private record Quack(Xfs real, MemoryDisk result, Severity severity, boolean maps)
      implements Xfs {
    @Override
    public String name() {
      return "quack";
    }

    @Override
    public int bioVersion() {
      return 3;
    }

    @Override
    public int bioRevision() {
      return 1;
    }

    @Override
    public Evidence probe(Bio bio, Di di) throws IOException {
      return real.probe(bio, di);
    }

    @Override
    public Volume mount(Bio bio, Di di, Options options) throws IOException {
      Volume volume = real.mount(bio, di, options);
      InvocationHandler older =
          (self, method, arguments) ->
              method.getName().equals("mapFile")
                  ? InvocationHandler.invokeDefault(self, method, arguments)
                  : method.invoke(volume, arguments);
      return maps
          ? volume
          : (Volume)
              Proxy.newProxyInstance(
                  getClass().getClassLoader(), new Class<?>[] {Volume.class}, older);
    }

    @Override
    public void check(Bio bio, Di di, Options options, Check check) throws IOException {
      check.report(
          new Fault("odd", "inode 9", "looks odd", check.repairing() ? "cured" : "", severity));
      if (check.repairing()) {
        new Blocks(bio, di, 0, 1024).writeBytes(0, ByteBuffer.wrap(result.toByteArray()));
      }
    }
  }

  @BeforeEach
  void makeImage() throws IOException {
    path = directory.resolve("disk.img");
    try (MintFileSystem fs = MintImage.at(path).type("minix3").size(8 << 20).create()) {
      Files.write(Files.createDirectory(fs.getPath("dir")).resolve("a"), random(20_000));
      Files.write(fs.getPath("b"), random(30_000));
      Files.createFile(fs.getPath("empty"));
      Files.createSymbolicLink(fs.getPath("link"), fs.getPath("b"));
    }
    original = Files.readAllBytes(path);
  }

  private MintImage mendedBy(Deed deed) throws IOException {
    return mendedBy(deed, Severity.BLOCKS_WRITING, true);
  }

  private MintImage mendedBy(Deed deed, Severity severity, boolean maps) throws IOException {
    MemoryDisk copy = MemoryDisk.of(original);
    try (MintFileSystem fs = MintImage.on(copy).open()) {
      deed.to(fs);
    }
    return MintImage.at(path).drivers(new Quack(minix(), copy, severity, maps));
  }

  private static Xfs minix() {
    return MintImage.installedDrivers(MintImage.class.getClassLoader()).stream()
        .filter(driver -> driver.name().equals("minix"))
        .findAny()
        .orElseThrow();
  }

  private MintImage renaming() throws IOException {
    return mendedBy(fs -> Files.move(fs.getPath("dir/a"), fs.getPath("found")));
  }

  private void expectOriginalAlone() throws IOException {
    assertThat(Arrays.mismatch(Files.readAllBytes(path), original)).isEqualTo(-1);
    assertThat(directory.toFile().list()).containsExactly("disk.img");
  }

  static Stream<Arguments> losses() {
    Map<String, Deed> deeds =
        Map.of(
            "/dir/a: removed", fs -> Files.delete(fs.getPath("dir/a")),
            "/empty: removed", fs -> Files.delete(fs.getPath("empty")),
            "/link: removed", fs -> Files.delete(fs.getPath("link")),
            "/b: altered", fs -> Files.write(fs.getPath("b"), new byte[] {7}, WRITE),
            "/dir/a: altered", fs -> Files.write(fs.getPath("dir/a"), new byte[1], APPEND),
            "/b: cut from 30000 to 0 bytes", fs -> Files.write(fs.getPath("b"), new byte[0]));
    return deeds.entrySet().stream()
        .flatMap(
            deed ->
                Stream.of(true, false)
                    .map(maps -> Arguments.of(deed.getKey(), deed.getValue(), maps)));
  }

  @ParameterizedTest(name = "{0}, {2}")
  @MethodSource("losses")
  void aRepairThatLosesAFileIsStoredOnlyIfThatIsAllowed(String loss, Deed deed, boolean maps)
      throws IOException {
    MintImage image = mendedBy(deed, Severity.BLOCKS_WRITING, maps).keepUndo(true);

    RepairReport report = image.repair(done -> {});

    assertThat(report.changes()).singleElement().hasToString(loss).matches(FileChange::isLoss);
    assertThat(report.refusal().orElseThrow())
        .contains(loss.substring(0, loss.indexOf(':')), "get");
    assertThat(image.repair())
        .noneMatch(Fault::repaired)
        .extracting(Fault::kind)
        .containsExactly("odd", "repair-refused");
    expectOriginalAlone();
    assertThat(image.allowLoss(true).repair()).singleElement().matches(Fault::repaired);
    assertThat(Arrays.mismatch(Files.readAllBytes(path), original)).isNotEqualTo(-1);
  }

  @Test
  void aFileMayGetAnotherNameAndADryRunOnlySaysSo() throws IOException {
    RepairReport report = renaming().keepUndo(true).dryRun(true).repair(done -> {});

    assertThat(report.changes())
        .singleElement()
        .hasToString("/dir/a: renamed to /found")
        .extracting(FileChange::effect)
        .isEqualTo(Effect.RENAMED);
    assertThat(report.plan()).allMatch(Fault::repaired);
    assertThat(report.faults()).noneMatch(Fault::repaired);
    expectOriginalAlone();
    assertThat(renaming().repair(done -> {}).stored()).isTrue();
    assertThat(directory.toFile().list()).containsExactly("disk.img");
  }

  @Test
  void nothingIsStoredBesideAFaultThatBlocksRepairs() throws IOException {
    MintImage image =
        mendedBy(fs -> Files.createFile(fs.getPath("new")), Severity.BLOCKS_REPAIR, true);
    assertThat(image.allowLoss(true).repair(done -> {}).stored()).isFalse();
    expectOriginalAlone();
  }

  @Test
  void aRepairLargerThanTheOverlaysHeapIsStoredAndUndone() throws IOException {
    MintImage image =
        mendedBy(fs -> Files.write(fs.getPath("big"), random(6 << 20))).keepUndo(true);

    assertThat(image.repair(done -> {}).undoFile().orElseThrow())
        .hasFileName("disk.img.mintfs-undo");
    try (MintFileSystem fs = MintImage.at(path).open()) {
      assertThat(Arrays.mismatch(Files.readAllBytes(fs.getPath("big")), random(6 << 20)))
          .isEqualTo(-1);
    }
    image.undo();

    expectOriginalAlone();
    assertThat(codeOf(() -> undo(image))).isEqualTo(ErrorCode.ENOENT);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1030, (8 << 20) - 1})
  void undoRefusesAnImageThatHasChangedAnywhere(int offset) throws IOException {
    MintImage image = renaming().keepUndo(true);
    image.repair();
    byte[] changed = Files.readAllBytes(path);
    changed[offset] ^= 1;
    Files.write(path, changed);

    assertThat(codeOf(() -> undo(image))).isEqualTo(ErrorCode.ECHMEDIA);

    assertThat(Arrays.mismatch(Files.readAllBytes(path), changed)).isEqualTo(-1);
  }

  @ParameterizedTest
  @CsvSource({"0, no undo file", "11, version 0", "100, damaged", "-9, cut off"})
  void undoRefusesAFileThatIsNotWhatWeWrote(int offset, String reason) throws IOException {
    Path file = directory.resolve("undo");
    MintImage image = renaming().undoFile(file);
    image.repair();
    byte[] repaired = Files.readAllBytes(path);
    byte[] bytes = Files.readAllBytes(file);
    bytes[Math.max(0, offset)] ^= (byte) (offset < 0 ? 0 : 1);
    Files.write(file, Arrays.copyOf(bytes, bytes.length + Math.min(0, offset)));

    assertThatIOException().isThrownBy(image::undo).withMessageContaining(reason);

    assertThat(Arrays.mismatch(Files.readAllBytes(path), repaired)).isEqualTo(-1);
  }

  @Test
  void anUndoFileOfVersionOneIsRead() throws IOException {
    CRC32C sum = new CRC32C();
    ByteBuffer file = ByteBuffer.allocate(24 + 12 + 1024 + 8 + 16 + 8 + 4);
    file.put("MINTUNDO".getBytes(StandardCharsets.US_ASCII)).putInt(1).putInt(512).putLong(2);
    file.putLong(1).putInt(1).put(random(512)).put(new byte[512]).putLong(-1);
    sum.update(new byte[512]);
    file.putLong(0).putInt(1).putInt((int) sum.getValue()).putLong(-1);
    sum.reset();
    sum.update(file.array(), 0, file.position());
    file.putInt((int) sum.getValue());
    MemoryDisk disk = new MemoryDisk(1024);

    MintImage.on(disk).undoFile(Files.write(directory.resolve("undo"), file.array())).undo();

    assertThat(disk.toByteArray()).endsWith(random(512));
  }

  @Test
  void aFileThatIsNoUndoFileIsNotReplacedByOne() throws IOException {
    Path notes = Files.writeString(directory.resolve("notes"), "mine");
    assertThatIOException()
        .isThrownBy(renaming().undoFile(notes)::repair)
        .withMessageContaining("no undo file");
    assertThat(notes).hasContent("mine");
    Files.delete(notes);
    expectOriginalAlone();
  }

  @Test
  void aGraveFaultStopsTheFirstChangeButNoReading() throws IOException {
    try (MintFileSystem fs = renaming().open()) {
      assertThat(fs.getPath("b")).hasBinaryContent(random(30_000));
      assertThat(codeOf(() -> Files.createFile(fs.getPath("new")))).isEqualTo(ErrorCode.EROFS);
      assertThatIOException()
          .isThrownBy(fs::requireWritable)
          .withMessageContaining("looks odd; run check --repair");
    }
    expectOriginalAlone();
    for (MintImage image :
        List.of(renaming().allowDamaged(true), mendedBy(fs -> {}, Severity.HARMLESS, true))) {
      try (MintFileSystem fs = image.open()) {
        assertThat(Files.createTempFile(fs.getPath("/"), "", "")).exists();
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aLargeTreeIsCheckedToItsEndOnlyAtASignOfTrouble(boolean dirty) throws IOException {
    MemoryDisk disk = new MemoryDisk(16 << 20);
    try (MintFileSystem fs = MintImage.on(disk).type("fat16").create()) {
      for (int i = 0; i < 1200; i++) {
        Files.createDirectory(fs.getPath("/D" + i / 40 + (i % 40 == 0 ? "" : "/" + i)));
      }
      Files.write(fs.getPath("/D29/1199/LAST"), random(100));
    }
    byte[] bytes = disk.toByteArray();
    bytes[new String(bytes, StandardCharsets.ISO_8859_1).indexOf("LAST       ") + 30] = 1;
    bytes[37] = (byte) (dirty ? 1 : 0);
    RecordingDisk recorded = new RecordingDisk(MemoryDisk.of(bytes));

    try (MintFileSystem fs = MintImage.on(recorded).open()) {
      if (dirty) {
        assertThatIOException()
            .isThrownBy(fs::requireWritable)
            .withMessageContaining("/D29/1199/LAST");
      } else {
        fs.requireWritable();
        assertThat(recorded.transfers()).hasSizeLessThan(1200);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 8191})
  void eitherCopyOfAGptRestoresTheOther(int sector) throws IOException {
    MemoryDisk disk = new MemoryDisk(4 << 20);
    PartitionPlan.of(PartitionTable.Scheme.GPT).addRest("fat").writeTo(disk);
    MintImage.on(disk).partition(1).type("fat").format();
    byte[] sound = disk.toByteArray();
    disk.write(sector, ByteBuffer.allocate(512));

    assertThat(MintImage.on(disk).check())
        .extracting(Fault::kind)
        .containsExactly("partition-table");
    assertThat(MintImage.on(disk).repair()).singleElement().matches(Fault::repaired);

    assertThat(Arrays.mismatch(disk.toByteArray(), sound)).isEqualTo(-1);
  }

  @Test
  void undoOfOnePartitionLeavesTheRepairOfAnother() throws IOException {
    MemoryDisk disk = new MemoryDisk(4 << 20);
    long start =
        PartitionPlan.of(PartitionTable.Scheme.MBR)
            .add(1 << 20, "fat")
            .addRest("fat")
            .writeTo(disk)
            .partitions()
            .get(1)
            .start();
    MintImage image = MintImage.on(disk).partition(2).undoFile(directory.resolve("undo"));
    image.type("fat").format();
    disk.write(start + 1, ByteBuffer.allocate(512));
    image.repair();

    assertThatIOException()
        .isThrownBy(image.partition(1)::undo)
        .withMessageContaining("partition 1");
    image.partition(2).undo();

    assertThat(image.check()).isNotEmpty();
  }

  private static boolean undo(MintImage image) throws IOException {
    image.undo();
    return true;
  }
}
