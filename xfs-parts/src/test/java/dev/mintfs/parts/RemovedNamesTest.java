package dev.mintfs.parts;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.Test;

class RemovedNamesTest {
  private final CachedDrive drive = new CachedDrive();
  private final RemovedNames removed = new RemovedNames(drive, 2);

  @Test
  void aNameIsKnownInItsDirectoryUntilAnyBarrier() throws IOException {
    removed.removing(1, "a", 7);
    assertThat(removed.slotOf(1, "a")).isEqualTo(7);
    assertThat(removed.slotOf(1, "b")).isEqualTo(RemovedNames.NOWHERE);
    assertThat(removed.hasAny(2)).isFalse();

    drive.barrier();

    assertThat(removed.slotOf(1, "a")).isEqualTo(RemovedNames.NOWHERE);
    assertThat(removed.hasAny(1)).isFalse();
  }

  @Test
  void nothingIsForgottenWithoutABarrier() throws IOException {
    removed.removing(1, "a", 0);
    removed.removing(1, "b", 1);
    assertThat(drive.barriersPassed()).isZero();

    removed.removing(1, "c", 2);

    assertThat(drive.barriersPassed()).isOne();
    assertThat(removed.slotOf(1, "a")).isEqualTo(RemovedNames.NOWHERE);
    assertThat(removed.slotOf(1, "c")).isEqualTo(2);
  }
}
