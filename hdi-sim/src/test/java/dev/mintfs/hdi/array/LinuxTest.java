package dev.mintfs.hdi.array;

import static dev.mintfs.hdi.array.Disks.QUIET;
import static dev.mintfs.hdi.array.Disks.contents;
import static dev.mintfs.hdi.array.Disks.fill;
import static dev.mintfs.hdi.array.Disks.noise;
import static dev.mintfs.hdi.array.Disks.plan;
import static dev.mintfs.hdi.array.Disks.scribble;
import static dev.mintfs.hdi.array.Disks.snapshots;
import static dev.mintfs.hdi.array.Disks.without;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ImageFile;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.table.TablesInLinux;
import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * mdadm and Linux make arrays for us, and then judge ours. A boot costs as much as ten arrays, so
 * Linux waits in between. The rarer kinds are left to {@code -Plong}.
 */
class LinuxTest {
  private static final boolean LONG = Boolean.getBoolean("mintfs.long");

  private static final String SHELL =
      """
      set -e
      echo 500000 >/proc/sys/dev/raid/speed_limit_min
      loops=2 # The tables have the first three.
      attach() {
        devices=
        for file; do
          loops=$((loops + 1)); [ -e /dev/loop$loops ] || mknod /dev/loop$loops b 7 $loops
          losetup /dev/loop$loops $file; devices="$devices /dev/loop$loops"
        done
        md=/dev/md$loops; sys=/sys/block/md$loops/md
      }
      idle() { while grep -qs '^[^i]' $sys/sync_action; do usleep 20000; done; }
      say() { "$@" >log 2>&1 || { echo "failed: $*"; cat log; dmesg | tail -5; exit 1; }; }
      """;

  /** The name, the number of members, which differ in size, and mdadm's options. */
  private static final List<String> SOUND =
      List.of(
          "linear 3 -l linear",
          "raid0 3 -l0 -c16",
          "raid1 2 -l1",
          "raid5 4 -l5 -c16",
          "old 3 -l5 -c16 -e0.90");

  private static final List<String> RARE =
      List.of(
          "alternate 3 -l0 -c16 --layout=alternate",
          "bitmap 2 -l1 --bitmap=internal",
          "end 3 -l5 -c16 -e1.0 --bitmap=internal",
          "front 2 -l1 -e1.1");

  private static final List<String> HARMED = List.of("bad 2 -l1", "stale 3 -l5 -c16");

  private static final byte[] NOISE = noise(8 << 20, 7);
  private static final Map<String, Integer> SIZES = new HashMap<>();

  @TempDir static Path directory;

  private static FutureTask<String> linux;
  private static TablesInLinux tables;

  private final StringBuilder script = new StringBuilder();
  private final List<String> verdicts = new ArrayList<>();

  @BeforeAll
  static void haveMdadmMakeArrays() throws Exception {
    Files.write(directory.resolve("noise"), NOISE);
    tables = new TablesInLinux(directory);
    StringBuilder script = new StringBuilder(SHELL + TablesInLinux.SCRIPT);
    for (String line : Stream.concat(sound(), HARMED.stream()).toList()) {
      String[] words = line.split(" ", 3);
      int count = Integer.parseInt(words[1]);
      List<String> files = IntStream.range(0, count).mapToObj(i -> words[0] + "." + i).toList();
      for (int i = 0; i < count; i++) {
        long size = (words[0].equals("old") ? 1 << 20 : 2 << 20) + 200_192L * (i * 2 % 3 + 1);
        ImageFile.at(directory.resolve(files.get(i))).create(size).close();
      }
      String event =
          switch (words[0]) {
            case "bad" ->
                "echo 2100 3 >$sys/dev-loop$((loops - 1))/bad_blocks; dd if=noise of=$md bs=512 count=1 conv=fsync 2>log";
            case "stale" ->
                "say mdadm $md --fail /dev/loop$loops; dd if=noise of=$md bs=64k skip=1 count=1 conv=fsync 2>log";
            default -> ":";
          };
      script.append(
          """
          attach %s
          say mdadm --create $md --run -n%d %s $devices; idle
          size=$(blockdev --getsize64 $md); echo %s $size >>sizes
          head -c $size noise | dd of=$md bs=1M iflag=fullblock conv=fsync 2>log
          %s
          say mdadm --stop $md
          """
              .formatted(String.join(" ", files), count, words[2], words[0], event));
    }
    script.append("touch made; until [ -e offered ]; do usleep 50000; done; . ./offered");
    linux = new FutureTask<>(() -> Tool.inLinux(directory, script.toString()));
    new Thread(linux).start();
    while (!linux.isDone() && Files.notExists(directory.resolve("made"))) {
      Thread.sleep(50);
    }
    if (linux.isDone()) {
      throw new AssertionError("Linux has ended early: " + linux.get());
    }
    Files.readString(directory.resolve("sizes"))
        .lines()
        .map(line -> line.split(" ", -1))
        .forEach(words -> SIZES.put(words[0], Integer.valueOf(words[1])));
  }

