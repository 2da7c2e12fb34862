package dev.mintfs.cli.disk;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.cli.Mintfs;
import dev.mintfs.hdi.ImageFile;
import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

final class BootCommandTest {
  private static final String GUID = "12345678-9ABC-4DEF-8123-456789ABCDEF";

  /** Writes the letter in its second byte to QEMU's debug port. */
  private static final String SAY = "b0%02x e6e9";

  /** Ends QEMU through its exit port. */
  private static final String QUIT = "e6f4 f4";

  /** Moves itself to 0x600, and has the BIOS load and run the first partition's first sector. */
  private static final String CHAIN_LOADER =
      "31c0 8ed8 8ec0 fc be007c bf0006 b90001 f3a5 ea17060000"
          + SAY.formatted((int) 'M')
          + "66a1c607 66a33706 be2f06 b442 cd13 ea007c0000 1000 0100 007c 0000";

  @TempDir Path directory;
  private Mintfs mintfs;

  @BeforeEach
  void start() {
    mintfs = new Mintfs(directory);
  }

  @Test
  void qemuRunsAFloppysCode() throws IOException {
    mintfs.ok("format", "a.img", "--size", "1.44M", "--label", "KEPT");
    assertThat(mintfs.ok("boot", "a.img")).contains("none");
    byte[] before = read("a.img", 0, 512);
    mintfs.ok("boot", "a.img", pc(62, 'F'));

    assertThat(read("a.img", 3, 62)).isEqualTo(Arrays.copyOfRange(before, 3, 62));
    assertThat(mintfs.ok("info", "a.img")).containsPattern("Boot code: +yes, and would run");
    Tool.named("fsck.fat").run("-n", directory.resolve("a.img")).orFail();
    assertThat(qemu("floppy")).isEqualTo("F");
  }

  @Test
  void qemuRunsTheTablesCodeAndThenThatOfFat32() throws IOException {
    mintfs.ok("partition", "a.img", "-t", "mbr", "--size", "40M", "rest:fat32:boot");
    byte[] table = read("a.img", 440, 512);
    mintfs.ok("boot", "a.img", file(hex(CHAIN_LOADER)));
    assertThat(read("a.img", 440, 512)).isEqualTo(table);
    mintfs.ok("partition", "a.img", "-t", "mbr", "--force", "rest:fat32:boot:start=63s");
    mintfs.ok("format", "a.img", "-p", 1, "-t", "fat32");
    assertThat(mintfs.fails(1, "boot", "a.img", "-p", 1, pc(62, 'V'))).contains("does not fit");
    mintfs.ok("boot", "a.img", "-p", 1, pc(90, 'V'));

    assertThat(read("a.img", 69 * 512, 70 * 512)).isEqualTo(read("a.img", 63 * 512, 64 * 512));
    mintfs.ok("check", "a.img");
    assertThat(qemu("ide")).isEqualTo("MV");
  }

  @Test
  void exfatKeepsItsChecksumAndBackup() throws IOException {
    mintfs.ok("format", "a.img", "-t", "exfat", "--size", "4M");
    assertThat(mintfs.ok("boot", "a.img")).contains("none");
    assertThat(mintfs.fails(1, "boot", "a.img", pc(62, 'X'))).contains("exFAT", "EB 76");
    mintfs.ok("boot", "a.img", pc(120, 'E'));

    assertThat(read("a.img", 12 * 512, 24 * 512)).isEqualTo(read("a.img", 0, 12 * 512));
    Tool.named("fsck.exfat").run("-n", directory.resolve("a.img")).orFail();
    mintfs.ok("check", "a.img");
    assertThat(qemu("ide")).isEqualTo("E");
  }

