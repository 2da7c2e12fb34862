package dev.mintfs.hdi.array;

import static dev.mintfs.hdi.array.Disks.CHUNK;
import static dev.mintfs.hdi.array.Disks.MEMBER;
import static dev.mintfs.hdi.array.Disks.contents;
import static dev.mintfs.hdi.array.Disks.fill;
import static dev.mintfs.hdi.array.Disks.members;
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
import dev.mintfs.hdi.RecordingDisk;
import dev.mintfs.hdi.RecordingDisk.Kind;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class ArrayDiskTest {
  @ParameterizedTest
  @CsvSource({"LINEAR,3", "RAID0,3", "RAID1,3", "RAID5,2", "RAID5,3", "RAID5,4", "RAID5,7"})
  void holdsWhatWasWrittenInAnyOrderOfMembers(Level level, int count) throws IOException {
    List<MemoryDisk> disks = members(level, count);
    Random random = new Random(count);
    byte[] model;
    try (ArrayDisk array = ArrayDisk.assemble(disks)) {
      model = contents(array);
      scribble(array, model, 200, random);
    }
    Collections.shuffle(disks, random);
    assertThat(contents(ArrayDisk.assemble(disks))).isEqualTo(model);
    for (int lost = 0; level.isRedundant() && lost < count; lost++) {
      ArrayDisk degraded = ArrayDisk.assemble(snapshots(without(disks, lost)));
      byte[] own = model.clone();
      scribble(degraded, own, 60, random);
      assertThat(contents(degraded)).isEqualTo(own);
    }
  }

  @ParameterizedTest
  @EnumSource
  void membersMayDifferInSizeAndSectorSize(Level level) throws IOException {
    List<Disk> disks =
        List.of(
            new MemoryDisk(MEMBER + 512),
            new MemoryDisk(3 * MEMBER, 4096),
            new MemoryDisk(2 * MEMBER));
    byte[] model;
    try (ArrayDisk array = plan(level).create(disks)) {
      assertThat(array.sectorSize()).isEqualTo(4096);
      model = fill(array, 2);
    }
    int shares = level == Level.RAID1 ? 1 : 2;
    assertThat(model).hasSize(level.isRedundant() ? shares * 16 * CHUNK : 6 * MEMBER - 3 * 8192);
    assertThat(contents(ArrayDisk.assemble(disks))).isEqualTo(model);
  }

  @ParameterizedTest
  @EnumSource
  void readingWritesNothingAndAFlushReachesEveryMember(Level level) throws IOException {
    List<RecordingDisk> disks = recorded(members(level, 3));
    try (ArrayDisk array = ArrayDisk.assemble(level.isRedundant() ? without(disks, 0) : disks)) {
      contents(array);
      array.force();
    }
    ArrayDisk.assemble(disks).flush();
    assertThat(count(disks, Kind.WRITE)).isZero();
    assertThat(disks).allMatch(disk -> disk.count(Kind.FLUSH) == 1);
  }

  @Test
  void fullStripesAreWrittenWithoutReadingAndASmallWriteTakesFourTransfers() throws IOException {
    List<RecordingDisk> disks = recorded(members(Level.RAID5, 6));
    ArrayDisk array = ArrayDisk.assemble(disks);
    array.write(0, ByteBuffer.allocate(512));
    disks.forEach(RecordingDisk::clear);
    array.write(40, ByteBuffer.allocate(2 * 5 * CHUNK));
    assertThat(List.of(count(disks, Kind.READ), count(disks, Kind.WRITE))).containsExactly(0L, 12L);
    disks.forEach(RecordingDisk::clear);
    array.write(3, ByteBuffer.allocate(512));
    assertThat(List.of(count(disks, Kind.READ), count(disks, Kind.WRITE))).containsExactly(2L, 2L);
  }

  @Test
  void threadsThatShareStripesKeepTheParityRight() throws IOException {
    ArrayDisk array = ArrayDisk.assemble(without(members(Level.RAID5, 4), 1));
    IntStream.range(0, (int) array.sectors())
        .parallel()
        .forEach(
            sector -> {
              try {
                array.write(sector, ByteBuffer.wrap(noise(512, sector)));
              } catch (IOException e) {
                throw new AssertionError(e);
              }
            });
    ByteBuffer all = ByteBuffer.wrap(contents(array));
    for (int sector = 0; sector < array.sectors(); sector++) {
      assertThat(all.slice(sector * 512, 512)).isEqualTo(ByteBuffer.wrap(noise(512, sector)));
    }
  }

  @Test
  void holesOfSparseMembersAreSkipped(@TempDir Path directory) throws IOException {
    List<Disk> disks = new ArrayList<>();
    for (String name : List.of("a", "b", "c")) {
      ImageFile.at(directory.resolve(name)).create(1L << 40).close();
      disks.add(ImageFile.at(directory.resolve(name)).open());
    }
    disks.get(1).write(1L << 30, ByteBuffer.wrap(noise(1024, 1)));
    int[] steps = {0};
    try (ArrayDisk array = ArrayPlan.of(Level.RAID5).assumeClean(true).create(disks)) {
      ArrayCheck found = array.check(fraction -> assertThat(steps[0]++).isLessThan(1000));
      assertThat(found.mismatched()).isEqualTo(2);
    }
  }

  @Test
  void aDiskThatWillNotDoCostsTheOthersNothing() {
    MemoryDisk first = MemoryDisk.of(noise(MEMBER, 1));
    MemoryDisk locked = new MemoryDisk(MEMBER);
    locked.setReadOnly(true);
    ArrayPlan plan = plan(Level.RAID0);
    assertThatThrownBy(() -> plan.create(List.of(first, locked))).hasMessageContaining("read-only");
    assertThatThrownBy(() -> plan.create(List.of(first, new MemoryDisk(8192))))
        .hasMessageContaining("a member needs");
    assertThatThrownBy(() -> plan.create(List.of(first, first))).hasMessageContaining("twice");
    assertThatThrownBy(() -> plan.chunk(12 << 10)).hasMessageContaining("power of two");
    assertThat(first.toByteArray()).isEqualTo(noise(MEMBER, 1));
  }

  private static List<RecordingDisk> recorded(List<MemoryDisk> disks) {
    return disks.stream().map(RecordingDisk::new).toList();
  }

  private static long count(List<RecordingDisk> disks, Kind kind) {
    return disks.stream().mapToLong(disk -> disk.count(kind)).sum();
  }
}
