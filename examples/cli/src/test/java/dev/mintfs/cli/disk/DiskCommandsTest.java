package dev.mintfs.cli.disk;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.cli.Mintfs;
import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

final class DiskCommandsTest {
  @TempDir Path directory;
  private Mintfs mintfs;
  private Path image;

  @BeforeEach
  void makeTree() throws IOException {
    mintfs = new Mintfs(directory);
    image = directory.resolve("d.st");
    Files.createDirectories(directory.resolve("tree/DIR"));
    Files.writeString(directory.resolve("tree/DIR/A.TXT"), "a".repeat(5000));
  }

  private void floppy() {
    mintfs.ok("format", "d.st", "--type", "tos", "--size", "720K", "--from", "tree");
  }

  @Test
  void formatOfAPartitionedImageSuggestsAPartitionBeforeForce() {
    mintfs.ok("partition", "p.img", "--table", "mbr", "--size", "8M", "2M", "rest");
    assertThat(mintfs.fails(1, "format", "p.img", "--type", "fat"))
        .contains(
            "partition table; choose one with -p N: 1 to 2, or use --force to erase them all");
  }

  @Test
  void aMisleadingNameOrASizeWithoutItsUnitIsRefused() {
    assertThat(mintfs.fails(2, "format", "a.img.gz", "-t", "fat", "--size", "720K"))
        .contains(".gz");
    assertThat(mintfs.fails(2, "partition", "p.img", "-t", "gpt", "--size", "8M", "2", "rest"))
        .contains("add a unit");
  }

  @Test
  void formatPassesItsKnobsToTheDrivers() throws IOException {
    mintfs.ok(
        "format",
        image,
        "-t",
        "FAT16",
        "--size",
        "32M",
        "--label",
        "DATA",
        "--serial",
        "1234-ABCD",
        "--cluster-size",
        "4K");
    assertThat(Tool.named("minfo").run("-i", image, "::").orFail())
        .contains("1234ABCD", "DATA", "cluster size: 8 sectors", "FAT16");
    mintfs.ok(
        "format",
        image,
        "--force",
        "-t",
        "minix2",
        "--size",
        "1M",
        "--name-length",
        "14",
        "-o",
        "inodes=64");
    assertThat(Tool.named("fsck.minix").run("-fs", image).orFail())
        .contains("64 inodes", "namelen=14");
  }

  @Test
  void extTakesItsOptionsAndInfoSaysWhyItIsReadOnly() throws IOException {
    String uuid = "01234567-89ab-cdef-0123-456789abcdef";
    String options =
        "--block-size 2K --inode-size 512 --reserved 25 --features inline_data --uuid ";
    mintfs.ok((Object[]) ("format d.st -t ext4 --size 8M " + options + uuid).split(" "));
    assertThat(Tool.named("dumpe2fs").run("-h", image).orFail().replaceAll("[ \t]+", " "))
        .contains(uuid, "inline_data", "Block size: 2048", "Inode size: 512", "count: 1024");
    assertThat(mintfs.ok("info", image)).contains("ext4", uuid).doesNotContain("Read only");

    Tool.named("tune2fs").run("-O", "quota", image).orFail();
    assertThat(mintfs.ok("info", image)).containsPattern("Read only: .* feature quota");
    assertThat(mintfs.fails(1, "mkdir", image, "new")).contains("feature quota");

    mintfs.ok("partition", "parts", "--table", "mbr", "--size", "4M", "rest:ext4");
    assertThat(mintfs.ok("info", "parts")).contains("id 0x83");
  }

