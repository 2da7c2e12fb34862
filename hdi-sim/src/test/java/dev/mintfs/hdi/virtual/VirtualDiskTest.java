package dev.mintfs.hdi.virtual;

import static dev.mintfs.hdi.Samples.MIB;
import static dev.mintfs.hdi.Samples.assertFails;
import static dev.mintfs.hdi.Samples.contents;
import static dev.mintfs.hdi.Samples.noise;
import static dev.mintfs.hdi.virtual.QemuImages.qemuImg;
import static dev.mintfs.hdi.virtual.QemuImages.qemuIo;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.hdi.Container;
import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ImageFile;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.xhdi.XhdiError;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** qemu-img is the judge of what a qcow2 or VHD file holds. */
class VirtualDiskTest {
  private static final long L2_OFFSET = 0xFFFF_FE00L;

  @TempDir Path directory;

  /** Noise, text that compresses, a long hole, and a last sector that ends no cluster. */
  private static byte[] disk() {
    byte[] disk = Arrays.copyOf(noise(150_000, 1), 4 * MIB + 512);
    for (int at = 150_000; at < 400_000; at++) {
      disk[at] = (byte) (at / 100);
    }
    disk[disk.length - 1] = 7;
    return disk;
  }

  private Path convert(String format) throws IOException {
    return QemuImages.convert(disk(), format, directory);
  }

  private static byte[] read(Path file) throws IOException {
    try (Disk image = ImageFile.at(file).open()) {
      return contents(image);
    }
  }