  @ParameterizedTest
  @CsvSource({"minix3, 4K", "ext2, 1K", "ext2, 4K", "ext4, 1K", "ext4, 4K"})
  void bootBlockIsFilled(String type, String blockSize) throws IOException {
    mintfs.ok("format", "a.img", "-t", type, "--size", "16M", "--block-size", blockSize);
    byte[] block = Arrays.copyOf(hex(SAY.formatted((int) 'B') + QUIT), 1024);
    ByteBuffer.wrap(block).putShort(510, (short) 0x55AA).put(1023, (byte) 7);
    assertThat(mintfs.fails(1, "boot", "a.img", file(Arrays.copyOf(block, 1025)))).contains("fit");
    mintfs.ok("boot", "a.img", file(block));
    mintfs.ok("mkdir", "a.img", "d");
    mintfs.ok("boot", "a.img", "--extract", "out");

    assertThat(directory.resolve("out")).hasBinaryContent(block);
    assertThat(read("a.img", 0, 1024)).isEqualTo(block);
    mintfs.ok("check", "a.img");
    if (type.startsWith("ext")) {
      Tool.named("e2fsck").run("-fn", directory.resolve("a.img")).orFail();
    }
    assertThat(mintfs.fails(1, "boot", "a.img", "--disable")).contains("PC's");
  }

  @ParameterizedTest
  @ValueSource(strings = {"tos", "mint"})
  void atariVolumeIsMadeExecutableAndDisabled(String type) throws IOException {
    mintfs.ok("format", "a.img", "-t", type, "--size", "720K");
    byte[] parameters = read("a.img", 8, 30);
    mintfs.ok("boot", "a.img", atari(30, 510));
    mintfs.ok("mkdir", "a.img", "D");
    assertThat(wordSum()).isEqualTo(0x1234);
    assertThat(read("a.img", 8, 30)).isEqualTo(parameters);
    byte[] code = read("a.img", 0, 510);

    mintfs.ok("boot", "a.img", "--disable");
    assertThat(wordSum()).isNotEqualTo(0x1234);
    assertThat(read("a.img", 0, 510)).isEqualTo(code);
    assertThat(mintfs.ok("boot", "a.img")).contains("would not run");
    mintfs.ok("check", "a.img");
  }

  @Test
  void checksumNeverMakesAPcsSignature() throws IOException {
    mintfs.ok("format", "a.img", "-t", "tos", "--size", "720K");
    mintfs.ok("boot", "a.img", atari(30, 100));
    ByteBuffer sector = ByteBuffer.wrap(read("a.img", 0, 512));
    sector.putChar(200, (char) (sector.getChar(510) - 0x55AA));
    mintfs.ok("boot", "a.img", file(sector.array()));

    assertThat(wordSum()).isEqualTo(0x1234);
    assertThat(read("a.img", 510, 512)).isNotEqualTo(hex("55aa"));
  }

  @Test
  void rootSectorKeepsItsTableAndOutlivesIt() throws IOException {
    mintfs.ok("partition", "a.img", "-t", "ahdi", "--size", "8M", "5M:tos", "rest:minix");
    byte[] table = read("a.img", 450, 510);
    assertThat(mintfs.fails(1, "boot", "a.img", atari(30, 470))).contains("first 450 bytes");
    assertThat(mintfs.fails(1, "boot", "a.img", pc(62, 'X'))).contains("for a PC");
    mintfs.ok("boot", "a.img", atari(30, 440));
    assertThat(read("a.img", 450, 510)).isEqualTo(table);
    byte[] code = read("a.img", 0, 440);

    mintfs.ok("partition", "a.img", "-t", "ahdi", "--force", "--size", "9M");
    assertThat(wordSum()).isEqualTo(0x1234);
    mintfs.ok("boot", "a.img", "--disable");
    mintfs.ok("partition", "a.img", "-t", "ahdi", "--force", "2M", "rest");
    assertThat(wordSum()).isNotEqualTo(0x1234);
    assertThat(read("a.img", 0, 440)).isEqualTo(code);
    mintfs.ok("partition", "a.img", "-t", "mbr", "--force");
    assertThat(read("a.img", 0, 440)).containsOnly(0);
  }

