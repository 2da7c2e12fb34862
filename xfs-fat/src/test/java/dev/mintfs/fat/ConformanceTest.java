package dev.mintfs.fat;

import dev.mintfs.testkit.Effort;
import dev.mintfs.testkit.TestVolume;
import dev.mintfs.testkit.XfsConformance;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import org.junit.jupiter.api.Nested;

/** The driver test kit on each variant. */
class ConformanceTest {
  private abstract static class Variant extends XfsConformance {
    private final int cutPoints;

    Variant(int cutPoints) {
      this.cutPoints = cutPoints;
    }

    @Override
    protected Xfs driver() {
      return new FatXfs();
    }

    @Override
    protected boolean keepsNamesExact() {
      return true;
    }

    /** A cut can also fall between the flags of the two tables. */
    @Override
    protected Set<String> signsOfACut() {
      return Set.of("dirty", "fat-copies");
    }

    @Override
    protected Effort effort() {
      return Effort.standard()
          .withCutPoints(cutPoints)
          .withOperations(500)
          .withIoErrors(50)
          .withFuzzCases(60)
          .withDamageCases(20);
    }
  }

  /** Enough clusters for entries that are split between sectors, and no second table to go by. */
  @Nested
  class Fat12 extends Variant {
    Fat12() {
      super(600);
    }

    @Override
    protected TestVolume volume() {
      return TestVolume.formatted("fat12", 400 << 10)
          .withOption("rootEntries", "224")
          .withOption("fats", "1")
          .checkedBy(Host::fsck);
    }
  }

  @Nested
  class Fat16 extends Variant {
    Fat16() {
      super(550);
    }

    @Override
    protected TestVolume volume() {
      return TestVolume.formatted("fat16", 2200 << 10).checkedBy(Host::fsck);
    }
  }

  /** Smaller than we would make it, which keeps the tests quick. */
  @Nested
  class Fat32 extends Variant {
    Fat32() {
      super(600);
    }

    @Override
    protected TestVolume volume() throws IOException {
      Path directory = Files.createTempDirectory("fat32");
      Path image = directory.resolve("image");
      try {
        byte[] bytes = Files.readAllBytes(Host.mkfs(image, 512, "-F32", "-s1", "--invariant"));
        return TestVolume.prepared(bytes).checkedBy(Host::fsck);
      } finally {
        Files.deleteIfExists(image);
        Files.delete(directory);
      }
    }
  }

  @Nested
  class TosFloppy extends Variant {
    TosFloppy() {
      super(500);
    }

    @Override
    protected Set<String> signsOfACut() {
      return Set.of(); // It has no flag.
    }

    @Override
    protected TestVolume volume() {
      return TestVolume.formatted("tos", 360 << 10).checkedBy(Host::fsck);
    }
  }

  /** Sixteen bits with few clusters, and sectors that a power cut can tear. */
  @Nested
  class TosHardDisk extends Variant {
    TosHardDisk() {
      super(600);
    }

    @Override
    protected TestVolume volume() {
      return TestVolume.formatted("tos", 1536 << 10)
          .withOption("sectorSize", "2048")
          .withOption("longNames", "true")
          .checkedBy(image -> Host.fsck(image, "-A"));
    }
  }
}