  @ParameterizedTest
  @ValueSource(strings = {"fat", "exfat", "tos", "minix3", "mint", "ext4"})
  void sourceDateEpochGivesTheSameBytes(String type) throws IOException {
    mintfs.with("SOURCE_DATE_EPOCH", "1000000000");
    for (String name : List.of("one", "two")) {
      mintfs.ok("partition", name, "--table", "gpt", "--size", "4M");
      mintfs.ok("format", name, "-p", 1, "--type", type, "--from", "tree");
      mintfs.ok("put", name, "tree", "COPY");
      Files.setLastModifiedTime(directory.resolve("tree/DIR/A.TXT"), FileTime.fromMillis(1L << 41));
    }
    assertThat(Files.mismatch(directory.resolve("one"), directory.resolve("two"))).isEqualTo(-1);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "format d.st --type fat",
        "format d.st --type fat --size 1M",
        "partition d.st --table mbr",
        "partition d.st --table mbr --size 8M",
        "convert d.st d.st --swap"
      })
  void nothingIsOverwrittenWithoutForce(String line) throws IOException {
    floppy();
    byte[] before = Files.readAllBytes(image);
    assertThat(mintfs.fails(1, (Object[]) line.split(" "))).contains("d.st", "--force");
    assertThat(image).hasBinaryContent(before);
    mintfs.ok((Object[]) (line + " --force").split(" "));
    assertThat(Files.readAllBytes(image)).isNotEqualTo(before);
  }

  @Test
  void anExfatPartitionHasItsTypeAndIsAlignedOnTheDisk() throws IOException {
    mintfs.ok("partition", image, "--table", "mbr", "--size", "1G", "rest:exfat");
    mintfs.ok("format", image, "-p", 1, "--type", "exfat", "--from", "tree");
    assertThat(Tool.named("sfdisk").run("-d", image).orFail()).contains("2048,", "type=7");
    assertThat(mintfs.ok("ls", image)).isEqualTo("DIR\n");
    assertThat(mintfs.ok("info", image, "--json", "-p1")).contains("\"heapOffset\": " + (3 << 20));
  }

  @Test
  void partitionsThatDoNotFitKeepTheOldImage() {
    floppy();
    assertThat(mintfs.fails(1, "partition", image, "-t", "mbr", "--size", "1M", "2M", "--force"))
        .contains("do not fit");
    assertThat(mintfs.ok("ls", image)).isEqualTo("DIR\n");
  }

  @ParameterizedTest
  @CsvSource({"ahdi, atari", "mbr, msdos", "gpt, gpt"})
  void partedReadsTheTable(String table, String partedName) throws IOException {
    mintfs.ok("partition", image, "--table", table, "--size", "32M", "8M:boot", "rest:minix");
    mintfs.ok("format", image, "-p", 1, "--type", "fat");
    mintfs.ok("format", image, "-p", 2, "--type", "minix3", "--from", "tree");
    assertThat(Tool.named("parted").run("-ms", image, "unit", "B", "print").orFail())
        .contains(":" + partedName + ":", ":8388608B:", "\n2:");
    assertThat(mintfs.fails(1, "ls", image)).contains("-p N", "1 (fat", "2 (minix");
    assertThat(mintfs.ok("ls", image, "-p2")).isEqualTo("DIR\n");
    assertThat(mintfs.ok("info", image, "--json", "-p2"))
        .contains("\"partition\": 2", "Minix")
        .doesNotContain("FAT");
  }

  @Test
  void hatariUnpacksOurMsaAndWeUnpackItsOwn() throws IOException {
    floppy();
    mintfs.ok("convert", "d.st", "ours.msa");
    // hmsa exits with 255 after it has done its work.
    Tool.named("hmsa").run(directory.resolve("ours.msa"));
    Tool.named("hmsa").run(image);
    mintfs.ok("convert", "d.msa", "theirs.st");
    assertThat(directory.resolve("ours.st")).hasSameBinaryContentAs(image);
    assertThat(directory.resolve("theirs.st")).hasSameBinaryContentAs(image);
  }

  @Test
  void swapDoesWhatDdDoesInBothDirections() throws IOException {
    floppy();
    Tool.named("dd").run("if=" + image, "of=" + directory.resolve("dd"), "conv=swab").orFail();
    mintfs.ok("convert", "--swap", "d.st", "swapped");
    mintfs.ok("convert", "--swap", "swapped", "back");
    assertThat(directory.resolve("swapped")).hasSameBinaryContentAs(directory.resolve("dd"));
    assertThat(directory.resolve("back")).hasSameBinaryContentAs(image);
  }

  @Test
  void compressedImageIsReadButNotWritten() throws IOException {
    floppy();
    Tool.named("xz").run("-0", image).orFail();
    assertThat(mintfs.ok("ls", "d.st.xz")).isEqualTo("DIR\n");
    assertThat(mintfs.fails(1, "mkdir", "d.st.xz", "X")).contains("compressed", "mintfs convert");
    assertThat(mintfs.fails(1, "ls", "d.st.xz", "--unpack-limit", "100K"))
        .contains("100 KiB", "--unpack-limit");
  }

  @Test
  void virtualDisksAreConvertedBothWaysAndNeverWritten() throws IOException {
    floppy();
    for (String name : List.of("d.qcow2", "d.vhd")) {
      assertThat(mintfs.fails(2, "format", name, "-t", "fat", "--size", "1M")).contains("convert");
      mintfs.ok("convert", image, name);
      Path file = directory.resolve(name);
      byte[] before = Files.readAllBytes(file);
      Tool.named("qemu-img").run("compare", image, file).orFail();
      assertThat(mintfs.ok("ls", name)).isEqualTo("DIR\n");
      assertThat(mintfs.fails(1, "mkdir", name, "X")).contains("read-only", "mintfs convert");
      assertThat(mintfs.fails(1, "format", name, "-t", "fat", "--force")).contains("convert");
      assertThat(mintfs.fails(1, "partition", name, "-t", "mbr", "--size", "2M", "--force"))
          .contains("convert");
      assertThat(Arrays.mismatch(Files.readAllBytes(file), before)).isEqualTo(-1);
      mintfs.ok("convert", "--force", name, "back");
      assertThat(directory.resolve("back")).hasSameBinaryContentAs(image);
      Files.write(file, Arrays.copyOf(before, 70_000));
      assertThat(mintfs.fails(1, "convert", name, "cut")).contains("cut short");
      assertThat(directory.resolve("cut")).doesNotExist();
    }
  }

  @Test
  void convertLeavesTheFooterOfAFixedVhdBehind() throws IOException {
    floppy();
    Path fixed = directory.resolve("fixed.vhd");
    Tool.named("qemu-img")
        .run("convert", "-O", "vpc", "-o", "subformat=fixed,force_size=on", image, fixed)
        .orFail();
    mintfs.ok("convert", fixed, "back");
    assertThat(directory.resolve("back")).hasSameBinaryContentAs(image);
  }

  @Test
  void fixedVhdKeepsItsFooter() throws IOException {
    Path fixed = directory.resolve("f.vhd");
    Tool.named("qemu-img")
        .run("create", "-f", "vpc", "-o", "subformat=fixed,force_size=on", fixed, "4M")
        .orFail();
    byte[] footer = Arrays.copyOfRange(Files.readAllBytes(fixed), 4 << 20, (4 << 20) + 512);

    mintfs.ok("format", fixed, "-t", "fat");
    mintfs.ok("format", fixed, "-t", "ext2", "--force", "--from", "tree");
    mintfs.ok("partition", fixed, "--table", "gpt", "--force");
    assertThat(mintfs.fails(1, "format", fixed, "-t", "fat", "--force", "--size", "2M"))
        .contains("keeps its size");
    assertThat(mintfs.fails(1, "partition", fixed, "--table", "mbr", "--force", "--size", "2M"))
        .contains("keeps its size");

    assertThat(Files.readAllBytes(fixed)).hasSize((4 << 20) + 512).endsWith(footer);
    assertThat(mintfs.ok("info", fixed)).contains("fixed VHD");
    Path raw = directory.resolve("raw");
    Tool.named("qemu-img").run("convert", "-f", "vpc", fixed, raw).orFail();
    assertThat(new String(Files.readAllBytes(raw), (4 << 20) - 512, 8, ISO_8859_1))
        .isEqualTo("EFI PART");
  }

  @ParameterizedTest
  @CsvSource({"fat, dir, 1, same name", "minix3, BIG, 4000000, no space", "tos, a+b c.d.e, 1, 8.3"})
  void failedFormatFromADirectoryLeavesThePartition(String type, String name, int size, String why)
      throws IOException {
    mintfs.ok("partition", "p.img", "--table", "mbr", "--size", "3M", "rest");
    mintfs.ok("format", "p.img", "-p", 1, "-t", "fat", "--from", "tree");
    byte[] before = Files.readAllBytes(directory.resolve("p.img"));
    Files.write(directory.resolve("tree").resolve(name), new byte[size]);

    assertThat(mintfs.fails(1, "format", "p.img", "-p", 1, "-t", type, "--force", "--from", "tree"))
        .contains(why);
    assertThat(directory.resolve("p.img")).hasBinaryContent(before);
  }

  @Test
  void offsetFindsAVolumeInsideAFile() throws IOException {
    floppy();
    Path outer = Files.write(directory.resolve("outer"), new byte[1000]);
    Files.write(outer, Files.readAllBytes(image), StandardOpenOption.APPEND);
    assertThat(mintfs.ok("ls", outer, "--offset", 1000)).isEqualTo("DIR\n");
  }

  @Test
  void longNameOnTosNeedsItsOption() {
    floppy();
    assertThat(mintfs.fails(1, "mkdir", image, "a long name")).contains("--long-names");
    mintfs.ok("mkdir", image, "a long name", "--long-names");
    assertThat(mintfs.ok("ls", image)).contains("a long name");
  }

  @Test
  void wholeVolumeCommandsPrintTheirCounters() {
    assertThat(mintfs.run("format", image, "-t", "fat", "--size", "1M", "--stats").err())
        .containsPattern("writes +[1-9]");
    for (String command : List.of("check", "info")) {
      assertThat(mintfs.run(command, image, "--stats").err())
          .containsPattern("reads +[1-9]")
          .containsPattern("writes +0");
    }
  }

  @Test
  void damagedTableIsAWarning() throws IOException {
    mintfs.ok("partition", image, "-t", "gpt", "--size", "2M");
    mintfs.ok("format", image, "-p1", "-t", "fat", "--from", "tree");
    byte[] bytes = Files.readAllBytes(image);
    bytes[512 + 16] ^= 1; // the checksum of the first header
    Files.write(image, bytes);
    Mintfs.Result result = mintfs.run("ls", image);
    assertThat(result.out()).isEqualTo("DIR\n");
    assertThat(result.err()).contains("warning", "GPT");
  }

  @Test
  void foreignFormatIsNamed() throws IOException {
    Files.write(image, Arrays.copyOf("vhdxfile".getBytes(ISO_8859_1), 1 << 16));
    assertThat(mintfs.fails(1, "ls", image)).contains("VHDX");
    assertThat(mintfs.fails(1, "info", image)).contains("VHDX");
    assertThat(mintfs.fails(8, "check", image)).contains("VHDX");
    assertThat(mintfs.fails(1, "convert", image, "out.img")).contains("VHDX");
  }

  @Test
  void checkExitsAsFsckDoes() throws IOException {
    Tool.named("mkfs.fat").run("-C", image, 720).orFail();
    assertThat(mintfs.ok("check", "d.st")).isEqualTo("d.st: clean\n");
    byte[] bytes = Files.readAllBytes(image);
    // In both FATs, cluster 10 becomes the end of a chain that no file has.
    for (int fat : new int[] {512, 4 * 512}) {
      bytes[fat + 15] = (byte) 0xff;
      bytes[fat + 16] = 0x0f;
    }
    Files.write(image, bytes);
    Mintfs.Result found = mintfs.run("check", image, "--json");
    assertThat(found.status()).isEqualTo(4);
    assertThat(found.out()).contains("\"status\": \"faulty\"", "\"repaired\": false");
    assertThat(image).hasBinaryContent(bytes);
    assertThat(mintfs.run("check", image, "--repair").status()).isEqualTo(1);
    Tool.named("fsck.fat").run("-n", image).orFail();
  }

  @Test
  void mapShowsUsedFreeAndBadSpace() throws IOException {
    Path list = Files.writeString(directory.resolve("bad"), "100\n");
    Tool.named("mkfs.fat").run("-C", "-l", list, image, 720).orFail();
    mintfs.ok("put", image, "tree/DIR/A.TXT", "/");
    assertThat(mintfs.ok("info", image, "--map"))
        .contains("0 B  SSSSSSS#####....", "64 KiB  " + ".".repeat(36) + "X.");
  }

  @Test
  void aVolumeBehindAWipedTableIsNamedByEveryRefusal() throws IOException {
    mintfs.ok("partition", "p.img", "--table", "mbr", "--size", "96M", "40M", "rest");
    mintfs.ok("format", "p.img", "-p2", "--type", "fat", "--label", "KEEP");
    Files.write(directory.resolve("p.img"), new byte[1 << 20], StandardOpenOption.WRITE);
    floppy();
    for (String line :
        List.of(
            "format p.img --type fat",
            "partition p.img --table mbr",
            "partition p.img --table mbr --size 8M",
            "convert d.st p.img")) {
      assertThat(mintfs.fails(1, (Object[]) line.split(" ")))
          .contains("FAT16 'KEEP'", "at offset " + (41 << 20), "--force");
    }
    assertThat(mintfs.ok("label", "p.img", "--offset", "41M")).isEqualTo("KEEP\n");
  }

  @Test
  void infoShowsBothNumbersAndABadBackup() throws IOException {
    Files.write(image, new byte[2 << 20]);
    Tool.named("sgdisk").run("-n", "7:2048:3000", image).orFail();
    byte[] bytes = Files.readAllBytes(image);
    bytes[bytes.length - 512] = 0;
    Files.write(image, bytes);
    assertThat(mintfs.ok("info", image))
        .contains("Partition 1:", "the backup GPT")
        .containsPattern("Number in Linux: +7");
    assertThat(mintfs.ok("info", image, "--json")).contains("\"linuxNumber\": 7");
  }

  @Test
  void convertDropsNoPartOfASectorFromACompressedFile() throws IOException {
    Files.write(image, new byte[1000]);
    Tool.named("gzip").run(image).orFail();
    assertThat(mintfs.fails(1, "convert", "d.st.gz", "out")).contains("whole number of sectors");
  }

  @Test
  void theOrderOfArgumentsIsBlamedOnlyIfAnotherIsAnImage() throws IOException {
    Files.write(directory.resolve("blank"), new byte[720 << 10]);
    floppy();
    assertThat(mintfs.fails(1, "put", "blank", "tree/DIR/A.TXT", "/")).endsWith("was found");
    assertThat(mintfs.fails(1, "put", "tree/DIR/A.TXT", image, "/")).endsWith("the image first");
  }

  @ParameterizedTest
  @ValueSource(ints = {1000, 500_000})
  void aReplacedFileStaysHiddenAndSystemWhetherOrNotBothFit(int size) throws IOException {
    floppy();
    Files.write(directory.resolve("IO.SYS"), new byte[size]);
    mintfs.ok("put", image, "IO.SYS", "/");
    Tool.named("mattrib").run("-i", image, "+h", "+s", "::IO.SYS").orFail();
    mintfs.ok("put", image, "IO.SYS", "/");
    assertThat(Tool.named("mattrib").run("-i", image, "::IO.SYS").orFail()).contains("A  SH");
    assertThat(mintfs.ok("check", "d.st")).endsWith("clean\n");
  }
}
