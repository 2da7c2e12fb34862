package dev.mintfs.hdi.array;

import static dev.mintfs.hdi.array.Disks.MEMBER;
import static dev.mintfs.hdi.array.Disks.QUIET;
import static dev.mintfs.hdi.array.Disks.contents;
import static dev.mintfs.hdi.array.Disks.edit;
import static dev.mintfs.hdi.array.Disks.fill;
import static dev.mintfs.hdi.array.Disks.members;
import static dev.mintfs.hdi.array.Disks.noise;
import static dev.mintfs.hdi.array.Disks.plan;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.PartitionPlan;
import dev.mintfs.hdi.PartitionTable;
import dev.mintfs.hdi.RecordingDisk;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AssemblyTest {
  @ParameterizedTest
  @CsvSource({
    "72,6,the level RAID 6", "72,10,the level RAID 10", "76,1,layout right-asymmetric",
    "8,4,a reshape in progress", "8,512,a journal", "8,65536,the feature 0x10000"
  })
  void whatWeLackIsRefusedByName(int field, int value, String name) throws IOException {
    List<MemoryDisk> disks = members(Level.RAID5, 3);
    for (Disk disk : disks) {
      edit(disk, bytes -> bytes.putInt(field, value));
    }
    assertThatThrownBy(() -> ArrayDisk.assemble(disks)).hasMessageContaining(name);
    assertThat(ArrayStatus.of(disks, 0).refusal().orElseThrow()).contains(name);
  }

  @ParameterizedTest
  @CsvSource({"LINEAR,2", "RAID0,2", "RAID5,1"})
  void tooFewMembersAreCounted(Level level, int given) throws IOException {
    List<MemoryDisk> disks = members(level, 3).subList(0, given);
    assertThatThrownBy(() -> ArrayDisk.assemble(disks))
        .hasMessageContaining((3 - given) + " of its 3 members");
    assertThat(ArrayStatus.of(disks, 0).missing()).isEqualTo(3 - given);
  }

  @Test
  void strangersAreRefused() throws IOException {
    Disk own = members(Level.RAID1, 2).get(0);
    Disk other = members(Level.RAID1, 2).get(1);
    assertThatThrownBy(() -> ArrayDisk.assemble(List.of(own, other)))
        .hasMessageContaining("another array");
    assertThatThrownBy(() -> ArrayDisk.assemble(List.of(own, new MemoryDisk(MEMBER))))
        .hasMessageContaining("no member");
  }

  @Test
  void halvesOfAMirrorThatWentTheirOwnWaysAreRefused() throws IOException {
    List<MemoryDisk> disks = members(Level.RAID1, 2);
    for (int half = 0; half < 2; half++) {
      try (ArrayDisk alone = ArrayDisk.assemble(List.of(disks.get(half)))) {
        fill(alone, 5 + half);
      }
    }
    assertThatThrownBy(() -> ArrayDisk.assemble(disks)).hasMessageContaining("without the other");
    try (ArrayDisk first = ArrayDisk.assemble(disks.subList(0, 1))) {
      first.rebuildOnto(new MemoryDisk(MEMBER), QUIET);
    }
    assertThatThrownBy(() -> ArrayDisk.assemble(disks)).hasMessageContaining("without the other");
  }

  @Test
  void aHalfThatHasGotANewPartnerIsNotMerelyOutOfDate() throws IOException {
    List<MemoryDisk> disks = members(Level.RAID1, 2);
    MemoryDisk partner = new MemoryDisk(MEMBER);
    try (ArrayDisk first = ArrayDisk.assemble(disks.subList(0, 1))) {
      fill(first, 5);
      first.rebuildOnto(partner, QUIET);
    }
    for (int seed = 0; seed < 8; seed++) {
      try (ArrayDisk second = ArrayDisk.assemble(disks.subList(1, 2))) {
        fill(second, seed);
      }
      for (Disk other : List.of(disks.get(0), partner)) {
        assertThatThrownBy(() -> ArrayDisk.assemble(List.of(other, disks.get(1))))
            .hasMessageContaining("without the other");
      }
    }
  }

  @Test
  void aMemberThatLeftBeforeTheOthersCameIsOutOfDate() throws IOException {
    List<MemoryDisk> disks = members(Level.RAID1, 2);
    MemoryDisk partner = new MemoryDisk(MEMBER);
    try (ArrayDisk first = ArrayDisk.assemble(disks.subList(0, 1))) {
      first.rebuildOnto(partner, QUIET);
    }
    assertThat(ArrayDisk.assemble(List.of(disks.get(1), partner)).rebuild(QUIET)).isOne();
  }

  @ParameterizedTest
  @CsvSource({"RAID1", "RAID5"})
  void membersOfTwoCopiesOfAnArrayAreNotWrittenTogether(Level level) throws IOException {
    List<MemoryDisk> disks = members(level, 3);
    edit(disks.get(1), bytes -> bytes.putLong(192, bytes.getLong(192) + 1));
    ArrayDisk array = ArrayDisk.assemble(disks);
    assertThat(array.status().warning().orElseThrow()).contains("may give wrong bytes");
    assertThatThrownBy(() -> array.repair(QUIET)).hasMessageContaining("at different times");
    assertThat(ArrayDisk.assemble(Disks.without(disks, 1)).isReadOnly()).isFalse();
  }

  @Test
  void aMemberThatCatchesUpGetsTheTimeOfTheEvent() throws IOException {
    List<MemoryDisk> disks = members(Level.RAID1, 3);
    for (Disk ahead : disks.subList(0, 2)) {
      edit(ahead, bytes -> bytes.putLong(192, 1000).putLong(200, bytes.getLong(200) + 1));
    }
    Roster roster = new Roster(new Assembly(Gathering.of(disks, 0)));
    Member behind = roster.get(2);
    behind.store(roster.stamp(behind.writable(), false));
    assertThat(ArrayStatus.of(disks, 0).warning()).isEmpty();
  }

  @Test
  void aDamagedSuperblockCostsOnlyItsMemberEvenIfThatComesFirst() throws IOException {
    List<MemoryDisk> disks = members(Level.RAID5, 3);
    byte[] bytes = disks.get(0).toByteArray();
    bytes[4096 + 17] ^= 1;
    disks.set(0, MemoryDisk.of(bytes));
    ArrayDisk array = ArrayDisk.assemble(disks);
    assertThat(contents(array)).isEqualTo(noise(array.sizeInBytes(), 1));
    assertThat(array.status().warning().orElseThrow()).contains("checksum");
    assertThat(array.rebuild(QUIET)).isZero();
    assertThatThrownBy(() -> ArrayDisk.assemble(disks.subList(0, 1)))
        .hasMessageContaining("damaged");
  }

  @Test
  void aCopyOfAMemberIsNeitherAnotherMemberNorOverwritten() throws IOException {
    List<MemoryDisk> disks = members(Level.RAID5, 3);
    ArrayDisk array =
        ArrayDisk.assemble(List.of(disks.get(0), disks.get(0).snapshot(), disks.get(1)));
    assertThat(array.status().missing()).isOne();
    assertThat(array.rebuild(QUIET)).isZero();
  }

  @Test
  void aMemberThatIsCutShortIsReadAsFarAsItGoes() throws IOException {
    List<MemoryDisk> disks = members(Level.RAID5, 3);
    disks.set(1, MemoryDisk.of(Arrays.copyOf(disks.get(1).toByteArray(), MEMBER / 2)));
    ArrayDisk array = ArrayDisk.assemble(disks);
    assertThat(contents(array)).isEqualTo(noise(array.sizeInBytes(), 1));
    assertThat(array.readOnlyReason().orElseThrow()).contains("cut short");
  }

  @Test
  void aWholeCopyOfAMemberIsPreferredToOneThatIsCutShort() throws IOException {
    List<MemoryDisk> disks = members(Level.RAID0, 2);
    disks.add(0, MemoryDisk.of(Arrays.copyOf(disks.get(1).toByteArray(), MEMBER / 2)));
    ArrayDisk array = ArrayDisk.assemble(disks);
    assertThat(contents(array)).isEqualTo(noise(array.sizeInBytes(), 1));
  }

  @Test
  void membersAreFoundInAnyPartition() throws IOException {
    List<Disk> disks = List.of(partitioned(), partitioned());
    byte[] system =
        fill(plan(Level.RAID1).create(List.of(part(disks, 0, 1), part(disks, 1, 2))), 1);
    assertThat(contents(ArrayDisk.assemble(disks))).isEqualTo(system);
    List<Disk> three = List.of(part(disks, 1, 1), part(disks, 0, 2), part(disks, 0, 3));
    byte[] data = fill(plan(Level.RAID0).create(three), 2);
    assertThatThrownBy(() -> ArrayDisk.assemble(disks))
        .hasMessageContainingAll("choose a partition", "1 (the RAID 1", "2 (the RAID 0");
    assertThat(contents(ArrayDisk.assemble(disks, 1))).isEqualTo(system);
    assertThat(contents(ArrayDisk.assemble(disks, 3))).isEqualTo(data);
  }

  @Test
  void aDiskThatIsNoMemberCostsFourSectors() throws IOException {
    RecordingDisk disk = new RecordingDisk(MemoryDisk.of(noise(1 << 20, 1)));
    PartitionTable none = PartitionTable.read(new MemoryDisk(512));
    assertThat(ArrayMember.findOn(disk, none)).isEmpty();
    assertThat(disk.bytes(RecordingDisk.Kind.READ)).isEqualTo(4 * 512);
  }

  @Test
  void anErasedMemberIsNone() throws IOException {
    Disk disk = members(Level.RAID0, 2).get(0);
    assertThat(ArrayMember.findOn(disk, PartitionTable.read(disk))).hasSize(1);
    ArrayMember.erase(disk);
    assertThat(ArrayMember.findOn(disk, PartitionTable.read(disk))).isEmpty();
  }

  private static Disk partitioned() throws IOException {
    Disk disk = new MemoryDisk(5 << 20);
    PartitionPlan plan = PartitionPlan.of(PartitionTable.Scheme.GPT);
    for (int i = 0; i < 3; i++) {
      plan.add(1 << 20, "linux");
    }
    plan.writeTo(disk);
    return disk;
  }

  private static Disk part(List<Disk> disks, int index, int number) throws IOException {
    Disk disk = disks.get(index);
    return PartitionTable.read(disk).partitions().get(number - 1).on(disk);
  }
}
