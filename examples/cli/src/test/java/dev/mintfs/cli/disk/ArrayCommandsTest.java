package dev.mintfs.cli.disk;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.cli.Mintfs;
import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ImageFile;
import dev.mintfs.hdi.PartitionTable;
import dev.mintfs.hdi.array.ArrayDisk;
import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.function.DoubleConsumer;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

final class ArrayCommandsTest {
  private static final String ALL = " a --member b --member c";

  @TempDir Path directory;
  private Mintfs mintfs;
  private String text;

  @BeforeEach
  void start() throws IOException {
    mintfs = new Mintfs(directory);
    text = Arrays.toString(new Random(1).ints(20_000).toArray());
    Files.writeString(Files.createDirectory(directory.resolve("tree")).resolve("f"), text);
    for (String name : List.of("a", "b", "c")) {
      Files.write(directory.resolve(name), new byte[1 << 20]);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"linear", "0 --chunk 8K", "1", "5 --chunk 8K"})
  void aVolumeOnAnArrayIsSoundAndReadingWritesNothing(String level) throws IOException {
    make(level);
    ok("put c --member a --member b tree/f /g");
    List<ByteBuffer> before = members();
    assertThat(ok("cat b --member c --member b --member a g")).isEqualTo(text);
    assertThat(ok("info --map" + ALL)).contains("3, 0 missing", "FAT12");
    assertThat(ok("info --json c")).contains("\"missing\": 2");
    ok("check" + ALL);
    ok("array status a b c");
    ok("convert a flat --member b --member c");
    assertThat(fails(1, "convert a part --member b --member c -p 1")).contains("leave out -p");
    assertThat(members()).isEqualTo(before);
    Tool.named("fsck.fat").run("-n", directory.resolve("flat")).orFail();
  }

