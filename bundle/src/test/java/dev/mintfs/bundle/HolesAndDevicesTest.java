package dev.mintfs.bundle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.mintfs.nio.MintFileAttributes;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.nio.TreeCopy;
import dev.mintfs.testing.SnapshotXfs;
import dev.mintfs.testing.Tool;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HolesAndDevicesTest {
  @TempDir Path temp;

  /** Reading a tebibyte of zeros would outlast the test. */
  @ParameterizedTest
  @CsvSource({"minix3, 2000000000", "snapshot, 1000000000000"})
  @Timeout(60)
  void getKeepsHolesOfAnySize(String type, long size) throws IOException {
    long[] marks = {8192, 300 << 10, size / 2};
    try (MintFileSystem fs = volume(type)) {
      try (FileChannel file =
          FileChannel.open(fs.getPath("f"), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
        for (long mark : marks) {
          file.write(ByteBuffer.wrap(new byte[] {1, 2}), mark);
        }
        fs.setSize(file, size);
      }
      List<Long> starts = new ArrayList<>();
      fs.mapFile(
          fs.getPath("f"),
          8193,
          (position, length, offset) -> starts.add(position) && starts.size() < 3);
      assertThat(starts)
          .containsExactly(8193L, marks[1], marks[2] - marks[2] % fs.space().blockSize());
      new TreeCopy().get(List.of(fs.getPath("f")), temp);
    }
    try (FileChannel file = FileChannel.open(temp.resolve("f"))) {
      assertThat(file.size()).isEqualTo(size);
      for (long mark : marks) {
        ByteBuffer around = ByteBuffer.allocate(4);
        file.read(around, mark - 1);
        assertThat(around.array()).containsExactly(0, 1, 2, 0);
      }
    }
    assertThat(Long.parseLong(stat("%b", temp.resolve("f"))) * 512).isLessThan(64 << 10);
  }

  @Test
  void aFormatWithoutTimesGivesItsCopiesNone() throws IOException {
    try (MintFileSystem fs = volume("snapshot")) {
      new TreeCopy().get(List.of(Files.createFile(fs.getPath("f"))), temp);
    }
    assertThat(Files.getLastModifiedTime(temp.resolve("f")).toInstant()).isAfter(Instant.EPOCH);
  }

  @ParameterizedTest
  @CsvSource({"3, 65", "259, 0", "8, 256", "4095, 1048575"})
  void aDeviceOfTheHostKeepsItsNumbersOrIsSkipped(int major, int minor) throws IOException {
    Path device = temp.resolve("dev");
    assumeTrue(System.getProperty("user.name").equals("root"), "making a device needs root");
    Tool.named("mknod").run(device, "b", major, minor).orFail();
    try (MintFileSystem fs = volume("snapshot");
        MintFileSystem minix = volume("minix3")) {
      new TreeCopy().putInto(List.of(device), fs.getPath("/"));
      Stat stat = Files.readAttributes(fs.getPath("dev"), MintFileAttributes.class).stat();
      assertThat(List.of(stat.major(), stat.minor())).containsExactly(major, minor);
      assertThat(Files.getAttribute(fs.getPath("dev"), "unix:rdev"))
          .isEqualTo(Files.getAttribute(device, "unix:rdev"));
      new TreeCopy().putInto(List.of(device), minix.getPath("/"));
      assertThat(Files.exists(minix.getPath("dev"))).isEqualTo(major < 256 && minor < 256);
    }
  }

  @Test
  void smallNumbersKeepTheirSpellingAndLargeOnesNeedTheFeature() throws IOException {
    Stat.Builder device = Stat.builder(NodeType.CHARACTER_DEVICE);
    assertThat(device.device(300, 255).build().device()).isEqualTo((300 << 8) | 255);
    assertThatThrownBy(() -> device.device(4096, 0)).isInstanceOf(IllegalArgumentException.class);
    try (MintFileSystem minix = volume("minix3")) {
      assertThatThrownBy(
              () -> minix.createNode(minix.getPath("dev"), device.device(1, 256).build()))
          .hasMessageContaining("ends at 255");
    }
  }

  private static String stat(String format, Path file) throws IOException {
    return Tool.named("stat").run("-c", format, file).orFail().strip();
  }

  private static MintFileSystem volume(String type) throws IOException {
    MintImage image = MintImage.inMemory().type(type).size(1 << 20);
    return (type.equals("snapshot") ? image.drivers(new SnapshotXfs()) : image).create();
  }
}
