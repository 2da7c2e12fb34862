package dev.mintfs.parts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.xfs.Check;
import dev.mintfs.xfs.Fault;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CheckLogTest {
  private final List<Fault> faults = new ArrayList<>();
  private final List<String> signs = new ArrayList<>();

  private CheckLog log(boolean repairing) {
    return new CheckLog(
        new Check() {
          @Override
          public boolean repairing() {
            return repairing;
          }

          @Override
          public void progress(long done, long total) {
            signs.add(done + "/" + total);
          }

          @Override
          public void suspectDamage() {
            signs.add("suspicion");
          }

          @Override
          public void report(Fault fault) {
            faults.add(fault);
          }
        });
  }

  private static boolean mend(CheckLog log, CheckLog.Repair repair) throws IOException {
    return log.mend(Fault.Severity.HARMLESS, "kind", "place", "problem", "remedy", repair);
  }

  private static CheckLog.Repair failing(ErrorCode code) {
    return () -> {
      throw new MintException(code);
    };
  }

  @Test
  void onlyARepairThatWasMadeIsReportedAsOne() throws IOException {
    CheckLog log = log(true);

    assertThat(mend(log, () -> {})).isTrue();
    assertThat(mend(log, failing(ErrorCode.ENOSPC))).isFalse();
    assertThatThrownBy(() -> mend(log, failing(ErrorCode.EREAD))).hasMessage("read error");
    log.stopRepairing();
    assertThat(mend(log, failing(ErrorCode.EREAD))).isFalse();

    assertThat(faults).extracting(Fault::repair).containsExactly("remedy", "", "");
  }

  @Test
  void suspicionsAndProgressUpToTheTotalArePassedOn() {
    CheckLog log = log(false);
    log.suspectDamage();
    log.progress(11, 10);

    assertThat(signs).containsExactly("suspicion", "10/10");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void wrongBitsMakeOneFaultOfEachKindAndChangeOnlyInARepair(boolean repairing) throws IOException {
    GroupBitmap bitmap = new GroupBitmap(new CachedDrive(), 0, 1000, 200);
    bitmap.fill(new Run(190, 20), true);
    NumberSet used = new NumberSet(1000);
    used.add(195);
    used.add(700);
    CheckLog log = log(repairing);
    BitmapCheck check = new BitmapCheck(log, bitmap, "block", 1);

    check.findUnmarked(used);
    check.findLost(used, 1000);

    assertThat(faults)
        .map(fault -> fault.severity() + " " + fault.kind() + ": " + fault.problem())
        .containsExactly(
            "BLOCKS_WRITING unmarked-blocks: 1 block in use but marked as free, the first at 701",
            "HARMLESS lost-blocks: 19 blocks unused but marked as used, the first at 191");
    assertThat(faults).allMatch(fault -> fault.repaired() == repairing);
    assertThat(log.hasChangedVolume()).isEqualTo(repairing);
    assertThat(bitmap.setBits().cardinality()).isEqualTo(repairing ? 2 : 20);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aDriverIsToldBeforeEachRepairAndOnlyThen(boolean repairing) throws IOException {
    CheckLog log =
        new CheckLog(
            new Check() {
              @Override
              public boolean repairing() {
                return repairing;
              }

              @Override
              public boolean isBeforeWriting() {
                return !repairing;
              }

              @Override
              public void report(Fault fault) {}
            }) {
          @Override
          protected void beforeRepair() {
            signs.add("told");
          }
        };

    log.attempt(() -> signs.add("repaired"));

    assertThat(signs).isEqualTo(repairing ? List.of("told", "repaired") : List.of());
    assertThat(log.isRepairing()).isEqualTo(repairing);
    assertThat(log.isBeforeWriting()).isEqualTo(!repairing);
  }

  @Test
  void aBitmapThatIsRightHasNoFaultAndOneThatIsMendedSaysHow() throws IOException {
    GroupBitmap bitmap = new GroupBitmap(new CachedDrive(), 0, 100, 200);
    bitmap.fill(new Run(5, 1), true);
    NumberSet used = new NumberSet(100);
    used.add(7);
    BitmapCheck check = new BitmapCheck(log(true), bitmap, "block", 0);

    for (int pass = 0; pass < 2; pass++) {
      check.findUnmarked(used);
      check.findLost(used, 100);
    }

    assertThat(faults)
        .extracting(Fault::repair)
        .containsExactly("marked as used", "marked as free");
  }
}
