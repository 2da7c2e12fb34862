package dev.mintfs.bundle;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.hdi.PartitionTable.Scheme;
import dev.mintfs.nio.ImageInfo;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.nio.VolumeInfo;
import dev.mintfs.testing.Tool;
import dev.mintfs.xfs.Fault;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A volume on the whole disk whose first sector also has partition entries. */
class DeadVolumeTest {
  private static final int MIB = 1 << 20;

  @TempDir Path temp;
  private Path file;

  @BeforeEach
  void makeDisk() throws IOException {
    file = Files.write(temp.resolve("disk.img"), new byte[8 * MIB]);
  }

  private void format(String type, int size) throws IOException {
    Path volume = temp.resolve("volume");
    try (MintFileSystem fs = MintImage.at(volume).type(type).size(size).create()) {
      Files.writeString(fs.getPath("OLD"), "old");
    }
    overwrite(0, Files.readAllBytes(volume));
  }

  private void overwrite(int position, byte[] bytes) throws IOException {
    Files.write(file, ByteBuffer.wrap(Files.readAllBytes(file)).put(position, bytes).array());
  }

  private void partition(int start) throws IOException {
    Tool.named("sfdisk")
        .runWithInput("label: dos\n" + start + ",,da\n", "--no-tell-kernel", "-w", "never", file)
        .orFail();
  }

  private void assertWritable() throws IOException {
    try (MintFileSystem fs = MintImage.at(file).open()) {
      assertThat(fs.tableDamage()).isEmpty();
      assertThat(Files.writeString(fs.getPath("NEW"), "new")).hasContent("new");
    }
    assertThat(MintImage.at(file).inspect().scheme()).isEqualTo(Scheme.NONE);
  }

  private void assertLeftAlone(Scheme scheme) throws IOException {
    byte[] before = Files.readAllBytes(file);
    try (MintFileSystem fs = MintImage.at(file).open()) {
      assertThat(fs.readOnlyReason().orElseThrow()).contains("dead", "partition 1");
      assertThat(fs.getPath("OLD")).hasContent("old");
    }
    try (MintFileSystem fs = MintImage.at(file).readOnly(true).open()) {
      assertThat(fs.tableDamage().orElseThrow()).contains("dead");
    }
    assertThat(MintImage.at(file).allowLoss(true).repair())
        .extracting(Fault::kind)
        .containsExactly("stale-volume", "repair-refused");
    ImageInfo info = MintImage.at(file).inspect();
    assertThat(info.scheme()).isEqualTo(scheme);
    assertThat(info.volumes()).extracting(VolumeInfo::partition).containsExactly(0, 1);
    assertThat(info.volumes().get(0).problem().orElseThrow()).contains("dead");
    assertThat(Files.mismatch(file, Files.write(temp.resolve("before"), before))).isEqualTo(-1);
  }

  @ParameterizedTest
  @CsvSource({"fat, true", "fat, false", "minix3, true"})
  void aVolumeThatWasPartitionedOverIsNamedAndLeftAlone(String type, boolean filled)
      throws IOException {
    format(type, 8 * MIB);
    partition(2048);
    overwrite(MIB, filled ? Fixtures.random(MIB) : new byte[0]);
    assertLeftAlone(Scheme.MBR);
    MintImage.at(file).partition(1).type("fat").force(true).format();
    try (MintFileSystem fs = MintImage.at(file).open()) {
      assertThat(fs.partition()).isOne();
      assertThat(fs.isReadOnly()).isFalse();
    }
  }

  @Test
  void soIsOneBesideAnAtariTable() throws IOException {
    format("tos", 8 * MIB);
    overwrite(
        0x1C6,
        ByteBuffer.allocate(12).put("\1RAW".getBytes(US_ASCII)).putInt(2048).putInt(4096).array());
    assertLeftAlone(Scheme.AHDI);
  }

  @Test
  void aTableInABootBlockThatTheFormatterSparedIsStale() throws IOException {
    format("minix3", 8 * MIB);
    partition(2048);
    assertWritable();
  }

  @Test
  void aPartitionBehindTheVolumeIsInNoDanger() throws IOException {
    format("fat", 4 * MIB);
    partition(8192);
    overwrite(4 * MIB, Fixtures.random(MIB));
    assertWritable();
  }

  @Test
  void entriesThatFormattersWriteForTheVolumeItselfAreHarmless() throws IOException {
    Tool.named("mformat").run("-i", file, "-T", 16384, "-h", 2, "-s", 32, "::").orFail();
    assertWritable();
    Tool.named("mkfs.fat").run("--mbr=y", file).orFail();
    assertWritable();
  }

  @ParameterizedTest
  @CsvSource({
    "0, 16384, 4096, 64", // a hybrid: the volume itself, and a file in it
    "63, 16384, 0, 0", // the entry that it had on the disk that it was cut from
    "1936269421, 543649385, 0, 0", // text
    "2048, 64, 1936269421, 543649385"
  })
  void soAreHybridsAndBytesThatOnlyLookLikeEntries(int start, int size, int start2, int size2)
      throws IOException {
    format("fat", 8 * MIB);
    ByteBuffer entries = ByteBuffer.allocate(32).order(ByteOrder.LITTLE_ENDIAN);
    entries.putInt(4, 0x0E).putInt(8, start).putInt(12, size);
    entries.putInt(20, 0x6F).putInt(24, start2).putInt(28, size2);
    overwrite(0x1BE, entries.array());
    assertWritable();
  }
}