  @Test
  void newTableKeepsASecondStageButNoVolumesBootSector() throws IOException {
    mintfs.ok("format", "a.img", "-t", "fat", "--size", "16M");
    mintfs.ok("boot", "a.img", pc(62, 'X'));
    mintfs.ok("partition", "a.img", "-t", "mbr", "--force");
    assertThat(read("a.img", 0, 440)).containsOnly(0);

    mintfs.ok("boot", "a.img", file(hex(CHAIN_LOADER)));
    patch(512, hex("0102"));
    mintfs.ok("partition", "a.img", "-t", "mbr", "--force", "4M", "rest");
    assertThat(read("a.img", 512, 514)).isEqualTo(hex("0102"));
    mintfs.ok("partition", "a.img", "-t", "gpt", "--force");
    mintfs.ok("partition", "a.img", "-t", "mbr", "--force");
    assertThat(read("a.img", 0, 440)).startsWith(hex(CHAIN_LOADER));
    assertThat(read("a.img", 512, 1024)).containsOnly(0);
  }

  @Test
  void refusalsChangeNothing() throws IOException {
    mintfs.ok("partition", "a.img", "-t", "mbr", "--size", "4M", "2M", "rest:minix");
    mintfs.ok("format", "a.img", "-p", 1, "-t", "fat");
    mintfs.ok("format", "a.img", "-p", 2, "-t", "minix3");
    mintfs.ok("boot", "a.img", "-p", 1, "--extract", "volume");
    mintfs.ok("boot", "a.img", "--extract", "table");
    byte[] before = read("a.img", 0, 4 << 20);

    assertThat(mintfs.fails(1, "boot", "a.img", atari(30, 500))).contains("first 440 bytes");
    assertThat(mintfs.fails(1, "boot", "a.img", "volume")).contains("-p N");
    assertThat(mintfs.fails(1, "boot", "a.img", "-p1", atari(30, 99))).contains("for an Atari");
    assertThat(mintfs.fails(1, "boot", "a.img", "-p1", file(hex(QUIT)))).contains("jump");
    assertThat(mintfs.fails(1, "boot", "a.img", "-p1", file(new byte[0]))).contains("empty");
    assertThat(mintfs.fails(1, "boot", "a.img", "a.img")).contains("does not fit");
    assertThat(mintfs.fails(1, "boot", "a.img", "--extract", "a.img")).contains("not overwritten");
    Files.writeString(directory.resolve("notes"), "mine");
    assertThat(mintfs.fails(1, "boot", "a.img", "--extract", "notes")).contains("not overwritten");
    try (ImageFile writer = ImageFile.at(directory.resolve("a.img")).open()) {
      assertThat(writer.isReadOnly()).isFalse();
      assertThat(mintfs.fails(1, "boot", "a.img", "table")).contains("in use");
    }
    Tool.named("gzip").run("-k1", directory.resolve("a.img")).orFail();
    assertThat(mintfs.fails(1, "boot", "a.img.gz", "table")).contains("read-only");
    assertThat(read("a.img", 0, 4 << 20)).isEqualTo(before);
  }

  @Test
  void codeThatWouldHideTheVolumeIsRefused() throws IOException {
    mintfs.ok("partition", "b.img", "-t", "mbr", "--size", "2M", "rest:start=2s");
    mintfs.ok("boot", "b.img", "--extract", "table");
    mintfs.ok("format", "a.img", "-t", "minix3", "--size", "2M");
    patch(1 << 19, hex("ff"));

    assertThat(mintfs.fails(1, "boot", "a.img", "table")).contains("no longer be recognised");
    assertThat(read("a.img", 0, 1024)).containsOnly(0);
  }

  @Test
  void damagedVolumeTakesCodeOnlyIfAllowed() throws IOException {
    Files.write(Files.createDirectory(directory.resolve("d")).resolve("F"), new byte[5000]);
    mintfs.ok("format", "a.img", "--size", "1.44M", "--from", "d");
    patch(512 + 6, new byte[3]);
    patch(10 * 512 + 6, new byte[3]);

    assertThat(mintfs.fails(1, "boot", "a.img", pc(62, 'X'))).contains("--allow-damaged");
    mintfs.ok("boot", "a.img", pc(62, 'X'), "--allow-damaged");
  }