  private static void change(Path file, Consumer<ByteBuffer> change) throws IOException {
    byte[] bytes = Files.readAllBytes(file);
    change.accept(ByteBuffer.wrap(bytes));
    Files.write(file, bytes);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "qcow2",
        "qcow2 -c -o compat=0.10",
        "qcow2 -c -o cluster_size=512",
        "qcow2 -c -o cluster_size=2M",
        "qcow2 -c -o extended_l2=on,compression_type=zstd",
        "qcow2 -o extended_l2=on,cluster_size=16K",
        "qcow2 -o preallocation=metadata,lazy_refcounts=on,refcount_bits=1",
        "vpc"
      })
  void readsWhatQemuReadsAfterWritesZerosAndASnapshot(String format) throws IOException {
    Path file = convert(format);
    qemuIo(file, "write -P 1 1000 3000; write -P 2 3000k 5k");
    if (format.startsWith("qcow2") && !format.contains("refcount_bits")) {
      qemuImg("snapshot -c before", file);
    }
    qemuIo(file, "write -z 64k 64k; write -z -u 192k 64k; write -z 2k 4k; write -P 3 3002k 1k");
    Path expected = directory.resolve("expected");
    qemuImg("convert -O raw", file, expected);
    byte[] before = Files.readAllBytes(file);
    try (ImageFile image = ImageFile.at(file).open()) {
      assertThat(Arrays.mismatch(contents(image), Files.readAllBytes(expected))).isEqualTo(-1);
      assertThat(image.description()).isEqualTo(format.equals("vpc") ? "VHD" : "qcow2");
      assertThat(image.readOnlyReason().orElseThrow()).contains("make a raw one");
      assertFails(XhdiError.WRITE_PROTECTED, () -> image.write(0, ByteBuffer.allocate(512)));
      ByteBuffer direct = ByteBuffer.allocateDirect(MIB).put(0, noise(MIB, 2));
      image.read(1, direct);
      assertThat(direct.flip().mismatch(ByteBuffer.wrap(contents(image, 1, 2048)))).isEqualTo(-1);
    }
    assertThat(Arrays.mismatch(Files.readAllBytes(file), before)).isEqualTo(-1);
  }

  @ParameterizedTest
  @CsvSource({"qcow2, QCOW2", "vpc, VHD"})
  void aHugeDiskIsReadInPlaceAndCopiedWithoutItsHoles(String format, Container container)
      throws IOException {
    Path file = directory.resolve("huge");
    qemuImg("create -f " + format, file, "2000G");
    qemuIo(file, "write -P 5 1G 1k; write -P 6 1999G 1k");
    Path copy = directory.resolve("copy");
    try (ImageFile image = ImageFile.at(file).unpackLimit(0).open()) {
      assertThat(image.skipHole(1L << 22)).isEqualTo(1999L << 21);
      assertThat(contents(image, 1999L << 21, 2)).containsOnly(6);
      ImageFile.at(copy).container(container).createFrom(image);
    }
    assertThat(Files.size(copy)).isLessThan(10 * MIB);
    assertThat(qemuImg("info", copy)).contains("file format: " + format);
    try (ImageFile image = ImageFile.at(copy).open()) {
      assertThat(contents(image, 1L << 21, 2)).containsOnly(5);
    }
    qemuIo(copy, "read -P 5 1G 1k; read -P 6 1999G 1k; read -P 0 1000G 1k");
  }

  @ParameterizedTest
  @CsvSource({"QCOW2, 1", "QCOW2, 8193", "VHD, 1", "VHD, 8193", "VHD, 65537"})
  void qemuFindsTheSameDiskOfTheSameSizeInWhatIsWritten(Container container, int sectors)
      throws IOException {
    MemoryDisk disk = new MemoryDisk(sectors * 512L);
    disk.write(0, ByteBuffer.wrap(disk(), 0, Math.min(sectors, 8193) * 512));
    Path raw = directory.resolve("raw");
    Path file = directory.resolve("file");
    Path again = directory.resolve("again");
    ImageFile.at(raw).createFrom(disk);
    ImageFile.at(file).container(container).createFrom(disk);
    ImageFile.at(again).container(container).createFrom(disk);
    assertThat(Files.mismatch(file, again)).isEqualTo(-1);
    assertThat(qemuImg("compare -f raw", raw, file)).isEqualTo("Images are identical.\n");
    if (container == Container.QCOW2) {
      assertThat(qemuImg("check", file)).startsWith("No errors");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "qcow2 -u -F raw -b base.img | a backing file (base.img)",
        "qcow2 --object secret,id=s,data=x -o encrypt.format=aes,encrypt.key-secret=s | encryption",
        "qcow2 -o data_file=DIR/data | an external data file",
        "qcow | version 1"
      })
  void whatIsNotReadIsNamed(String format, String name) throws IOException {
    Path file = directory.resolve("file");
    qemuImg("create -f " + format.replace("DIR", directory.toString()), file, "1M");
    assertThatThrownBy(() -> read(file)).hasMessageContaining(name + " is not read");
  }

  @Test
  void onlyTheDirtyBitOfTheIncompatibleOnesIsIgnored() throws IOException {
    Path file = convert("qcow2");
    change(file, bytes -> bytes.putLong(72, 1));
    assertThat(Arrays.mismatch(read(file), disk())).isEqualTo(-1);
    change(file, bytes -> bytes.putLong(72, 2));
    assertThatThrownBy(() -> read(file)).hasMessageContaining("marked it as corrupt");
    change(file, bytes -> bytes.putLong(72, 1 << 9));
    assertThatThrownBy(() -> read(file)).hasMessageContaining("incompatible feature 9");
    change(file, bytes -> bytes.putLong(72, 0).putLong(24, 1L << 52).putInt(36, 1 << 23));
    assertThatThrownBy(() -> read(file)).hasMessageContaining("limit of 32 MiB");
  }

  @Test
  void aDifferencingVhdNamesItsParent() throws IOException {
    Path file = convert("vpc");
    byte[] parent = "base.vhd".getBytes(UTF_16BE);
    int sum = "base.vhd".chars().sum();
    change(file, bytes -> bytes.putInt(60, 4).putInt(64, bytes.getInt(64) - 1));
    change(file, bytes -> bytes.put(576, parent).putInt(548, bytes.getInt(548) - sum));
    assertThatThrownBy(() -> read(file)).hasMessageContainingAll("differencing", "(base.vhd)");
  }

  @Test
  void eitherFooterOfAVhdIsEnough() throws IOException {
    Path file = convert("vpc -o force_size=on");
    byte[] whole = Files.readAllBytes(file);
    change(file, bytes -> bytes.put(50, (byte) 1));
    assertThat(Arrays.mismatch(read(file), disk())).isEqualTo(-1);
    Files.write(file, Arrays.copyOf(whole, whole.length - 512));
    assertThat(Arrays.mismatch(read(file), disk())).isEqualTo(-1);
    change(file, bytes -> bytes.put(50, (byte) 1));
    assertThatThrownBy(() -> read(file)).hasMessageContaining("neither copy of its footer");
  }

  @Test
  void dataThatAVhdCountsAsUnusedIsAReadError() throws IOException {
    Path file = convert("vpc");
    change(file, bytes -> bytes.put(bytes.getInt(1536) * 512, (byte) 0xBF));
    try (Disk image = ImageFile.at(file).open()) {
      assertFails(XhdiError.READ_ERROR, () -> contents(image, 1, 1));
      assertThat(contents(image, 2, 8)).isEqualTo(Arrays.copyOfRange(disk(), 1024, 5120));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"qcow2 -o compat=0.10,cluster_size=4K", "vpc -o force_size=on"})
  void noWrongBitInAnEntryGivesOtherData(String format) throws IOException {
    byte[] disk = Arrays.copyOf(noise(40_000, 1), 2 * MIB + 512);
    disk[2 * MIB] = 1;
    Path file = QemuImages.convert(disk, format, directory);
    ByteBuffer whole = ByteBuffer.wrap(Files.readAllBytes(file));
    int[] words = {1536};
    if (format.startsWith("qcow2")) {
      int l1 = (int) whole.getLong(40);
      int l2 = (int) (whole.getLong(l1) & L2_OFFSET);
      words = new int[] {l1 + 4, l2, l2 + 4};
    }
    for (int at : words) {
      // The highest bit of an entry only says that it is not shared.
      for (int bit = 0; bit < 31; bit++) {
        ByteBuffer flip = ByteBuffer.allocate(4).putInt(0, whole.getInt(at) ^ (1 << bit));
        try (SeekableByteChannel channel = Files.newByteChannel(file, WRITE)) {
          channel.position(at).write(flip);
          try (Disk image = ImageFile.at(file).readOnly(true).open()) {
            assertFails(XhdiError.READ_ERROR, () -> contents(image, 0, 1));
          }
          channel.position(at).write(whole.slice(at, 4));
        }
      }
    }
  }
}
