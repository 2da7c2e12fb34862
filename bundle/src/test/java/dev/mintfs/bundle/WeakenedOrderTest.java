package dev.mintfs.bundle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.mintfs.bundle.Weakening.Barrier;
import dev.mintfs.fat.FatXfs;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.PowerCutDisk;
import dev.mintfs.minix.MinixXfs;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.testkit.TestVolume;
import dev.mintfs.testkit.XfsConformance;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/**
 * Tests the power-cut test: takes each barrier and each rank out of a driver in turn, and requires
 * one of the kit's hazards to find the harm. Both are collected from a run of the sound driver, so
 * a new one is held to this as well.
 */
class WeakenedOrderTest {
  private static final String CUT_POINTS = "mintfs.testkit.cutPoints";

  /** The kernel syncs before it unmounts, so this finds nothing left to write. */
  private static final Set<String> REDUNDANT = Set.of("DirtyFlag.restore");

  private static String cutPoints;

  /** The hazards always run, and no luck with seeded workloads is to count. */
  @BeforeAll
  static void useLeastEffort() {
    cutPoints = System.setProperty(CUT_POINTS, "1");
  }

  @AfterAll
  static void restoreEffort() {
    System.getProperties().compute(CUT_POINTS, (key, least) -> cutPoints);
  }

  @TestFactory
  List<DynamicTest> fat() throws IOException {
    // A second table would often hide the harm.
    List<TestVolume> volumes =
        List.of(
            TestVolume.formatted("fat12", 797 * 512).withOption("fats", "1"),
            TestVolume.formatted("fat16", 2200 << 10).withOption("fats", "1"));
    // A chain's new end must follow entries and their deletion, but not that of long-name slots.
    return weaken(new Kit(new FatXfs(), volumes, Set.of("dirty", "fat-copies")), 5, Set.of(6));
  }

  @TestFactory
  List<DynamicTest> minix() throws IOException {
    List<TestVolume> volumes = List.of(TestVolume.formatted("mint", 1 << 20));
    return weaken(new Kit(new MinixXfs(), volumes, Set.of("dirty")), 8, Set.of());
  }

  /** A driver remembers only so many removed names, which is more than the kit has time for. */
  @Test
  void aDriverSyncsBeforeItForgetsRemovedNames() throws IOException {
    assertThat(oldEntryHidesNew(new FatXfs(), "fat12", "")).isFalse();
    assertThat(oldEntryHidesNew(new FatXfs(), "fat12", "RemovedNames.removing")).isTrue();
    assertThat(oldEntryHidesNew(new MinixXfs(), "minix3", "")).isFalse();
    assertThat(oldEntryHidesNew(new MinixXfs(), "minix3", "RemovedNames.removing")).isTrue();
  }

  /**
   * Returns a test for each weakening.
   *
   * @param known how many barriers the kit must at least reach
   * @param independent the ranks that need not follow the one just below, only the one below that
   */
  private static List<DynamicTest> weaken(Kit kit, int known, Set<Integer> independent)
      throws IOException {
    Set<Barrier> barriers = new LinkedHashSet<>();
    Set<Integer> ranks = new TreeSet<>();
    Xfs watched =
        Weakening.of(
            kit.driver,
            barrier -> {
              barriers.add(barrier);
              return false;
            },
            rank -> {
              ranks.add(rank);
              return rank;
            });
    assertThat(kit.objectionTo(watched)).isEmpty();
    assertThat(barriers).hasSizeGreaterThanOrEqualTo(known);
    assertThat(ranks).contains(1, 2, 3, 4, 5, 6);

    List<DynamicTest> tests = new ArrayList<>();
    for (Barrier barrier : barriers) {
      if (!REDUNDANT.contains(barrier.method())) {
        Xfs weak = Weakening.of(kit.driver, barrier::equals, rank -> rank);
        tests.add(kit.catches("without " + barrier, weak));
      }
    }
    ranks.remove(0);
    for (int high : ranks) {
      int low = high - (independent.contains(high) ? 2 : 1);
      Xfs weak = Weakening.of(kit.driver, barrier -> false, rank -> rank == high ? low : rank);
      tests.add(kit.catches("with rank " + high + " lowered to " + low, weak));
    }
    return tests;
  }

  /** Lets a name come back in another sector after 17,000 other renames, and cuts everywhere. */
  private static boolean oldEntryHidesNew(Xfs driver, String type, String dropped)
      throws IOException {
    MemoryDisk start = new MemoryDisk(400 << 10);
    try (MintFileSystem fs = image(MintImage.on(start), driver).type(type).create()) {
      Files.createDirectory(fs.getPath("/D"));
      Files.writeString(fs.getPath("/NAME"), "old");
      for (int i = 0; i < 40; i++) {
        Files.createFile(fs.getPath("/F" + i));
      }
      Files.writeString(fs.getPath("/NEXT"), "new");
      Files.createFile(Files.createDirectory(fs.getPath("/E")).resolve("0"));
    }
    PowerCutDisk disk = new PowerCutDisk(start);
    Xfs weak = Weakening.of(driver, barrier -> barrier.method().equals(dropped), rank -> rank);
    try (MintFileSystem fs = image(MintImage.on(disk), weak).open()) {
      Files.move(fs.getPath("/NAME"), fs.getPath("/D/NAME"));
      for (int i = 0; i < 17_000; i++) {
        Files.move(fs.getPath("/E/" + i), fs.getPath("/E/" + (i + 1)));
      }
      Files.move(fs.getPath("/NEXT"), fs.getPath("/NAME"));
    }
    for (int write = 1; write <= disk.writes(); write++) {
      MintImage left = image(MintImage.on(disk.afterKill(write)), driver);
      try (MintFileSystem fs = left.readOnly(true).open()) {
        Path next = fs.getPath("/NEXT");
        if (!Files.readString(Files.exists(next) ? next : fs.getPath("/NAME")).equals("new")) {
          return true;
        }
      }
    }
    return false;
  }

  private static MintImage image(MintImage image, Xfs driver) {
    Clock still = Clock.fixed(Instant.parse("2021-03-04T05:06:08Z"), ZoneOffset.UTC);
    return image.drivers(driver).clock(still).backgroundWriteBack(false);
  }

  /** The kit as the driver's own tests set it up. */
  private record Kit(Xfs driver, List<TestVolume> volumes, Set<String> signs) {
    DynamicTest catches(String how, Xfs weak) {
      return dynamicTest(
          how, () -> assertThat(objectionTo(weak)).as(how).contains("Cut after", "Hazard: "));
    }

    /** Returns the message of the first failure, or nothing. */
    String objectionTo(Xfs tested) throws IOException {
      for (TestVolume volume : volumes) {
        DynamicTest test = conformance(tested, volume).powerCuts().get(0);
        try {
          test.getExecutable().execute();
        } catch (Throwable failure) {
          return failure.toString();
        }
      }
      return "";
    }

    private XfsConformance conformance(Xfs tested, TestVolume volume) {
      return new XfsConformance() {
        @Override
        protected Xfs driver() {
          return tested;
        }

        @Override
        protected TestVolume volume() {
          return volume;
        }

        @Override
        protected boolean keepsNamesExact() {
          return true;
        }

        @Override
        protected Set<String> signsOfACut() {
          return signs;
        }
      };
    }
  }
}
