package dev.mintfs.bundle;

import static dev.mintfs.xfs.Fault.Severity.BLOCKS_REPAIR;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.cache.BlockCache;
import dev.mintfs.hdi.DiskController;
import dev.mintfs.hdi.ImageFile;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.PartitionPlan;
import dev.mintfs.hdi.PartitionTable;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.testing.SnapshotXfs;
import dev.mintfs.xfs.Blocks;
import dev.mintfs.xfs.Evidence;
import dev.mintfs.xfs.Fault;
import dev.mintfs.xfs.Options;
import dev.mintfs.xfs.Volume;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mockito.Mockito;

/** Formats without a signature: naming the driver, probing with options, and odd sizes. */
class NamedDriverTest {
  @TempDir Path temp;

  @Test
  void aFormatWithoutASignatureOpensOnlyByName() throws IOException {
    try (MintFileSystem fs = image().type("snapshot").size(1 << 20).create()) {
      Files.writeString(fs.getPath("f"), "text");
    }
    assertThatThrownBy(image()::open).hasMessageContaining("no known file system");
    try (MintFileSystem fs = image().driver("snapshot").open()) {
      Files.writeString(fs.getPath("g"), Files.readString(fs.getPath("f")));
    }
    assertThat(image().driver("snapshot").inspect().volumes().get(0).type()).contains("Snapshot");
    assertThatThrownBy(image().driver("cpm")::open)
        .hasMessageContaining("unknown driver 'cpm'; the drivers are ");
  }

  @Test
  void aProbeSeesTheOptions() throws IOException {
    Xfs driver =
        new SnapshotXfs() {
          @Override
          public Map<String, String> options() {
            return Map.of("geometry", "The kind of disk.");
          }

          @Override
          public Evidence probe(Bio bio, Di di, Options options) {
            return options.text("geometry").isPresent() ? Evidence.PLAUSIBLE : Evidence.NONE;
          }
        };
    image().type("snapshot").size(1 << 20).format();
    assertThatThrownBy(image().drivers(driver)::open).hasMessageContaining("no known file system");
    try (MintFileSystem fs = image().drivers(driver).option("geometry", "eight").open()) {
      assertThat(fs.type()).isEqualTo("Snapshot");
    }
  }

  @Test
  void aMockThatKnowsOnlyTheOldProbeIsStillAsked() throws IOException {
    Xfs driver = Mockito.mock(Xfs.class);
    Mockito.when(driver.bioVersion()).thenReturn(Bio.VERSION);
    Mockito.when(driver.probe(Mockito.any(), Mockito.any())).thenReturn(Evidence.CERTAIN);
    Mockito.when(driver.mount(Mockito.any(), Mockito.any(), Mockito.any()))
        .thenThrow(new IOException("mounted"));
    assertThatThrownBy(MintImage.on(new MemoryDisk(4096)).drivers(driver)::open)
        .hasMessageContaining("mounted");
  }

