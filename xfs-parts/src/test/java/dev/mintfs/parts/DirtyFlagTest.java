package dev.mintfs.parts;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DirtyFlagTest {
  private final CachedDrive drive = new CachedDrive();
  private final List<String> calls = new ArrayList<>();

  private DirtyFlag flag(boolean wasClean) {
    return new DirtyFlag(drive) {
      @Override
      protected boolean set() {
        calls.add("set");
        return wasClean;
      }

      @Override
      protected void clear() {
        calls.add("clear after barrier " + drive.barriersPassed());
      }
    };
  }

  @Test
  void isSetOnceAndClearedAfterABarrier() throws IOException {
    DirtyFlag flag = flag(true);
    flag.raise();
    flag.raise();
    assertThat(flag.isRaised()).isTrue();
    flag.restore();

    assertThat(calls).containsExactly("set", "clear after barrier 1");
  }

  @Test
  void aVolumeThatWasOnlyReadIsLeftAlone() throws IOException {
    flag(true).restore();

    assertThat(calls).isEmpty();
    assertThat(drive.barriersPassed()).isZero();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void staysIfAChangeFailedOrItWasSetBefore(boolean failed) throws IOException {
    DirtyFlag flag = flag(failed);
    flag.raise();
    if (failed) {
      flag.keep();
    }
    flag.restore();

    assertThat(calls).containsExactly("set");
  }
}
