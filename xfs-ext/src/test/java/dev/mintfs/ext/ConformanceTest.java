package dev.mintfs.ext;

import dev.mintfs.testkit.Effort;
import dev.mintfs.testkit.TestVolume;
import dev.mintfs.testkit.XfsConformance;
import dev.mintfs.xfs.Xfs;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Nested;

/**
 * The kit on extents with a journal, and on pointers without. {@link LongRuns} has the other two.
 */
class ConformanceTest {
  @Nested
  class Ext4 extends Variant {
    Ext4() {
      super("ext4");
    }
  }

  @Nested
  class Ext2 extends Variant {
    Ext2() {
      super("ext2");
    }
  }

  abstract static class Variant extends XfsConformance {
    private final String variant;
    private final boolean journalled;

    Variant(String variant) {
      this.variant = variant;
      journalled = !variant.startsWith("ext2") && !variant.contains("^has_journal");
    }

    @Override
    protected Xfs driver() {
      return new ExtXfs();
    }

    @Override
    protected TestVolume volume() {
      TestVolume volume = TestVolume.formatted(variant.split(" ", -1)[0], 2 << 20);
      for (Map.Entry<String, String> option : Images.options(variant).entrySet()) {
        volume = volume.withOption(option.getKey(), option.getValue());
      }
      return volume.checkedBy(E2fs::requireSilent);
    }

    @Override
    protected boolean reliesOnRanks() {
      return !journalled;
    }

    @Override
    protected boolean keepsNamesExact() {
      return true;
    }

    @Override
    protected Set<String> signsOfACut() {
      return Set.of("dirty");
    }

    @Override
    protected Effort effort() {
      return Effort.standard()
          .withCutPoints(300)
          .withOperations(500)
          .withFuzzCases(60)
          .withIoErrors(40)
          .withDamageCases(10);
    }
  }
}
