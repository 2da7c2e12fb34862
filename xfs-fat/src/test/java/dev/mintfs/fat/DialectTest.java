package dev.mintfs.fat;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The habits of other systems, on volumes of mkfs.fat that are given their boot sectors. */
class DialectTest {
  private static final String[] JAPANESE_FLOPPY = {"-a", "-S1024", "-s1", "-r192", "-M0xFE"};

  @TempDir Path directory;

  private Image floppy(int kib, String start, String code) throws IOException {
    Image image =
        Image.mkfs(directory, kib, kib == 1232 ? JAPANESE_FLOPPY : new String[] {"-a", "-F12"});
    image.write(0, HexFormat.of().parseHex(start));
    image.write(30, new byte[482]);
    image.write(30, HexFormat.of().parseHex(code));
    return image;
  }

  private Image x68000() throws IOException {
    return floppy(1232, "603c9058363849504c3330", "");
  }

  private static void expectVariant(Image image, String variant) throws IOException {
    image.use(fs -> assertThat(fs.details()).containsEntry("variant", variant));
  }

  @ParameterizedTest
  @CsvSource({
    "MSX, 720, ebfe904e4d5320322e3050, d0ed",
    "MSX, 360, ebfe90534f4e5920322e30, 1810564f4c5f4944",
    "X68000, 1232, 603c9058363849504c3330, ''",
    "X68000, 1440, 603c9058363849504c3330, ''",
    "PC-98, 1232, eb1c904e454320322e3030, 33c0"
  })
  void aJapaneseDiskIsNamedAndHasShiftJis(String variant, int kib, String start, String code)
      throws IOException {
    Image image = floppy(kib, start, code);
    byte[] boot = image.read(0, 512);
    image.setText(image.root(), "\u00C3\u00BD\u00C4     PCM ");

    image.create("表.TXT");

    expectVariant(image, variant);
    assertThat(image.list("/")).containsExactly("ﾃｽﾄ.PCM", "表.TXT");
    assertThat(image.slot("\u0095\\      TXT")).isPositive();
    assertThat(image.faultKinds()).isEmpty();
    assertThat(image.read(0, 512)).isEqualTo(boot);
  }

  @ParameterizedTest
  @CsvSource({"1234-ABCD, 00081800", "1234-ABCD, 0000c300", "0020-2053, 00000000"})
  void ourTosVolumeStaysOneWhateverItsSerialAndItsPartitionsStart(String serial, String start)
      throws IOException {
    Image image = Image.format(directory, "tos", 720 << 10, "serial", serial);
    image.create("ÄPFEL.TXT");
    image.write(28, HexFormat.of().parseHex(start));

    expectVariant(image, "TOS");
    assertThat(image.list("/")).containsExactly("ÄPFEL.TXT");
    assertThat(image.faultKinds()).isEmpty();
  }

  @Test
  void theUserCanNameTheDialect() throws IOException {
    Image image = Image.mkfs(directory, 720);
    image.setText(image.root(), "\u00C3\u00BD\u00C4     PCM ");

    assertThat(image.list("/", "dialect", "msx")).containsExactly("ﾃｽﾄ.PCM");
  }

  @Test
  void human68kKeepsTenMoreCharactersAndTheirCase() throws IOException {
    Image image = x68000();

    image.create("TwentyOne.x", "SameStart_1.doc", "SameStart_2.doc", "Eighteen_character/a");
    image.use(fs -> Files.move(fs.getPath("samestart_2.DOC"), fs.getPath("Short.c")));

    assertThat(image.text(image.root(), 22)).isEqualTo("TwentyOnx   e\0\0\0\0\0\0\0\0\0");
    assertThat(image.text(image.slot("Eighteen") + 12, 10)).isEqualTo("_character");
    assertThat(image.list("/"))
        .containsExactlyInAnyOrder(
            "TwentyOne.x", "SameStart_1.doc", "Short.c", "Eighteen_character");
    assertThat(image.get("Short.c")).asString().isEqualTo("SameStart_2.doc");
    assertThat(image.faultKinds()).isEmpty();
    assertThatIOException()
        .isThrownBy(() -> image.create("Nineteen_characters"))
        .withMessageContaining("18.3");
  }

  @Test
  void human68ksOwnParametersAreReadAndKept() throws IOException {
    Image image = x68000();
    image.put("OLD", Image.random(9000));
    byte[] usual = image.read(0, 512);
    ByteBuffer own = ByteBuffer.allocate(512).put("`\034Hudson soft 2.00".getBytes(ISO_8859_1));
    image.write(0, own.put(HexFormat.of().parseHex("04000102000100c004d0fe02")).array());

    image.put("NEW", Image.random(7000));

    expectVariant(image, "X68000");
    assertThat(image.get("OLD")).isEqualTo(Image.random(9000));
    assertThat(image.faultKinds()).isEmpty();
    assertThat(image.read(0, 512)).isEqualTo(own.array());
    image.write(0, usual);
    Host.mtools("mcopy", image.path, "::NEW", directory.resolve("copy"));
    assertThat(directory.resolve("copy")).hasBinaryContent(Image.random(7000));
  }

  @Test
  void human68ksHardDisksHaveABigEndianTable() throws IOException {
    Image image = new Image(directory.resolve("image"));
    image.setText(0, "`\044SHARP/KG    1.00");
    image.write(0x12, HexFormat.of().parseHex("04000102000102002000f710"));
    image.setLength(8 << 20);
    image.write(1024, HexFormat.of().parseHex("fff7ffff"));
    image.write(17 << 10, HexFormat.of().parseHex("fff7ffff"));

    image.put("FILE", Image.random(2500));

    assertThat(HexFormat.of().formatHex(image.read(1028, 6))).isEqualTo("00030004ffff");
    assertThat(image.get("FILE")).isEqualTo(Image.random(2500));
    assertThat(image.faultKinds()).isEmpty();
  }

  /** The bytes are those of Python's codecs. */
  @ParameterizedTest
  @CsvSource({"932, ①表, 8740955c", "949, 똠, 8c63", "950, €功, a3e1a55c", "874, €ก, 80a1"})
  void codePagesAreMicrosoftsAndASecondByteIsNoBackslash(String page, String name, String hex)
      throws IOException {
    Image image = Image.format(directory, "fat", 360 << 10, "codepage", page, "label", name);
    String stored = new String(HexFormat.of().parseHex(hex), ISO_8859_1);
    image.setText(image.root() + 32, "%-8sTXT ".formatted(stored));

    assertThat(image.text(image.root(), 11).stripTrailing()).isEqualTo(stored);
    assertThat(image.list("/", "codepage", page)).containsExactly(name + ".TXT");
    image.use(fs -> assertThat(fs.label()).isEqualTo(name), "codepage", page);
    assertThat(image.faultKinds()).isEmpty();
  }
}
