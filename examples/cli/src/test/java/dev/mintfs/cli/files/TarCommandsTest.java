package dev.mintfs.cli.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.cli.Mintfs;
import dev.mintfs.cli.Mintfs.Result;
import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tar files in and out, with GNU tar on the other side. */
final class TarCommandsTest {
  private static final String LONG = "n".repeat(58);

  /** Has what a root file system has, and what the plain header cannot hold. */
  private static final String TREE =
      """
      mkdir -p r/bin r/tmp r/L/L/L && chmod 1777 r/tmp && chmod 750 r
      seq 300000 >r/bin/busybox && chmod 4755 r/bin/busybox && ln r/bin/busybox r/bin/ls
      ln -s /bin/busybox r/bin/sh && ln -s ../L/L/L/file r/bin/far && echo deep >r/L/L/L/file
      echo latin >"r/$(printf 'caf\\351')" && echo text >"r/$(printf 'caf\\303\\251')"
      echo own >"r/$(printf '\\356\\276\\200')" && mkfifo r/pipe && : >r/empty
      for i in 1 3 5 7 9 11 13; do echo $i | dd of=r/holes bs=64K seek=$i status=none; done
      truncate -s 40M r/holes && truncate -s 1M r/void
      """
          .replace("L", LONG);

  @TempDir Path directory;
  private Mintfs mintfs;

