package dev.mintfs.hdi.array;

import static dev.mintfs.hdi.array.Disks.DATA;
import static dev.mintfs.hdi.array.Disks.MEMBER;
import static dev.mintfs.hdi.array.Disks.QUIET;
import static dev.mintfs.hdi.array.Disks.contents;
import static dev.mintfs.hdi.array.Disks.fill;
import static dev.mintfs.hdi.array.Disks.members;
import static dev.mintfs.hdi.array.Disks.scribble;
import static dev.mintfs.hdi.array.Disks.snapshots;
import static dev.mintfs.hdi.array.Disks.without;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.FaultyDisk;
import dev.mintfs.hdi.ForwardingDisk;
import dev.mintfs.hdi.MemoryDisk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.CsvSource;

@ParameterizedClass
@CsvSource({"RAID1,2", "RAID5,3", "RAID5,5"})
class FaultsTest {
  private final List<MemoryDisk> disks;
  private final List<FaultyDisk> faulty;
  private final ArrayDisk array;
  private final byte[] model;
  private final Level level;

  FaultsTest(Level level, int count) throws IOException {
    this.level = level;
    disks = members(level, count);
    faulty = disks.stream().map(FaultyDisk::new).toList();
    array = ArrayDisk.assemble(faulty);
    model = contents(array);
  }

  @Test
  void aMemberMayDieAtAnyTransfer() throws IOException {
    for (int transfer = 1; transfer < 40; transfer++) {
      List<MemoryDisk> copies = snapshots(disks);
      List<FaultyDisk> dying = copies.stream().map(FaultyDisk::new).toList();
      byte[] own = model.clone();
      try (ArrayDisk running = ArrayDisk.assemble(dying)) {
        dying.get(transfer % dying.size()).failFromTransfer(transfer);
        scribble(running, own, 60, new Random(transfer));
        assertThat(contents(running)).isEqualTo(own);
        assertThat(ArrayStatus.of(copies, 0).missing()).as("before closing").isOne();
      }
      try (ArrayDisk again = ArrayDisk.assemble(copies)) {
        assertThat(contents(again)).isEqualTo(own);
        assertThat(again.rebuild(QUIET)).isOne();
      }
      assertWhole(copies, own);
    }
  }

  @Test
  void aFailedFlushCostsTheMember() throws IOException {
    fill(array, 2);
    faulty.get(1).failNextFlushes(1);
    array.flush();
    assertThat(ArrayStatus.of(disks, 0).missing()).isOne();
    assertThat(array.status().warning().orElseThrow()).contains("has failed: cannot flush");
  }

  @Test
  void badSectorsOnEveryMemberAreServedFromTheOthers() throws IOException {
    for (int i = 0; i < faulty.size(); i++) {
      faulty.get(i).badForReading(DATA + i, 1);
    }
    assertThat(contents(array)).isEqualTo(model);
    assertThat(array.check(QUIET))
        .hasToString("0 sectors mismatched, " + faulty.size() + " unreadable, 0 lost");
    scribble(array, model, 100, new Random(1));
    array.close();
    assertWhole(disks, model);
  }

  @Test
  void aSectorThatNoMemberHasIsAnError() throws IOException {
    faulty.forEach(disk -> disk.badForReading(DATA + 2, 1));
    assertThatThrownBy(() -> contents(array)).hasMessageContaining("cannot read sector 18");
    assertThat(array.check(QUIET).lost()).isEqualTo(faulty.size());
  }

  @Test
  void aWriteThatTooManyMissLeavesTheArrayDirtyAndWhole() throws IOException {
    array.write(0, ByteBuffer.wrap(model));
    faulty.forEach(disk -> disk.shortNextWrite(new Random(disk.transfers()).nextInt(8)));
    assertThatThrownBy(() -> fill(array, 2)).hasMessageContaining("cannot write");
    array.force();
    assertThat(ArrayStatus.of(disks, 0).isDirty()).isTrue();
    array.write(0, ByteBuffer.wrap(model));
    array.close();
    assertWhole(disks, model);
  }

  @Test
  void aFullHostCostsNoMember() throws IOException {
    List<Disk> some = new ArrayList<>(disks);
    some.set(
        0,
        new ForwardingDisk(disks.get(0)) {
          @Override
          public void write(long sector, ByteBuffer buffer) throws IOException {
            if (sector >= DATA) {
              throw new IOException("No space left on device");
            }
            super.write(sector, buffer);
          }
        });
    try (ArrayDisk full = ArrayDisk.assemble(some)) {
      assertThatThrownBy(() -> fill(full, 2)).hasMessageContaining("No space");
    }
    assertThat(ArrayStatus.of(disks, 0).missing()).isZero();
    assertThat(ArrayStatus.of(disks, 0).isDirty()).isTrue();
  }

