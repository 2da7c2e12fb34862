package dev.mintfs.exfat;

import dev.mintfs.testkit.Effort;
import dev.mintfs.testkit.TestVolume;
import dev.mintfs.testkit.XfsConformance;
import dev.mintfs.xfs.Xfs;
import java.util.Set;
import org.junit.jupiter.api.Nested;

/** The driver test kit, on our volumes and on one of mkfs.exfat. */
class ConformanceTest {
  private abstract static class Variant extends XfsConformance {
    @Override
    protected Xfs driver() {
      return new ExfatXfs();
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
          .withCutPoints(600)
          .withOperations(500)
          .withIoErrors(50)
          .withFuzzCases(100)
          .withDamageCases(20);
    }
  }

  /** Entry sets cross clusters, and the FAT has many sectors. */
  @Nested
  class SmallClusters extends Variant {
    @Override
    protected TestVolume volume() {
      return TestVolume.formatted("exfat", 1 << 20)
          .withOption("clusterSize", "512")
          .checkedBy(Image::fsck);
    }
  }

  /** Sectors that a power cut can tear. */
  @Nested
  class LargeSectors extends Variant {
    @Override
    protected TestVolume volume() {
      return TestVolume.formatted("exfat", 1 << 20)
          .withOption("sectorSize", "2048")
          .checkedBy(Image::fsck);
    }
  }
}
