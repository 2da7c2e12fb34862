package dev.mintfs.minix;

import dev.mintfs.testkit.Effort;
import dev.mintfs.testkit.TestVolume;
import dev.mintfs.testkit.XfsConformance;
import dev.mintfs.xfs.Xfs;
import java.nio.file.Files;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Nested;

/** The kit on four variants. */
class ConformanceTest {
  @Nested
  class V1 extends Variant {
    V1() {
      super("minix1 nameLength=14", 1 << 20, 600);
    }
  }

  @Nested
  class V3 extends Variant {
    V3() {
      super("minix3", 1 << 20, 600);
    }
  }

  @Nested
  class FreeMint extends Variant {
    FreeMint() {
      super("mint", 1 << 20, 600);
    }

    /** On the other variants, a missing clean flag is normal. */
    @Override
    protected Set<String> signsOfACut() {
      return Set.of("dirty");
    }
  }

  @Nested
  class LargeZones extends Variant {
    LargeZones() {
      super("minix3 blockSize=2K zoneSize=4K byteOrder=big bitmapWord=32", 4 << 20, 550);
    }
  }

  abstract static class Variant extends XfsConformance {
    private final String variant;
    private final long bytes;
    private final int cutPoints;

    Variant(String variant, long bytes, int cutPoints) {
      this.variant = variant;
      this.bytes = bytes;
      this.cutPoints = cutPoints;
    }

    @Override
    protected Xfs driver() {
      return new MinixXfs();
    }

    @Override
    protected TestVolume volume() {
      TestVolume volume = TestVolume.formatted(variant.split(" ", -1)[0], bytes);
      for (Map.Entry<String, String> option : Images.options(variant).entrySet()) {
        volume = volume.withOption(option.getKey(), option.getValue());
      }
      return FsckMinix.reads(variant)
          ? volume.checkedBy(image -> FsckMinix.requireContent(variant, Files.readAllBytes(image)))
          : volume;
    }

    @Override
    protected boolean keepsNamesExact() {
      return true;
    }

    @Override
    protected Effort effort() {
      return Effort.standard()
          .withCutPoints(cutPoints)
          .withOperations(500)
          .withFuzzCases(75)
          .withDamageCases(20)
          .withIoErrors(60);
    }
  }
}