  @Test
  void partitionsGetTheirStartNameAndGuid() throws IOException {
    mintfs.with("SOURCE_DATE_EPOCH", "1");
    String root = "4M:linux:start=10M:name=rööt:guid=" + GUID;
    for (String image : List.of("a.img", "b.img")) {
      mintfs.ok("partition", image, "-t", "gpt", "--size", "16M", "rest:start=40s:efi", root);
    }

    Path image = directory.resolve("a.img");
    assertThat(image).hasSameBinaryContentAs(directory.resolve("b.img"));
    assertThat(Tool.named("sgdisk").run("-v", "-i1", "-i2", image).orFail())
        .contains("No problems", "First sector: 40 ", "Last sector: 20479 ", "First sector: 20480 ")
        .contains("'rööt'", "unique GUID: " + GUID);
    assertThat(refusal(1, "gpt", "1M:start=33s")).contains("sector 34");
    assertThat(refusal(1, "mbr", "2M", "1M:start=1M")).contains("partition 2 cannot start");
    assertThat(refusal(1, "mbr", "2M:start=15M")).contains("do not fit");
    assertThat(refusal(2, "mbr", "1M:start=2048")).contains("unit");
    assertThat(refusal(2, "mbr", "1M:name=x")).contains("only a GPT");
    assertThat(refusal(2, "gpt", "1M:guid=" + GUID, "1M:guid=" + GUID)).contains("not unique");
  }

  private String refusal(int status, String table, String... partitions) {
    List<String> words = new ArrayList<>(List.of("partition", "c.img", "--size=16M", "-t", table));
    words.addAll(List.of(partitions));
    return mintfs.fails(status, words.toArray());
  }

  /** Returns what the code has said. */
  private String qemu(String drive) throws IOException {
    Path said = directory.resolve("said");
    Tool.named("qemu-system-x86_64");
    String options =
        "60 qemu-system-x86_64 -accel tcg -m 16 -nodefaults -display none -no-reboot"
            + " -boot reboot-timeout=0 -device isa-debug-exit,iobase=0xf4";
    List<Object> words = new ArrayList<>(List.of(options.split(" ")));
    words.addAll(List.of("-debugcon", "file:" + said, "-drive"));
    words.add("format=raw,if=" + drive + ",file=" + directory.resolve("a.img"));
    Tool.named("timeout").run(words.toArray());
    return Files.readString(said);
  }

  /** A whole sector whose parameters are all wrong. */
  private Path pc(int entry, char letter) throws IOException {
    ByteBuffer sector = ByteBuffer.allocate(512).put(hex("eb%02x90".formatted(entry - 2)));
    Arrays.fill(sector.array(), 3, entry, (byte) 0xEE);
    sector.put(entry, hex(SAY.formatted((int) letter) + QUIT)).put(510, hex("55aa"));
    return file(sector.array());
  }

  /** A branch, no-ops, and a return. */
  private Path atari(int entry, int end) throws IOException {
    ByteBuffer sector = ByteBuffer.allocate(512).putChar((char) (0x6000 + entry - 2));
    for (int at = entry; at < end; at += 2) {
      sector.putChar(at, (char) (at + 2 < end ? 0x4E71 : 0x4E75));
    }
    return file(sector.array());
  }

  private Path file(byte[] bytes) throws IOException {
    return Files.write(directory.resolve("code"), bytes);
  }

  private static byte[] hex(String digits) {
    return HexFormat.of().parseHex(digits.replace(" ", ""));
  }

  private int wordSum() throws IOException {
    return ByteBuffer.wrap(read("a.img", 0, 512)).asCharBuffer().chars().sum() & 0xFFFF;
  }

  private byte[] read(String image, int from, int to) throws IOException {
    try (InputStream in = Files.newInputStream(directory.resolve(image))) {
      in.skipNBytes(from);
      return in.readNBytes(to - from);
    }
  }

  private void patch(long position, byte[] bytes) throws IOException {
    try (RandomAccessFile image = new RandomAccessFile(directory.resolve("a.img").toFile(), "rw")) {
      image.seek(position);
      image.write(bytes);
    }
  }
}