  @Test
  void aDirtyArrayIsMadeConsistentBeforeItsNextWrite() throws IOException {
    array.write(0, ByteBuffer.wrap(model));
    List<MemoryDisk> cut = snapshots(disks);
    array.force();
    assertThat(ArrayStatus.of(disks, 0).isDirty()).isFalse();
    cut.get(cut.size() - 1).write(DATA + 3, ByteBuffer.allocate(1024));
    try (ArrayDisk after = ArrayDisk.assemble(cut)) {
      assertThat(after.status().isDirty()).isTrue();
      assertThat(after.check(QUIET).mismatched()).isEqualTo(2);
      after.write(100, ByteBuffer.wrap(model, 100 * 512, 512));
    }
    assertWhole(cut, model);
  }

  @Test
  void dirtyAndDegradedIsReadButNotWritten() throws IOException {
    array.write(0, ByteBuffer.wrap(model));
    try (ArrayDisk after = ArrayDisk.assemble(snapshots(without(disks, 0)))) {
      assertThat(contents(after)).isEqualTo(model);
      assertThatThrownBy(() -> fill(after, 2)).hasMessageContaining("both dirty and degraded");
      if (level == Level.RAID5) {
        assertThatThrownBy(() -> after.rebuildOnto(new MemoryDisk(MEMBER), QUIET))
            .hasMessageContaining("both dirty and degraded");
        after.allowDirty();
      }
      after.rebuildOnto(new MemoryDisk(MEMBER), QUIET);
      assertThat(after.status().warning()).isEmpty();
    }
  }

  @Test
  void aRebuildNeedsRoomAndAVacancy() throws IOException {
    assertThatThrownBy(() -> array.rebuildOnto(new MemoryDisk(MEMBER), QUIET))
        .hasMessageContaining("no member");
    ArrayDisk degraded = ArrayDisk.assemble(without(disks, 0));
    assertThatThrownBy(() -> degraded.rebuildOnto(new MemoryDisk(MEMBER - 512), QUIET))
        .hasMessageContaining("too small");
    assertWhole(disks, model);
  }

  @Test
  void aRebuildThatFailsCostsNoMemberThatWasLeftOut() throws IOException {
    MemoryDisk target = new MemoryDisk(MEMBER);
    ArrayDisk degraded = ArrayDisk.assemble(without(disks, 0));
    Disk doomed = killedAfter(1, List.of(target)).get(0);
    assertThatThrownBy(() -> degraded.rebuildOnto(doomed, QUIET)).isInstanceOf(Killed.class);
    assertWhole(disks, model);
    List<Disk> all = new ArrayList<>(disks);
    all.add(0, target);
    assertThat(ArrayStatus.of(all, 0).missing()).isZero();
  }

  /** Kills the process at each write of a degraded change and a rebuild, and again and again. */
  @Test
  void noSeriesOfKillsLosesAMemberOrRevivesAStaleOne() throws IOException {
    for (int first = 0, ended = 0; ended == 0; first++) {
      List<MemoryDisk> copies = snapshots(disks);
      byte[] wanted = model.clone();
      try (ArrayDisk degraded = ArrayDisk.assemble(without(copies, 1))) {
        scribble(degraded, wanted, 5, new Random(1));
      }
      for (int allowed : new int[] {first, 1, 1, 2, 1}) {
        ArrayDisk doomed = ArrayDisk.assemble(killedAfter(allowed, copies));
        assertThat(contents(doomed)).isEqualTo(wanted);
        try {
          doomed.rebuild(QUIET);
          ended += allowed == first && first > 2 ? 1 : 0;
        } catch (Killed e) {
          assertThat(ArrayStatus.of(copies, 0).missing()).isLessThan(2);
        }
      }
      try (ArrayDisk last = ArrayDisk.assemble(copies)) {
        last.rebuild(QUIET);
        last.repair(QUIET);
      }
      assertWhole(copies, wanted);
    }
  }

  @Test
  void killsWhileMarkingLeaveEveryMemberInUse() throws IOException {
    for (int round = 0; round < 6; round++) {
      ArrayDisk doomed = ArrayDisk.assemble(killedAfter(1, disks));
      assertThatThrownBy(() -> fill(doomed, 2)).isInstanceOf(Killed.class);
      assertThat(ArrayStatus.of(disks, 0).missing()).isZero();
    }
  }

  private static List<Disk> killedAfter(int writes, List<MemoryDisk> disks) {
    int[] left = {writes};
    List<Disk> doomed = new ArrayList<>();
    for (Disk disk : disks) {
      doomed.add(
          new ForwardingDisk(disk) {
            @Override
            public void write(long sector, ByteBuffer buffer) throws IOException {
              if (left[0]-- <= 0) {
                throw new Killed();
              }
              super.write(sector, buffer);
            }
          });
    }
    return doomed;
  }

  private static void assertWhole(List<MemoryDisk> disks, byte[] wanted) throws IOException {
    assertThat(ArrayStatus.of(disks, 0).warning()).isEmpty();
    for (int lost = 0; lost < disks.size(); lost++) {
      assertThat(contents(ArrayDisk.assemble(without(disks, lost)))).isEqualTo(wanted);
    }
  }

  private static final class Killed extends Error {
    private static final long serialVersionUID = 1;
  }
}