  /** Ends a Linux that was offered nothing. */
  @AfterAll
  static void shutDown() throws Exception {
    if (linux != null && !linux.isDone()) {
      resume("");
    }
  }

  /** Has Linux go on with a script, and returns the output. */
  private static String resume(String script) throws Exception {
    Files.move(Files.writeString(directory.resolve("draft"), script), directory.resolve("offered"));
    return linux.get();
  }

  static Stream<String> sound() {
    return Stream.concat(SOUND.stream(), LONG ? RARE.stream() : Stream.empty());
  }

  @ParameterizedTest
  @MethodSource("sound")
  void weReadTheirsWholeAndDegraded(String line) throws IOException {
    String name = line.substring(0, line.indexOf(' '));
    List<MemoryDisk> disks = load(name);
    Collections.reverse(disks);
    ArrayDisk array = ArrayDisk.assemble(disks);
    assertThat(array.status().warning()).isEmpty();
    assertThat(contents(array)).isEqualTo(written(name));
    if (List.of("RAID 1", "RAID 5").contains(array.status().level())) {
      assertThat(array.check(QUIET).mismatched()).isZero();
      for (int lost = 0; lost < disks.size(); lost++) {
        assertThat(contents(ArrayDisk.assemble(without(disks, lost)))).isEqualTo(written(name));
      }
    }
  }

  @Test
  void linuxSeesTheSamePartitions() throws IOException {
    tables.requireSeen();
  }

  @Test
  void aMemberThatLinuxFailedIsLeftOut() throws IOException {
    byte[] wanted = written("stale");
    System.arraycopy(NOISE, 64 << 10, wanted, 0, 64 << 10);
    ArrayDisk array = ArrayDisk.assemble(load("stale"));
    assertThat(array.status().missing()).isOne();
    assertThat(contents(array)).isEqualTo(wanted);
  }

  @Test
  void listedBadBlocksAreReadFromTheOtherMember() throws IOException {
    List<MemoryDisk> disks = load("bad");
    disks.get(0).write(2100, ByteBuffer.allocate(3 * 512));
    ArrayDisk array = ArrayDisk.assemble(disks);
    assertThat(contents(array)).isEqualTo(written("bad"));
    assertThat(array.check(QUIET).unreadable()).isEqualTo(3);
    assertThatThrownBy(() -> fill(array, 1)).hasMessageContaining("a list of bad blocks");
  }

  @Test
  void version090IsOnlyReadInEitherByteOrder() throws IOException {
    List<MemoryDisk> disks = load("old");
    long sector = (disks.get(0).sectors() & -128) - 128;
    ByteBuffer little = ByteBuffer.allocate(4096).order(ByteOrder.LITTLE_ENDIAN);
    disks.get(0).read(sector, little);
    ByteBuffer big = ByteBuffer.allocate(4096);
    big.asIntBuffer().put(little.flip().asIntBuffer());
    disks.get(0).write(sector, big.putLong(156, little.getLong(156)));
    ArrayDisk array = ArrayDisk.assemble(disks.subList(0, 2));
    assertThat(contents(array)).isEqualTo(written("old"));
    assertThatThrownBy(() -> fill(array, 1)).hasMessageContaining("version 0.90");
  }

