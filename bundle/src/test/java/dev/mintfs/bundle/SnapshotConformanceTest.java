package dev.mintfs.bundle;

import dev.mintfs.testing.SnapshotXfs;
import dev.mintfs.testkit.Effort;
import dev.mintfs.testkit.TestVolume;
import dev.mintfs.testkit.XfsConformance;
import dev.mintfs.xfs.Xfs;

/** The kit on a format with no signature, no times, two DOS flags and extended attributes. */
class SnapshotConformanceTest extends XfsConformance {
  @Override
  protected Xfs driver() {
    return new SnapshotXfs();
  }

  @Override
  protected TestVolume volume() {
    return TestVolume.formatted("snapshot", (768 << 10) + 128).withoutSignature();
  }

  @Override
  protected Effort effort() {
    return Effort.standard().withOperations(1000).withIoErrors(20).withFuzzCases(20);
  }
}