  @BeforeEach
  void start() {
    mintfs = new Mintfs(directory);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "-H gnu -z",
        "-H pax --sparse-version=0.0 -J",
        "-H pax --sparse-version=0.1 --zstd",
        "-H pax --sparse-version=1.0"
      })
  void treeComesBackAsGnuTarSeesIt(String dialect) throws IOException {
    sh(
        TREE
            + "XZ_OPT=-0 tar -cSf in --mtime=@1000000000 --owner=1234 --group=56 "
            + dialect
            + " -C r . -C / dev/null");
    mintfs.ok("format", "a.img", "--type", "minix3", "--from", "in");
    mintfs.ok("get", "a.img", "--tar", "/", "out.tgz");

    Tool.named("fsck.minix").run("-f", directory.resolve("a.img")).orFail();
    assertThat(Files.size(directory.resolve("a.img"))).isLessThan(4 << 20);
    assertThat(Files.size(directory.resolve("out.tgz"))).isLessThan(1 << 20);
    String list = "tar -tv --numeric-owner --full-time -f %s | sed 's, \\./\\(.\\), \\1,g'";
    String tidy = " | tr -s ' ' | grep -v 'bin/ls\\|bin/busybox$\\| dev/$' | sort";
    assertThat(sh(list.formatted("out.tgz") + tidy))
        .isEqualTo(sh(list.formatted("in") + tidy))
        .contains("1234/56 1,3", "drwxr-x--- 1234/56");
    sh("mkdir o && tar -xpf out.tgz -C o --exclude=dev && diff -r --no-dereference -x pipe r o");
    assertThat(sh("stat -c '%h %a' o/bin/ls")).isEqualTo("2 4755\n");
  }

  @Test
  void sameFilesInAnyOrderGiveTheSameBytesAndKeepTheirOwners() throws IOException {
    sh(
        "echo a >a; echo b >b; tar -cf 1.tar --owner=7 --group=8 a b; tar -czf 2.tgz --owner=7 --group=8 b a");
    mintfs.with("SOURCE_DATE_EPOCH", "86400");
    mintfs.ok("format", "1.img", "--type", "minix3", "--from", "1.tar");
    Result piped =
        mintfs.runWithInput(bytes("2.tgz"), "format", "2.img", "-t", "minix3", "--from", "-");

    assertThat(piped.err()).isEmpty();
    assertThat(bytes("2.img")).isEqualTo(bytes("1.img"));
    assertThat(mintfs.ok("ls", "-l", "1.img", "a")).containsPattern(" 7 +8 .*1970-01-02");
  }

  @Test
  void ownerReplacesThoseOfAnySource() throws IOException {
    sh("mkdir d; echo a >d/a; echo b >b; echo c >c; tar -cf c.tar c");
    mintfs.ok("format", "a.img", "-t", "minix3", "--size", "1M", "--from", "d", "--owner", "1:2");
    mintfs.ok("put", "a.img", "b", "/", "--owner", "3:4");
    mintfs.ok("put", "a.img", "--tar", "c.tar", "/", "--owner", "5:6");

    assertThat(mintfs.ok("ls", "-l", "a.img")).containsPattern("(?s) 1 +2 .* 3 +4 .* 5 +6 ");
    assertThat(mintfs.fails(2, "put", "a.img", "b", "/", "--owner", "5")).contains("UID:GID");
  }

  @Test
  void ownerThatDoesNotFitIsWarnedOfOnce() throws IOException {
    sh("echo a >a; echo b >b; tar -cf x.tar --owner=100000 --group=1000 a b");

    assertThat(mintfs.fails(0, "format", "a.img", "-t", "minix3", "--from", "x.tar"))
        .containsOnlyOnce("belongs to 65534:1000, like any other file of 100000:1000");
    assertThat(mintfs.run("format", "b.img", "-t", "ext2", "--from", "x.tar").err()).isEmpty();
  }

  @Test
  void accessListsAndCapabilitiesArriveAndComeBack() throws IOException {
    // user::rw-, user:1000:rwx, group::r--, mask::rwx, other::---, as Linux hands it to tar
    String list = "02000000 01000600ffffffff 02000700e8030000 04000400ffffffff 10000700ffffffff";
    list += " 20000000ffffffff";
    String records =
        record("system.posix_acl_access", list)
            + record("security.capability", "01000002 00200000 00000000 00000000 00000000");
    Files.writeString(directory.resolve("pax"), records, ISO_8859_1);
    sh("echo a >a; chmod 670 a; tar -cf x.tar -H ustar pax a");
    byte[] tar = bytes("x.tar");
    tar[156] = 'x';
    mendChecksum(tar, 0);
    Files.write(directory.resolve("x.tar"), tar);

    assertThat(mintfs.run("format", "a.img", "-t", "ext4", "--from", "x.tar").err()).isEmpty();
    Tool.named("e2fsck").run("-fn", directory.resolve("a.img")).orFail();
    assertThat(Tool.named("debugfs").run("-R", "stat a", directory.resolve("a.img")).orFail())
        .contains(
            "0670",
            "posix_acl_access (28) = 01 00 00 00 01 00 06 00 02 00 07 00 e8 03 00 00 04 00 04 00",
            "security.capability (20) = 01 00 00 02 00 20 00");
    mintfs.ok("get", "a.img", "--tar", "a", "back.tar");
    assertThat(new String(bytes("back.tar"), ISO_8859_1)).contains(records.split("(?<=\n)"));

    // Without the list, the group must not get what the mask allowed.
    assertThat(mintfs.run("format", "b.img", "-t", "minix3", "--from", "x.tar").err())
        .contains("without system.posix_acl_access");
    assertThat(mintfs.ok("ls", "-l", "b.img")).contains("-rw-r-----");
  }

  /** A pax record of 10 to 99 bytes. */
  private static String record(String xattr, String hex) {
    String value = new String(HexFormat.of().parseHex(hex.replace(" ", "")), ISO_8859_1);
    String rest = " SCHILY.xattr." + xattr + "=" + value + "\n";
    return (rest.length() + 2) + rest;
  }

  @Test
  void laterMemberWinsAndLeavesEarlierLinksAlone() throws IOException {
    sh(
        "echo old >a; ln a b; tar -cf x.tar a b; rm a; echo new >a; tar -rPf x.tar --transform s,^,/, a");
    mintfs.ok("format", "a.img", "-t", "minix3", "--from", "x.tar");

    assertThat(mintfs.ok("cat", "a.img", "a", "b")).isEqualTo("new\nold\n");
  }

  @Test
  void fatGetsCopiesForLinksAndZerosForHoles() throws IOException {
    sh(
        "echo a >a; ln a b; ln -s /a c; ln -s ../a up; mkfifo p; truncate -s 99999 h; echo z >>h; tar -cSf x.tar a b c up p h");
    Result result = mintfs.run("format", "a.img", "-t", "fat", "--from", "x.tar");

    assertThat(result.err()).contains("/c: stored as a copy", "/up: skipped", "/p: skipped");
    assertThat(mintfs.ok("cat", "a.img", "a", "b", "c", "h"))
        .isEqualTo("a\na\na\n" + "\0".repeat(99999) + "z\n");
    Tool.named("fsck.fat").run("-n", directory.resolve("a.img")).orFail();
  }

  @Test
  void hugeHoleCostsNothingOrIsRefused() throws IOException {
    sh("truncate -s 1G h; tar -cSf x.tar h; truncate -s 1T h; tar -cSf y.tar h; rm h");
    mintfs.ok("format", "a.img", "-t", "minix3", "--from", "x.tar");

    assertThat(Files.size(directory.resolve("a.img"))).isLessThan(1 << 20);
    assertThat(mintfs.ok("ls", "-l", "a.img")).contains("1073741824");
    assertThat(mintfs.fails(1, "put", "a.img", "--tar", "y.tar", "/")).contains("file too large");
    assertThat(mintfs.fails(1, "format", "b.img", "-t", "fat", "--from", "y.tar"))
        .contains("--unpack-limit");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '"',
      textBlock =
          """
          tar -cPf x a --transform s,^z,../z, z                    => outside the destination
          ln a b; tar -cPf x --transform s,^a,../kept,RS a b       => outside the destination
          ln a b; tar -cf x --transform s,^a,kept,RS a b           => no earlier file
          ln -s / l; tar -cf x --transform s,^z,l/z, a l z         => below a symbolic link
          tar -cf x --transform s,^z,link/z, a z                   => not followed
          tar -cf x --transform s,^z,a/z, a z                      => no directory
          tar -cf x --transform s,^z,a/z, z a                      => not empty
          tar -cf x --transform s,^z,dir, a z                      => is a directory
          tar -cf - a z | head -c 1700 >x                          => cut short
          tar -cf - a z | head -c 1024 >x                          => cut short
          tar -czf - a z | head -c -5 >x                           => cut short
          tar -cf x a z; echo | dd of=x bs=1 seek=1030 conv=notrunc  => wrong checksum
          tar -cf x a z; dd if=/dev/zero of=x seek=2 count=1 conv=notrunc => header is blank
          tar -cf x a z d; dd if=/dev/zero of=x seek=2 count=2 conv=notrunc => it is damaged
          tar -cf - a >x; tar -cf - z >>x                          => two in one
          seq 999 >x                                               => not a tar file
          : >x                                                     => not a tar file
          seq 200000 >z; tar -cf x a z                             => no space left
          tar -cf x --transform s,z,z$(seq -s '' 50), a z          => name too long
          ln -s a.img x                                            => the image itself
          """)
  void refusalChangesNothing(String making, String reason) throws IOException {
    sh("mkdir -p d/in/dir; echo kept >d/kept; ln -s .. d/in/link; echo a >a; echo z >z");
    mintfs.ok("format", "a.img", "-t", "minix3", "--size", "1M", "--from", "d");
    sh(making);
    byte[] before = bytes("a.img");

    assertThat(mintfs.fails(1, "put", "a.img", "--tar", "x", "/in")).contains(reason);
    assertThat(bytes("a.img")).isEqualTo(before);
  }

  @Test
  void failedFormatLeavesThePartitionAsItWas() throws IOException {
    sh(
        "echo a >a; echo b >A; tar -cf case.tar a A; tar -cf a.tar a; tar -cf latin.tar --transform \"s,a,$(printf '\\351'),\" a");
    mintfs.ok("partition", "a.img", "--table", "mbr", "--size", "4M", "rest");
    mintfs.ok("format", "a.img", "-p", 1, "-t", "fat", "--from", "a.tar");
    byte[] before = bytes("a.img");

    assertThat(mintfs.fails(1, "format", "a.img", "-p1", "-tfat", "--force", "--from", "case.tar"))
        .contains("same name");
    assertThat(mintfs.fails(1, "format", "a.img", "-p1", "-tfat", "--force", "--from", "latin.tar"))
        .contains("not valid UTF-8");
    assertThat(bytes("a.img")).isEqualTo(before);
  }

  @Test
  void rehearsalSeesWhatTheJournalStillHolds() throws IOException {
    sh("echo a >a; seq 900000 >z; tar -cjf a.tbz a; tar -cf z.tar a z");
    mintfs.ok("format", "a.img", "-t", "ext4", "--size", "5M");
    byte[] script = "mkdir in\nput --tar a.tbz in\nput --tar z.tar /\n".getBytes(ISO_8859_1);

    assertThat(mintfs.runWithInput(script, "shell", "a.img").err()).contains("/z: no space");
    assertThat(mintfs.ok("ls", "a.img")).isEqualTo("in\nlost+found\n");
    assertThat(mintfs.ok("cat", "a.img", "in/a")).isEqualTo("a\n");
    Tool.named("e2fsck").run("-fn", directory.resolve("a.img")).orFail();
  }

  @Test
  void streamIsBoundedByTheUnpackLimit() {
    Result result =
        mintfs.runWithInput(
            new byte[1 << 20], "format", "a.img", "-tfat", "--from", "-", "--unpack-limit", "100K");

    assertThat(result.err()).contains("raise --unpack-limit");
    assertThat(directory).isEmptyDirectory();
  }

  @Test
  void damagedHeadersGiveAnErrorOrASoundVolume() throws IOException {
    sh(
        "echo a >a; ln a b; ln -s a c; truncate -s 64K h; echo z >>h; tar -cSb1 -H pax -f 0 a b c h; tar -cSb1 -H gnu -f 1 a b c h");
    Random random = new Random(17);
    byte[] likely = "0179 \n\0=./-xgSLK\377\200".getBytes(ISO_8859_1);
    for (int round = 0; round < 150; round++) {
      byte[] tar = bytes(String.valueOf(round % 2));
      for (int changes = 0; changes < 2; ) {
        int at = random.nextInt(tar.length);
        if (tar[at] != 0) {
          tar[at] = likely[random.nextInt(likely.length)];
          mendChecksum(tar, at & -512);
          changes++;
        }
      }
      Files.write(directory.resolve("x"), tar);
      Result result = mintfs.run("format", "a.img", "-tminix3", "--size", "100K", "--from", "x");
      assertThat(result.err()).as("round %d", round).doesNotContain("internal");
      assertThat(Files.exists(directory.resolve("a.img"))).isEqualTo(result.status() == 0);
      if (result.status() == 0) {
        mintfs.ok("check", "a.img");
        Files.delete(directory.resolve("a.img"));
      }
    }
  }

  @Test
  void getKeepsTheImageAndGoesOnPastDamage() throws IOException {
    sh("mkdir d; seq 999 >d/A; echo b >d/B");
    mintfs.ok("format", "a.img", "--size", "1.44M", "--from", "d");
    assertThat(mintfs.fails(1, "get", "a.img", "--tar", "/", "a.img")).contains("image itself");
    assertThat(mintfs.fails(2, "get", "a.img", "--tar", "/", "a.tar.xz")).contains("pipe");
    try (RandomAccessFile image = new RandomAccessFile(directory.resolve("a.img").toFile(), "rw")) {
      for (int fat : new int[] {512, 512 + 9 * 512}) {
        image.seek(fat + 6);
        image.write(new byte[3]);
      }
    }

    assertThat(mintfs.fails(1, "get", "a.img", "--tar", "/", "a.tar")).contains("/A");
    assertThat(sh("tar -xOf a.tar B")).isEqualTo("b\n");
  }

  @Test
  void mknodMakesWhatTarLists() throws IOException {
    mintfs.ok("format", "a.img", "-t", "minix3", "--size", "1M");
    mintfs.ok("mknod", "a.img", "-m", "600", "console", "c", 5, 1);
    mintfs.ok("mknod", "a.img", "sda", "b", "010", "0x10", "--owner", "0:6");
    mintfs.ok("mknod", "a.img", "fifo", "p");
    mintfs.ok("get", "a.img", "--tar", "/", "a.tar");

    assertThat(sh("tar -tvf a.tar | tr -s ' '"))
        .contains("crw------- 0/0 5,1", "brw-r--r-- 0/6 8,16", "prw-r--r--");
    assertThat(mintfs.fails(1, "mknod", "a.img", "fifo", "p")).contains("exists");
    assertThat(mintfs.fails(1, "mknod", "a.img", "x", "c", 256, 0)).contains("255");
    assertThat(mintfs.fails(2, "mknod", "a.img", "x", "c", 5)).contains("MINOR");
  }

  private static void mendChecksum(byte[] tar, int header) {
    if (tar[header + 257] == 'u') {
      Arrays.fill(tar, header + 148, header + 156, (byte) ' ');
      int sum = IntStream.range(header, header + 512).map(at -> tar[at] & 0xFF).sum();
      System.arraycopy("%06o\0".formatted(sum).getBytes(ISO_8859_1), 0, tar, header + 148, 7);
    }
  }

  private byte[] bytes(String name) throws IOException {
    return Files.readAllBytes(directory.resolve(name));
  }

  private String sh(String script) throws IOException {
    return Tool.named("sh").run("-ec", "cd \"$0\"\n" + script, directory).orFail();
  }
}