  @Test
  void linuxAssemblesOurs() throws Exception {
    for (Level level : Level.values()) {
      List<MemoryDisk> disks = new ArrayList<>();
      for (int i = 0; i < 3; i++) {
        disks.add(MemoryDisk.of(noise((200 << 10) + 20_992 * (i * 2 % 3), i)));
      }
      plan(level).create(disks).close();
      offerWithChanges(level.name(), disks, level.isRedundant());
    }
    if (LONG) {
      offerWithChanges("theirs", load("raid5"), true);
      offerWithChanges("bitmap", load("bitmap"), true);
      offerWithChanges("end", load("end"), true);
    }
    assertThat(resume(script.toString()).lines()).containsExactlyElementsOf(verdicts);
  }

  private void offerWithChanges(String name, List<MemoryDisk> disks, boolean redundant)
      throws IOException {
    byte[] wanted = change(disks);
    offer(name + "-whole", disks, wanted, redundant ? "0 0" : "", "");
    if (!redundant) {
      return;
    }
    // A cut leaves a copy or the parity wrong.
    List<MemoryDisk> cut = snapshots(disks);
    ArrayDisk running = ArrayDisk.assemble(cut);
    running.write(0, ByteBuffer.wrap(wanted, 0, 512));
    int last = cut.size() - 1;
    cut.get(last).write(superblockOf(cut.get(last)).dataOffset() / 512, ByteBuffer.allocate(512));
    offer(name + "-dirty", cut, wanted, "0 0", "");

    // Linux must leave the first member out, and must not take it back by the bitmap alone.
    wanted = change(without(disks, 0));
    List<MemoryDisk> staleLast = new ArrayList<>(disks);
    Collections.rotate(staleLast, -1);
    String readd =
        "echo left out $(cat $sys/degraded); mdadm $md --re-add /dev/loop$loops 2>log || say mdadm $md --add /dev/loop$loops; "
            + "until grep -q 0 $sys/degraded; do usleep 20000; done";
    verdicts.add("left out 1");
    offer(name + "-degraded", staleLast, wanted, "0 0", readd);

    List<MemoryDisk> rebuilt = new ArrayList<>(without(disks, 0));
    rebuilt.add(0, MemoryDisk.of(noise(disks.get(0).sizeInBytes() + 8192, 3)));
    try (ArrayDisk array = ArrayDisk.assemble(without(rebuilt, 0))) {
      array.rebuildOnto(rebuilt.get(0), QUIET);
    }
    offer(name + "-rebuilt", rebuilt, wanted, "0 0", "");
  }

  private static byte[] change(List<MemoryDisk> disks) throws IOException {
    try (ArrayDisk array = ArrayDisk.assemble(disks)) {
      byte[] model = contents(array);
      scribble(array, model, 40, new Random(disks.size()));
      return model;
    }
  }

  /** Has Linux compare the contents, and count missing members and mismatches. */
  private void offer(
      String name, List<MemoryDisk> disks, byte[] wanted, String counts, String first)
      throws IOException {
    Files.write(directory.resolve(name), wanted);
    script.append("attach");
    for (int i = 0; i < disks.size(); i++) {
      Files.write(directory.resolve(name + "." + i), disks.get(i).toByteArray());
      script.append(" " + name + "." + i);
    }
    String check =
        "idle; echo check >$sys/sync_action; usleep 50000; idle; counts=$(cat $sys/degraded $sys/mismatch_cnt)";
    script.append(
        """

        say mdadm --assemble $md $devices
        %s
        counts=; %s
        cat $md >/tmp/read; cat %s >/tmp/wanted; echo %s $(cmp /tmp/read /tmp/wanted 2>&1) $counts
        say mdadm --stop $md
        """
            .formatted(first, counts.isEmpty() ? "" : check, name, name));
    verdicts.add((name + " " + counts).strip());
  }

  private static Superblock superblockOf(Disk member) {
    return ArrayMember.findAmong(member, List.of()).get(0).superblock;
  }

  private static byte[] written(String name) {
    return Arrays.copyOf(NOISE, SIZES.get(name));
  }

  private static List<MemoryDisk> load(String name) throws IOException {
    List<MemoryDisk> disks = new ArrayList<>();
    for (int i = 0; Files.exists(directory.resolve(name + "." + i)); i++) {
      disks.add(MemoryDisk.of(Files.readAllBytes(directory.resolve(name + "." + i))));
    }
    return disks;
  }
}
