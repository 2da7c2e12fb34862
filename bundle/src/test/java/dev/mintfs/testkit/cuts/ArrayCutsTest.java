package dev.mintfs.testkit.cuts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.fat.FatXfs;
import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ForwardingDisk;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.PowerCutDisk;
import dev.mintfs.hdi.array.ArrayDisk;
import dev.mintfs.hdi.array.ArrayPlan;
import dev.mintfs.hdi.array.Level;
import dev.mintfs.minix.MinixXfs;
import dev.mintfs.testkit.trial.Cases;
import dev.mintfs.testkit.trial.Counts;
import dev.mintfs.testkit.trial.Subject;
import dev.mintfs.testkit.trial.Trial;
import dev.mintfs.testkit.trial.VolumeRecipe;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.opentest4j.AssertionFailedError;

/**
 * The kit's cut test on arrays. The power goes after each write to any member, and every member
 * stops at a write of its own since its last flush, with its own share of those lost or torn.
 */
class ArrayCutsTest {
  private static final int SIZE = 384 << 10;
  private static final int CUTS = Boolean.getBoolean("mintfs.long") ? 10_000 : 200;
  private static final PowerCuts.Claims CLAIMS = new PowerCuts.Claims(true, true, Set.of());

  @TestFactory
  List<DynamicTest> fat() throws IOException {
    return cases(new FatXfs(), "fat12");
  }

  @TestFactory
  List<DynamicTest> minix() throws IOException {
    return cases(new MinixXfs(), "minix3");
  }

  private static List<DynamicTest> cases(Xfs driver, String type) throws IOException {
    VolumeRecipe volume = new VolumeRecipe(type, SIZE, null, Map.of(), Map.of(), null, true);
    Cases cases = new Cases(new Subject(driver, volume, new Counts(0, 0, 0, 0, 0)));
    cases.add("RAID 1", trial -> cut(trial, Level.RAID1, false));
    cases.add("RAID 1, of which one member survives", trial -> cut(trial, Level.RAID1, true));
    cases.add("RAID 5", trial -> cut(trial, Level.RAID5, false));
    cases.add(
        "RAID 5 that also loses a member shows the write hole",
        trial ->
            assertThatThrownBy(() -> cut(trial, Level.RAID5, true))
                .isInstanceOfAny(AssertionError.class, IOException.class)
                .isNotInstanceOf(AssertionFailedError.class));
    return cases.tests;
  }

  private static void cut(Trial trial, Level level, boolean loseOne) throws IOException {
    int cuts = 0;
    for (long seed = 1; cuts < CUTS; seed++) {
      History history = new History(trial, seed, 25);
      Rig rig = new Rig(level, history.start());
      Replay replay;
      try (ArrayDisk array = ArrayDisk.assemble(rig.members)) {
        replay = new Replay(trial, CLAIMS, history, trial.image(array), rig.moments::size);
      }
      for (int write = 1; write <= rig.moments.size(); write++, cuts++) {
        replay.moveTo(write, () -> "");
        List<MemoryDisk> left = rig.afterCut(write, new Random(seed * 1_000_003 + write));
        if (loseOne) {
          left.remove(write % left.size());
        }
        replay.requireRecovery(trial.plainImage(assemble(left, loseOne)));
        if (write % 4 == 0) {
          ArrayDisk written = assemble(left, loseOne);
          replay.requireRoomIsFree(trial.plainImage(written));
          written.write(0, ByteBuffer.allocate(512));
          assertThat(written.check(done -> {}).mismatched()).isZero();
        }
        ArrayDisk untouched = assemble(left, loseOne);
        assertThat(untouched.status().isDirty() || untouched.check(done -> {}).mismatched() == 0)
            .as("a mismatch is marked")
            .isTrue();
      }
    }
    trial.report(cuts + " cut points on " + level);
  }

  private static ArrayDisk assemble(List<MemoryDisk> left, boolean degraded) throws IOException {
    ArrayDisk array = ArrayDisk.assemble(left.stream().map(MemoryDisk::snapshot).toList());
    assertThat(array.status().missing()).isEqualTo(degraded ? 1 : 0);
    if (degraded) {
      array.allowDirty();
    }
    return array;
  }

  /** The members of an array that holds a volume, and the order of their writes. */
  private static final class Rig {
    final List<Disk> members = new ArrayList<>();

    /** At each write to any member: for every member, its writes so far and those flushed. */
    final List<int[][]> moments = new ArrayList<>();

    private final List<PowerCutDisk> disks = new ArrayList<>();
    private final int[] flushed;

    Rig(Level level, MemoryDisk volume) throws IOException {
      boolean mirror = level == Level.RAID1;
      List<MemoryDisk> blank = new ArrayList<>();
      for (int i = 0; i < (mirror ? 2 : 4); i++) {
        blank.add(new MemoryDisk(8192 + (mirror ? SIZE : SIZE / 3)));
      }
      ArrayPlan plan = mirror ? ArrayPlan.of(level) : ArrayPlan.of(level).chunk(4096);
      try (ArrayDisk array = plan.create(blank)) {
        array.write(0, ByteBuffer.wrap(volume.toByteArray()));
      }
      flushed = new int[blank.size()];
      for (MemoryDisk disk : blank) {
        disks.add(new PowerCutDisk(disk));
        members.add(watched(disks.size() - 1));
      }
    }

    List<MemoryDisk> afterCut(int write, Random random) {
      int[][] moment = moments.get(write - 1);
      List<MemoryDisk> left = new ArrayList<>();
      for (int i = 0; i < disks.size(); i++) {
        int last = random.nextInt(moment[1][i], moment[0][i] + 1);
        PowerCutDisk disk = disks.get(i);
        left.add(
            last == moment[1][i] ? disk.afterKill(last) : disk.afterCut(last, random.nextLong()));
      }
      return left;
    }

    private Disk watched(int index) {
      return new ForwardingDisk(disks.get(index)) {
        @Override
        public void write(long sector, ByteBuffer buffer) throws IOException {
          super.write(sector, buffer);
          int[] written = disks.stream().mapToInt(PowerCutDisk::writes).toArray();
          moments.add(new int[][] {written, flushed.clone()});
        }

        @Override
        public void flush() throws IOException {
          super.flush();
          flushed[index] = disks.get(index).writes();
        }

        @Override
        public void force() throws IOException {
          flush();
        }
      };
    }
  }
}