  @Test
  void whatLooksLikeAnotherFormatIsOnlyRead() throws IOException {
    MemoryDisk other = new MemoryDisk(1 << 20);
    MintImage.on(other).type("minix2").format();
    image().type("snapshot").size(1 << 20).format();
    try (FileChannel file = FileChannel.open(path(), StandardOpenOption.WRITE)) {
      file.write(ByteBuffer.wrap(other.toByteArray(), 0, 1 << 19));
    }
    try (MintFileSystem fs = image().driver("snapshot").open()) {
      assertThat(fs.type()).isEqualTo("Snapshot");
      assertThat(fs.readOnlyReason().orElseThrow()).contains("look like minix", "allowDamaged");
    }
    try (MintFileSystem fs = image().driver("snapshot").allowDamaged(true).open()) {
      assertThat(fs.isReadOnly()).isFalse();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anOffsetInsideAnotherVolumeIsNeverRepairedAndWrittenOnlyOnRequest(boolean inPartition)
      throws IOException {
    try (ImageFile file = ImageFile.at(path()).create(4 << 20)) {
      if (inPartition) {
        PartitionPlan.of(PartitionTable.Scheme.MBR).addRest("fat").writeTo(file);
      }
    }
    image().partition(inPartition ? 1 : 0).type("fat").format();
    image().offset(2 << 20).type("snapshot").force(true).format();
    byte[] before = Files.readAllBytes(path());
    MintImage inner = mending(100_000).offset(2 << 20);

    try (MintFileSystem fs = inner.open()) {
      assertThat(fs.readOnlyReason().orElseThrow()).contains("a part of a volume of FAT");
    }
    assertThat(inner.inspect().volumes().get(0).problem().orElseThrow()).contains("FAT");
    assertThat(inner.check()).extracting(Fault::severity).containsExactly(BLOCKS_REPAIR);
    assertThat(inner.allowDamaged(true).allowLoss(true).repair(done -> {}).refusal().orElseThrow())
        .contains("a part of a volume of FAT")
        .doesNotContain("allowDamaged");
    assertThat(Arrays.mismatch(Files.readAllBytes(path()), before)).isEqualTo(-1);
    try (MintFileSystem fs = inner.open()) {
      assertThat(Files.createFile(fs.getPath("f"))).exists();
    }
  }

  @Test
  void anOffsetBehindAnotherVolumeIsWrittenAndRepaired() throws IOException {
    Files.write(path(), new byte[2 << 20]);
    try (ImageFile file = ImageFile.at(path()).open()) {
      MintImage.on(file).type("fat").size(1 << 20).format();
    }
    image().offset(1 << 20).type("snapshot").format();
    MintImage second = mending(100_000).offset(1 << 20);
    try (MintFileSystem fs = second.open()) {
      assertThat(Files.createFile(fs.getPath("f"))).exists();
    }
    assertThat(second.repair()).singleElement().matches(Fault::repaired);
  }

  @Test
  void theNameChoosesAmongPartitions() throws IOException {
    try (ImageFile file = ImageFile.at(path()).create(8 << 20)) {
      ByteBuffer table =
          ByteBuffer.allocate(512).order(ByteOrder.LITTLE_ENDIAN).putShort(510, (short) 0xAA55);
      for (int i = 0; i < 3; i++) {
        table
            .put(450 + 16 * i, (byte) 0x83)
            .putInt(454 + 16 * i, 2048 + 4096 * i)
            .putInt(458 + 16 * i, 4096);
      }
      file.write(0, table);
    }
    image().partition(1).type("fat").format();
    image().partition(2).type("minix2").format();
    image().partition(3).type("snapshot").create().close();
    try (FileSystem fs = FileSystems.newFileSystem(path(), Map.of("driver", "minix"))) {
      assertThat(((MintFileSystem) fs).partition()).isEqualTo(2);
    }
    assertThatThrownBy(image().driver("snapshot")::open).hasMessageContaining("choose a partition");
    try (MintFileSystem fs = image().driver("snapshot").partition(3).open()) {
      assertThat(fs.isReadOnly()).isFalse();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"fat", "minix"})
  void aNamedDriverRefusesWhatIsNotItsOwn(String driver) {
    for (int size : new int[] {512, 1024, 2048, 64 << 10}) {
      for (int seed = 0; seed < 10; seed++) {
        byte[] bytes = new byte[size];
        if (seed > 0) {
          new Random(seed).nextBytes(bytes);
        }
        assertThatThrownBy(MintImage.on(MemoryDisk.of(bytes)).driver(driver)::open)
            .isInstanceOf(IOException.class);
      }
    }
  }

  @Test
  void onlyADriverThatAsksSeesThePartialSector() throws IOException {
    List<Long> sizes = new ArrayList<>();
    class Measuring extends SnapshotXfs {
      @Override
      public Evidence probe(Bio bio, Di di) {
        return Evidence.STRONG;
      }

      @Override
      public Volume mount(Bio bio, Di di, Options options) throws IOException {
        sizes.add(di.sizeInBytes());
        return super.mount(bio, di, options);
      }
    }
    Xfs whole =
        new Measuring() {
          @Override
          public boolean usesPartialSector() {
            return false;
          }
        };
    image().type("snapshot").size(256_256).create().close();
    assertThat(path()).hasSize(256_256);
    image().drivers(new Measuring()).open().close();
    image().drivers(whole, new SnapshotXfs()).open().close();
    assertThat(sizes).containsExactly(256_512L, 256_000L);
    image().type("snapshot").force(true).format();
    assertThat(path()).hasSize(256_256);
    assertThatThrownBy(image().type("fat").size(256_256).force(true)::format)
        .hasMessageContaining("multiple of 512");
  }

  @Test
  void thePartialSectorGrowsOnlyForBytesThatAreNotZero() throws IOException {
    byte[] bytes = new byte[512 + 128];
    Arrays.fill(bytes, (byte) 7);
    Files.write(path(), bytes);
    try (ImageFile file = ImageFile.at(path()).partialSector(true).open()) {
      ByteBuffer both = ByteBuffer.wrap(new byte[1024]).put(1000, (byte) 1);
      file.read(0, both);
      assertThat(both.array()).isEqualTo(Arrays.copyOf(bytes, 1024));
      file.write(0, both.clear().put(639, (byte) 8));
      assertThat(Files.readAllBytes(path())).hasSize(640).endsWith(7, 8);
      file.write(1, both.put(1023, (byte) 9).position(512));
      file.read(0, both.clear().put(1023, (byte) 0));
      assertThat(Files.readAllBytes(path())).isEqualTo(both.array()).endsWith(0, 9);
    }
  }

  @Test
  void blocksOf64KibAreReadAndWritten() throws IOException {
    MemoryDisk disk = new MemoryDisk(1 << 20);
    DiskController controller = new DiskController();
    try (BlockCache bio = BlockCache.builder(controller).build()) {
      Di di = bio.getDi(controller.attach(disk).drive(0));
      Blocks blocks = new Blocks(bio, di, 0, 64 << 10);
      blocks.writeBytes((128 << 10) - 1, ByteBuffer.wrap(new byte[] {1, 2}), 1);
      assertThat(blocks.read(1).data().get(65_535)).isOne();
      bio.freeDi(di);
    }
    assertThat(Arrays.copyOfRange(disk.toByteArray(), 131_070, 131_074))
        .containsExactly(0, 1, 2, 0);
  }

  private Path path() {
    return temp.resolve("disk.img");
  }

  private MintImage image() {
    return imageWith(new SnapshotXfs());
  }

  private MintImage mending(int position) {
    return imageWith(new Mender(position)).driver("snapshot");
  }

  private MintImage imageWith(Xfs plugIn) {
    List<Xfs> drivers = new ArrayList<>(MintImage.installedDrivers(getClass().getClassLoader()));
    drivers.add(plugIn);
    return MintImage.at(path()).drivers(drivers.toArray(new Xfs[0]));
  }
}
