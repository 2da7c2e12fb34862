package dev.mintfs.hdi.container;

import static dev.mintfs.hdi.Samples.assertFails;
import static dev.mintfs.hdi.Samples.contents;
import static dev.mintfs.hdi.Samples.noise;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.hdi.ForeignFormats;
import dev.mintfs.hdi.ImageFile;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.OtherProcess;
import dev.mintfs.hdi.Packing;
import dev.mintfs.hdi.host.ByteStore;
import dev.mintfs.hdi.host.OpenImages;
import dev.mintfs.hdi.host.ScratchSpace;
import dev.mintfs.testing.Tool;
import dev.mintfs.xhdi.XhdiError;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PackedImageTest {
  @TempDir Path directory;
  private byte[] data = Arrays.copyOf(noise(100_000, 1), 360 << 10);

  private Path pack(String tool, String option) throws IOException {
    Path raw = Files.write(directory.resolve("disk"), data);
    Path packed = directory.resolve("packed");
    String command = tool + " " + option + " <\"$0\" >\"$1\"";
    Tool.named(tool);
    Tool.named("sh").run("-c", command, raw, packed).orFail();
    return packed;
  }

  private Path zip(Map<String, byte[]> members) throws IOException {
    Path archive = directory.resolve("archive");
    try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(archive), ISO_8859_1)) {
      for (String name : members.keySet().stream().sorted().toList()) {
        out.putNextEntry(new ZipEntry(name));
        out.write(members.get(name));
      }
    }
    return archive;
  }

  @ParameterizedTest
  @CsvSource({
    "gzip, -9, GZIP",
    "xz, -1, XZ",
    "xz, --block-size=50000, XZ",
    "bzip2, -1, BZIP2",
    "zstd, --long, ZSTD",
    "pzstd, -q, ZSTD"
  })
  void opensReadOnlyByContentAlsoWhenConcatenated(String tool, String option, Packing packing)
      throws IOException {
    Path file = pack(tool, option);
    Files.write(file, Files.readAllBytes(file), StandardOpenOption.APPEND);
    try (ImageFile image = ImageFile.at(file).open()) {
      assertThat(image.packing()).isEqualTo(packing);
      assertThat(image.readOnlyReason()).isPresent();
      assertThat(image.sectors()).isEqualTo(1440);
      assertThat(contents(image, 720, 720)).isEqualTo(data);
      assertFails(XhdiError.WRITE_PROTECTED, () -> image.write(0, ByteBuffer.allocate(512)));
      ImageFile.at(file).open().close();
    }
  }

  @ParameterizedTest
  @CsvSource({"gzip, gzip", "xz, xz", "bzip2, bzip2", "zstd, Zstandard"})
  void theLimitAndDamageAreNamed(String tool, String name) throws IOException {
    Path file = pack(tool, "-1");
    ImageFile.at(file).unpackLimit(data.length).open().close();
    assertThatThrownBy(() -> ImageFile.at(file).unpackLimit(data.length - 1).open())
        .hasMessageContaining("more than the limit of 360 KiB");
    byte[] bytes = Files.readAllBytes(file);
    bytes[5000] ^= 1;
    for (int length : new int[] {bytes.length, bytes.length / 2}) {
      Files.write(file, Arrays.copyOf(bytes, length));
      assertThatThrownBy(() -> ImageFile.at(file).open())
          .hasMessageStartingWith("cannot unpack the " + name + " file: ");
    }
  }

  @Test
  void theLargestXzPresetOpensInASmallHeap() throws IOException {
    assertThat(OtherProcess.tryToOpen(pack("xz", "-9"))).isEqualTo("opened");
  }

  @Test
  void anXzDictionaryIsCutDownUnlessTheDataNeedsIt() throws IOException {
    try (ByteStore file = OpenImages.open(pack("xz", "-1"), false, 0);
        ByteStore unpacked = new XzFile(file, 128 << 10).unpackTo(new ScratchSpace(1 << 20))) {
      assertThat(unpacked.head(data.length).array()).isEqualTo(data);
    }
    System.arraycopy(data, 0, data, 250_000, 100_000);
    try (ByteStore file = OpenImages.open(pack("xz", "-1"), false, 0)) {
      assertThatThrownBy(() -> new XzFile(file, 128 << 10).unpackTo(new ScratchSpace(1 << 20)))
          .hasMessageContaining("dictionary of 384 KiB")
          .hasMessageContaining("-Xmx");
    }
  }

  @Test
  void findsTheMsaAmongAZipsOtherFiles() throws IOException {
    ImageFile.at(directory.resolve("a.msa")).createFrom(MemoryDisk.of(data));
    byte[] msa = Files.readAllBytes(directory.resolve("a.msa"));
    Path archive =
        zip(
            Map.of(
                "A.TXT",
                new byte[512],
                "DÉMO/",
                new byte[0],
                "DÉMO/A.MSA",
                msa,
                "__MACOSX/._A.MSA",
                new byte[9],
                "z.png",
                new byte[7]));
    try (ImageFile image = ImageFile.at(archive).open()) {
      assertThat(image.description()).isEqualTo("MSA in zip");
      assertThat(contents(image)).isEqualTo(data);
    }
  }

  @Test
  void aZipWithSeveralImagesOrNoneSaysSo() throws IOException {
    Path two = zip(Map.of("a.st", data, "b.st", data));
    assertThatThrownBy(() -> ImageFile.at(two).open())
        .hasMessageContaining("2 images (a.st, b.st)");
    Path none = zip(Map.of("a.txt", new byte[3], "b.txt", new byte[4]));
    assertThatThrownBy(() -> ImageFile.at(none).open()).hasMessageContaining("no disk image");
  }

  @Test
  void aZipOfTooManyFilesIsRefusedAndAPlainImageIsPreferred() throws IOException {
    Map<String, byte[]> members = new HashMap<>(Map.of("a.st", data, "a.stx", new byte[9]));
    while (members.size() < 1000) {
      members.put("note" + members.size(), new byte[0]);
    }
    assertThat(unpack(Files.readAllBytes(zip(members)))).isEqualTo(data);
    members.put("one more", new byte[0]);
    Path many = zip(members);
    assertThatThrownBy(() -> ImageFile.at(many).open()).hasMessageContaining("than 1000 files");
    members.clear();
    while (members.size() < 40) {
      members.put("x".repeat(60_000) + members.size(), new byte[0]);
    }
    Path wordy = zip(members);
    assertThatThrownBy(() -> ImageFile.at(wordy).open()).hasMessageContaining("2 MiB");
  }

  @Test
  void aZstandardWindowAbove128MibIsRefused() throws IOException {
    Path file = pack("zstd", "-1");
    byte[] bytes = Files.readAllBytes(file);
    bytes[5] = (byte) ((28 - 10) << 3);
    assertThatThrownBy(() -> unpack(bytes)).hasMessageContaining("too much memory");
  }

  @Test
  void withoutUnpackingAnArchiveIsJustBytes() throws IOException {
    try (ImageFile image = ImageFile.at(zip(Map.of("a.st", data))).unpack(false).open()) {
      assertThat(ForeignFormats.identify(image)).hasValue("zip archive");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"gzip", "bzip2", "zstd"})
  void everyCutAndEveryWrongByteOfALaterMemberIsAnErrorOrHarmless(String tool) throws IOException {
    data = Arrays.copyOf(noise(20, 1), 1024);
    byte[] member = Files.readAllBytes(pack(tool, "-1"));
    byte[] both = ByteBuffer.allocate(2 * member.length).put(member).put(member).array();
    byte[] whole = unpack(both);
    assertThat(whole).hasSize(2048);
    if (!tool.equals("zstd")) {
      assertThat(unpack(Arrays.copyOf(both, both.length + 700))).isEqualTo(whole);
    }
    for (int at = member.length; at < both.length; at++) {
      assertWholeOrRefused(Arrays.copyOf(both, at + 1), whole);
      for (int value : new int[] {0, both[at] ^ 1, both[at] ^ 0x10}) {
        assertWholeOrRefused(ByteBuffer.wrap(both.clone()).put(at, (byte) value).array(), whole);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "zip -q - a.st",
        "zip -q -0 - a.st",
        "zip -q -1 -Z bzip2 x.zip a.st && cat x.zip",
        "cat a.st | zip -q - -",
        "zip -q -fz x.zip a.st && cat x.zip"
      })
  void aZipFromAPipeOpensAndNoCutOrWrongByteGivesAnotherImage(String command) throws IOException {
    Tool.named("zip");
    byte[] whole = Arrays.copyOf(noise(20, 1), 512);
    Files.write(directory.resolve("a.st"), whole);
    Tool.named("sh").run("-c", "cd \"$0\" && (" + command + ") | cat >out", directory).orFail();
    byte[] archive = Files.readAllBytes(directory.resolve("out"));
    assertThat(unpack(archive)).isEqualTo(whole);
    for (int at = 4; at < archive.length; at++) {
      byte[] cut = Arrays.copyOf(archive, at);
      assertThatThrownBy(() -> unpack(cut)).hasMessageStartingWith("cannot unpack the zip");
      byte[] flipped = archive.clone();
      flipped[at] ^= 1;
      assertWholeOrRefused(flipped, whole);
    }
  }

  private byte[] unpack(byte[] packed) throws IOException {
    try (ImageFile image = ImageFile.at(Files.write(directory.resolve("packed"), packed)).open()) {
      return contents(image);
    }
  }

  private void assertWholeOrRefused(byte[] packed, byte[] whole) {
    try {
      assertThat(unpack(packed)).isEqualTo(whole);
    } catch (IOException e) {
      assertThat(e.getMessage()).containsAnyOf("cannot unpack the", "more than the limit");
    }
  }
}
