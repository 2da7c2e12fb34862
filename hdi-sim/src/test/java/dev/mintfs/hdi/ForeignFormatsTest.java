package dev.mintfs.hdi;

import static dev.mintfs.hdi.Samples.blankFile;
import static dev.mintfs.hdi.Samples.noise;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.hdi.PartitionTable.Scheme;
import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ForeignFormatsTest {
  @TempDir Path directory;

  @ParameterizedTest
  @CsvSource({
    "0, 5253590003, STX",
    "0, 434150530000000c, IPF",
    "0, 514649fb00000003, qcow2",
    "0, 636f6e6563746978, VHD image",
    "7680, 636f6e6563746978, VHD image",
    "0, 7668647866696c65, VHDX",
    "0, 7464003315, Teledisk",
    "0, 383642460c02, 86F",
    "26, 1020b0071400b0020000, D88",
    "0, 4b444d56, VMDK",
    "0, eb76904558464154202020, exFAT",
    "0, eb52904e54465320202020, NTFS"
  })
  void namesAFormatByItsSignature(int at, String signature, String name) throws IOException {
    ByteBuffer image = ByteBuffer.allocate(8192).put(at, HexFormat.of().parseHex(signature));
    assertThat(ForeignFormats.identify(MemoryDisk.of(image.array())).orElseThrow())
        .startsWith(name);
  }

  @ParameterizedTest
  @CsvSource({
    "mkswap, Linux swap area",
    "mkfs.bfs, BFS volume",
    "mkfs.ext4, ext2/ext3/ext4 volume"
  })
  void namesTheVolumeInAPartition(String formatter, String name) throws IOException {
    Path volume = blankFile(directory.resolve("volume"), 1 << 20);
    Tool.named(formatter).run(volume).orFail();
    MemoryDisk disk = new MemoryDisk(4 << 20);
    List<Partition> partitions =
        PartitionPlan.of(Scheme.GPT).add(512, "raw").addRest("linux").writeTo(disk).partitions();
    disk.write(partitions.get(1).start(), ByteBuffer.wrap(Files.readAllBytes(volume)));
    assertThat(ForeignFormats.identify(disk, partitions.get(1))).hasValue(name);
    assertThat(ForeignFormats.identify(disk, partitions.get(0))).isEmpty();
  }

  @Test
  void noiseAndEmptinessHaveNoName() throws IOException {
    assertThat(ForeignFormats.identify(MemoryDisk.of(noise(1 << 17, 1)))).isEmpty();
    assertThat(ForeignFormats.identify(new MemoryDisk(0))).isEmpty();
  }
}
