package dev.mintfs.bundle;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.PartitionPlan;
import dev.mintfs.hdi.PartitionTable;
import dev.mintfs.nio.MintImage;
import dev.mintfs.nio.RepairReport;
import dev.mintfs.xfs.Fault;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What counts as the loss of a file, by the rules in docs/damage.md. See {@link TwoTrees}. */
class RepairVerdictTest {
  private final MemoryDisk disk = new MemoryDisk(1 << 20);

  private RepairReport repair(TwoTrees driver) throws IOException {
    return MintImage.on(disk).drivers(driver).driver("snapshot").repair(done -> {});
  }

  private static List<String> verdict(RepairReport report) {
    return report.changes().stream()
        .map(change -> (change.isLoss() ? "LOST " : "") + change)
        .toList();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          # Before;            afterwards;          the fault's place; the verdict
          a=x l>t p| e= d/;    a=x l>t p| e= n=y;   none;
          ~;                   a=x;                 none;
          d/ d/a=x d/e=;       d/ d/a=x d/e=;       none;
          a=x;                 ~;                   none; LOST /a: removed
          d/ d/e/ d/e/a=x;     d/ d/e=y;            none; LOST /d/e/a: removed
          a=x;                 a/;                  none; LOST /a: removed
          a=xy;                a=x;                 /a;   LOST /a: cut from 4096 to 2048 bytes
          a=x;                 a=x0;                none; LOST /a: altered
          a=x@;                a=y@;                none; LOST /a: altered
          a=x;                 a=!;                 none; LOST /a: altered
          a=x;                 a=?;                 none; LOST /a: altered
          a=x;                 a=~;                 none; LOST /a: removed
          l>t;                 l>u;                 /l;   LOST /l: altered
          p|;                  p=;                  none; LOST /p: altered
          a#1=x a#2=y;         a#1=x;               none; LOST /a (entry 1): removed
          # The same bytes may have any name.
          a#1=x a#2=y;         a#1=x b=y;           none; /a (entry 1): renamed to /b
          a=x b=x;             b=x;                 none; /a: kept only as /b
          a=x b=x;             b=x c=y d=x;         none; /a: renamed to /d
          a=x b=x;             c=x;                 none; /a: renamed to /c, /b: renamed to /c
          d#1/ d/a=x d/up#1/;  e/ e/a=x;            none; /d/a: renamed to /e/a
          l>t;                 m>u n>t;             none; /l: renamed to /n
          # A hole is as good as zeros, but only in the same place.
          a=x00000y000;        a=x_____y___;        none;
          a=___x_y__0;         a=000x0y00_;         none;
          a=xx__;              a=__xx;              none; LOST /a: altered
          a=___x___y;          a=___z___y;          none; LOST /a: altered
          a=___xy_;            a=___xz_;            none; LOST /a: altered
          # One empty file does not stand for another.
          a= b=;               b=;                  none; LOST /a: removed
          a= b=;               c=;                  none; /a: renamed to /c, LOST /b: removed
          a= b#1= c#1=;        c#1=;                none; /b: kept only as /c, LOST /a: removed
          # Junk may go.
          a=;                  b=x;                 /a;   /a: removed
          d/ d/a= b=;          d/;                  /d;   LOST /b: removed, /d/a: removed
          a=x? b=x! c=x*;      d=y;                 none; /a: removed, /b: removed, /c: removed
          a=x!;                a=x;                 none; /a: cut from 4096 to 2048 bytes
          a=x!;                a=xy;                none; /a: altered
          a=x! b=x? c=~ l>?;   a=x! b=y? l>?;       none;
          """)
  void everyFileThatCouldBeReadMustStillBeThere(
      String before, String after, String place, String verdict) throws IOException {
    RepairReport report = repair(new TwoTrees(before, after, place));

    boolean lost = verdict != null && verdict.contains("LOST");
    assertThat(String.join(", ", verdict(report))).isEqualTo(verdict == null ? "" : verdict);
    assertThat(report.refusal().isPresent()).isEqualTo(lost);
    assertThat(report.stored()).isEqualTo(!lost);
    assertThat(report.plan()).singleElement().matches(Fault::repaired);
    assertThat(report.faults()).singleElement().matches(fault -> fault.repaired() != lost);
    assertThat(disk.toByteArray()[0]).isEqualTo((byte) (lost ? 0 : 1));
  }

  @Test
  void aLargeFileIsComparedToItsEnd() throws IOException {
    String start = "a=" + "x".repeat(200);

    assertThat(verdict(repair(new TwoTrees(start + "y", start + "z", ""))))
        .containsExactly("LOST /a: altered");
  }

  @Test
  void neitherHolesNorFilesThatStayInPlaceAreRead() throws IOException {
    String holes = "_".repeat(500);
    TwoTrees driver =
        new TwoTrees(
            "a=" + "x".repeat(100) + " b=y" + holes + "y",
            "a=" + "x".repeat(100) + " c=y" + holes + "y",
            "");

    assertThat(verdict(repair(driver))).containsExactly("/b: renamed to /c");
    assertThat(driver.bytesRead).isLessThan(10 * TwoTrees.UNIT);
  }

  @Test
  void aFailingDeviceMakesNoFileJunk() {
    assertThat(Fixtures.codeOf(() -> repair(new TwoTrees("a=%", "b=x", ""))))
        .isEqualTo(ErrorCode.EREAD);
    assertThat(disk.toByteArray()[0]).isZero();
  }

  @ParameterizedTest
  @CsvSource({"a=a b=b c=c, '/a, /b, /c;'", "a=a b=b c=c d=d e=e, '/a, /b, /c and 2 more;'"})
  void aRefusalNamesThreeFiles(String before, String named) throws IOException {
    RepairReport report = repair(new TwoTrees(before, "", ""));

    assertThat(report.refusal().orElseThrow()).contains("would lose " + named);
    assertThat(report.changes()).allMatch(change -> change.effect() == RepairReport.Effect.REMOVED);
  }

  @Test
  void aFileThatIsOverwrittenInItsPlaceInAPartitionIsLost() throws IOException {
    MemoryDisk parted = new MemoryDisk(2 << 20);
    PartitionPlan.of(PartitionTable.Scheme.MBR).addRest("fat").writeTo(parted);
    MintImage image = MintImage.on(parted).partition(1).drivers(new TwoTrees("a=x@", "a=y@", ""));

    assertThat(verdict(image.driver("snapshot").repair(done -> {})))
        .containsExactly("LOST /a: altered");
  }
}