  @ParameterizedTest
  @ValueSource(strings = {"1.2", "1.0"})
  void aLoneMemberIsNeitherMisreadNorOverwritten(String version) throws IOException {
    make("0 --chunk 64K");
    if (version.equals("1.0")) {
      moveSuperblockToTheEnd("a");
    }
    List<ByteBuffer> before = members();
    for (String line :
        List.of(
            "ls a",
            "ls a --driver fat",
            "mkdir a d --allow-damaged",
            "ls a --offset 8K",
            "format a -t fat",
            "format a -t fat --offset 900K",
            "format a -t fat -p 1 --force",
            "partition a -t mbr",
            "partition a -t mbr --size 2M",
            "array create --level 1 a b")) {
      assertThat(fails(1, line)).as(line).contains("the RAID 0 array");
    }
    fails(8, "check a --repair");
    assertThat(members()).isEqualTo(before);
    ok("ls a --no-array" + (version.equals("1.0") ? "" : " --offset 8K"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"0 --chunk 64K", "1", "5 --chunk 64K"})
  void aSuperblockThatIsLeftOverHidesNoVolume(String level) throws IOException {
    make(level);
    moveSuperblockToTheEnd("b");
    ok("partition table -t mbr --size 64M 1M:fat12");
    ok("format table -p 1 -t fat12 --from tree");
    ok("format plain -t minix3 --size 1M --from tree");
    copySuperblock("a", "table", 4096);
    copySuperblock("b", "plain", (1 << 20) - 8192);
    long start;
    try (Disk table = open("table").get(0)) {
      start = PartitionTable.read(table).partitions().get(0).start() * 512;
    }
    for (String image : List.of("table -p 1", "table --offset " + start, "plain")) {
      assertThat(run("cat " + image + " f").out())
          .as(() -> run("ls " + image).err())
          .isEqualTo(text);
      assertThat(fails(1, "mkdir " + image + " d")).contains("--no-array");
    }
    assertThat(run("ls plain").err()).contains("seems to be left over");
    ok("mkdir plain d --no-array");
  }

  @Test
  void theOldVolumeOfAMirrorIsNotWrittenOverANewPartition() throws IOException {
    make("1");
    ok("partition table -t mbr --size 4M 1M:linux 1M:fat12");
    ok("format table -p 2 -t fat12");
    ok("mkdir table new");
    try (RandomAccessFile file = new RandomAccessFile(directory.resolve("table").toFile(), "rw")) {
      file.seek(4096);
      file.write(members().get(0).array(), 4096, 512 << 10);
    }
    assertThat(ok("ls table")).isEqualTo("new\n");
    assertThat(fails(1, "mkdir table d")).contains("--no-array");
    assertThat(run("ls table").err()).contains("--member");
    assertThat(ok("cat table --member table f")).isEqualTo(text);
  }

  @Test
  void aMirrorWithItsSuperblockAtTheEndIsStillOne() throws IOException {
    make("1");
    moveSuperblockToTheEnd("a");
    assertThat(run("mkdir a d").err()).contains("has to be rebuilt");
    assertThat(ok("ls a")).contains("d");
  }

  private void copySuperblock(String from, String to, int position) throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(directory.resolve(to).toFile(), "rw")) {
      file.seek(position);
      file.write(Files.readAllBytes(directory.resolve(from)), position, 512);
    }
  }

  @Test
  void whatIsForcedOverAMemberIsNoMemberAnyMore() throws IOException {
    make("0 --chunk 64K");
    ok("partition a -t mbr --force");
    assertThat(ok("info a")).doesNotContain("Array");
    moveSuperblockToTheEnd("b");
    ok("partition nas -t gpt --size 4M 1M:linux");
    try (Disk nas = open("nas").get(0)) {
      PartitionTable.read(nas).partitions().get(0).on(nas).write(0, members().get(1));
    }
    assertThat(fails(1, "ls nas")).contains("the RAID 0 array");
    ok("format nas -p 1 -t fat --force");
    ok("ls nas");
  }

  @Test
  void aLoneMirrorReadsAndOnceWrittenOutdatesTheOthers() throws IOException {
    make("1");
    assertThat(run("cat c f").out()).isEqualTo(text);
    assertThat(run("cat c f --offset 8K").out()).isEqualTo(text);
    assertThat(fails(1, "mkdir c d --offset 8K")).contains("the offset lies in a member");
    assertThat(run("mkdir c d").err()).contains("degraded", "has to be rebuilt");
    assertThat(ok("ls" + ALL)).contains("d");
    assertThat(ok("array status a b c")).contains("a is out of date", "b is out of date");
    assertThat(run("array check a b c").status()).isEqualTo(4);
    ok("array rebuild" + ALL);
    assertThat(ok("array check a b c")).contains("no mismatch");
    assertThat(ok("ls a")).contains("d");
  }

  @Test
  void theDisksOfADeadNas() throws IOException {
    partitionedMembers();
    try (OutputStream out =
        new GZIPOutputStream(Files.newOutputStream(directory.resolve("c.gz")))) {
      Files.copy(directory.resolve("c"), out);
    }
    assertThat(ok("info a")).contains("RAID 1 'system'", "RAID 5 'data'", "3, 2 missing");
    assertThat(ok("info a --member b")).contains("3, 1 missing");
    assertThat(fails(1, "ls c.gz --member a")).contains("-p N", "2 (the RAID 5 array 'data')");
    assertThat(ok("cat c.gz --member a -p 2 f")).isEqualTo(text);
    ok("convert c.gz system -p 1");
    assertThat(directory.resolve("system")).hasSize((1 << 20) - 8192);
    assertThat(ok("info c.gz --member a -p 2 --map")).contains("Minix", "S system");
    assertThat(run("rm a --member c.gz -p 2 f").err()).contains("c.gz partition 2", "compressed");
    assertThat(fails(1, "format a -p 2 -t fat")).contains("a member of the RAID 5 array");
    assertThat(fails(1, "array rebuild a c -p 2 --onto a --force")).contains("in use");
    assertThat(fails(1, "array rebuild a c -p 2 --onto b")).contains("--force");
    ok("partition new -t gpt --size 5M rest:linux");
    ok("array rebuild a c -p 2 --onto new --onto-partition 1");
    ok("array rebuild new c --onto newer");
    assertThat(ok("cat newer --member new f")).isEqualTo(text);
  }

  @Test
  void anArrayMayHaveATableOfItsOwn() {
    for (String name : List.of("x", "y")) {
      ok("partition " + name + " -t mbr --size 6M rest:linux");
    }
    ok("array create --level 0 x y -p 1");
    ok("partition x --member y -t gpt 2M 2M");
    ok("format x --member y -p 1 -t fat");
    ok("format y --member x -p 2 -t minix3 --from tree");
    assertThat(ok("ls x --member y -p 1")).isEmpty();
    assertThat(ok("cat x --member y -p 2 f")).isEqualTo(text);
    assertThat(fails(1, "partition x --member y -t mbr")).contains("--force");
  }

  @Test
  void theCheckBeforeWritingARepairAndItsUndoWorkOnAnArray() throws IOException {
    partitionedMembers();
    try (ArrayDisk array = ArrayDisk.assemble(open("a", "b", "c"), 2)) {
      array.write(4, ByteBuffer.allocate(2048)); // the bitmaps
    }
    String all = ALL + " -p 2";
    ok("convert a damaged --member b --member c -p 2");
    assertThat(fails(1, "mkdir --partition 2" + ALL + " d")).contains("check --repair");
    assertThat(run("check --repair" + all).status()).isOne();
    ok("check" + all);
    assertThat(ok("cat" + all + " f")).isEqualTo(text);
    ok("undo c --member b --member a -p 2");
    ok("convert a undone --member b --member c -p 2");
    assertThat(directory.resolve("undone")).hasSameBinaryContentAs(directory.resolve("damaged"));
    ok("array check a b c -p 2");
  }

  @Test
  void aMismatchIsCountedAndMended() throws IOException {
    make("5 --chunk 8K");
    try (RandomAccessFile file = new RandomAccessFile(directory.resolve("c").toFile(), "rw")) {
      file.seek(8192);
      file.writeLong(-1);
    }
    Mintfs.Result found = run("array check a b c --json");
    assertThat(found.status()).isEqualTo(4);
    assertThat(found.out()).contains("\"mismatchedSectors\": 1,");
    assertThat(run("array check a b c --repair --allow-loss").status()).isOne();
    assertThat(ok("cat b --member c f")).isEqualTo(text);
  }

  @ParameterizedTest
  @ValueSource(strings = {"1", "5 --chunk 8K"})
  void aRepairDoesNotSpreadTheZerosOfARescuedMember(String level) throws IOException {
    make(level);
    try (Disk rescued = open("a").get(0)) {
      rescued.write(96, ByteBuffer.allocate(32 << 10));
    }
    List<ByteBuffer> before = members();
    Mintfs.Result refused = run("array check b a c --repair");
    assertThat(refused.status()).isEqualTo(4);
    assertThat(refused.err()).contains("nothing was changed", "--allow-loss");
    assertThat(members()).isEqualTo(before);
    ok("array rebuild b c --onto a --force");
    ok("array check a b c --repair");
    assertThat(ok("cat" + ALL + " f")).isEqualTo(text);
  }

  @Test
  void aRebuildThatWasCutOffRunsAgainAsItWasTyped() throws IOException {
    make("5 --chunk 8K");
    Files.write(directory.resolve("new"), new byte[1 << 20]);
    try (ArrayDisk array = ArrayDisk.assemble(open("a", "c"));
        Disk target = open("new").get(0)) {
      DoubleConsumer cut =
          done -> {
            if (done > 0) {
              throw new CancellationException();
            }
          };
      assertThatThrownBy(() -> array.rebuildOnto(target, cut))
          .isInstanceOf(CancellationException.class);
    }
    assertThat(fails(1, "array rebuild a c --onto b")).contains("--force");
    ok("array rebuild a c --onto new");
    assertThat(ok("cat a --member new f")).isEqualTo(text);
  }

  @Test
  void aMemberThatIsCutShortDoesNotPassForRebuilt() throws IOException {
    make("5 --chunk 8K");
    Files.write(directory.resolve("b"), Arrays.copyOf(members().get(1).array(), 64 << 10));
    assertThat(fails(1, "array rebuild a b c")).contains("b is cut short", "--onto");
  }

  @Test
  void dirtyAndDegradedIsWrittenOnlyOnRequest() throws IOException {
    make("5 --chunk 8K");
    List<Disk> disks = open("a", "b", "c");
    ArrayDisk.assemble(disks).write(3000, ByteBuffer.allocate(512));
    for (Disk disk : disks) {
      disk.close();
    }
    assertThat(run("ls a --member b").err()).contains("may give wrong bytes");
    assertThat(run("mkdir a --member b d").err())
        .contains("both dirty and degraded", "--allow-damaged");
    assertThat(fails(1, "array rebuild a b --onto new")).contains("both dirty and degraded");
    assertThat(directory.resolve("new")).doesNotExist();
    ok("mkdir a --member b d --allow-damaged");
    assertThat(ok("array status a b")).contains("clean, degraded");
  }

  @Test
  void noMemberIsCopiedIntoItsArrayOrOverwrittenFromIt() throws IOException {
    make("1");
    ok("put" + ALL + " tree/f /b");
    List<ByteBuffer> before = members();
    assertThat(run("get" + ALL + " /b .").err()).contains("overwrite the image");
    assertThat(fails(1, "convert a b --member b --member c --force")).contains("a member");
    assertThat(members()).isEqualTo(before);
    assertThat(run("put" + ALL + " c /").err()).contains("image");
  }

  @Test
  void wrongUsageIsNamed() {
    assertThat(fails(2, "array create --level 6 a b c")).contains("linear, 0, 1 or 5");
    assertThat(fails(2, "array create --level 1 a ./a")).contains("twice");
    assertThat(fails(2, "array create --level 1 --chunk 4K a b")).contains("chunks");
    assertThat(fails(2, "array status a --force")).contains("does not go with");
    assertThat(fails(1, "array create --level 1 a nothing")).contains("nothing: no such file");
    assertThat(fails(8, "array check a b")).contains("no member");
  }

  private void make(String level) {
    ok("array create a b c --level " + level);
    ok("format -t fat12 --from tree" + ALL);
  }

  private void partitionedMembers() {
    for (String name : List.of("a", "b", "c")) {
      ok("partition " + name + " -t gpt --force --size 5M 1M:linux 1M:linux");
    }
    ok("array create --level 1 --name system a b c -p 1");
    ok("array create --level 5 --name data --chunk 4K a b c -p 2");
    ok("format -t minix3 --block-size 1K --from tree -p 2" + ALL);
  }

  /** Turns a small member into one of version 1.0, whose first sector is the array's. */
  private void moveSuperblockToTheEnd(String name) throws IOException {
    byte[] old = Files.readAllBytes(directory.resolve(name));
    byte[] moved = Arrays.copyOfRange(old, 8192, old.length + 8192);
    System.arraycopy(old, 4096, moved, old.length - 8192, 4096);
    ByteBuffer superblock =
        ByteBuffer.wrap(moved).slice(old.length - 8192, 512).order(LITTLE_ENDIAN);
    superblock.putLong(128, 0).putLong(144, old.length / 512 - 16).putInt(216, 0);
    long sum = 0;
    for (int at = 0; at < 512; at += 4) {
      sum += Integer.toUnsignedLong(superblock.getInt(at));
    }
    superblock.putInt(216, (int) (sum + (sum >>> 32)));
    Files.write(directory.resolve(name), moved);
  }

  private List<Disk> open(String... names) throws IOException {
    List<Disk> disks = new ArrayList<>();
    for (String name : names) {
      disks.add(ImageFile.at(directory.resolve(name)).open());
    }
    return disks;
  }

  private List<ByteBuffer> members() throws IOException {
    List<ByteBuffer> all = new ArrayList<>();
    for (String name : List.of("a", "b", "c")) {
      all.add(ByteBuffer.wrap(Files.readAllBytes(directory.resolve(name))));
    }
    return all;
  }

  private Mintfs.Result run(String line) {
    return mintfs.run((Object[]) line.split(" "));
  }

  private String ok(String line) {
    return mintfs.ok((Object[]) line.split(" "));
  }

  private String fails(int status, String line) {
    return mintfs.fails(status, (Object[]) line.split(" "));
  }
}
