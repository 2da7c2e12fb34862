package dev.mintfs.bfs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;

import dev.mintfs.testkit.Effort;
import dev.mintfs.testkit.XfsConformance;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Puts one mistake at a time into the driver, and reads what the kit says about it. */
class BrokenDriverTest {
  @TempDir Path scratch;

  private interface Suite {
    List<DynamicTest> of(XfsConformance kit) throws IOException;
  }

  @Test
  void missingMarkIsTracedToTheLineThatGotTheUnit() throws Exception {
    Variant broken =
        Variant.of(
            scratch,
            "RootDirectory.java",
            "inodes.blocks().mark(unit, rank);",
            "if (node != 0) inodes.blocks().mark(unit, rank);");

    assertThat(failure(broken, XfsConformance::behaviour))
        .startsWith("missing markModified")
        .contains("The unit was obtained\n\tat variant.RootDirectory.put" + broken.place(-3));
  }

  @Test
  void leakedLockIsTracedToTheLineThatTookIt() throws Exception {
    String right = "long start = Integer";
    Variant broken =
        Variant.of(scratch, "Bfs.java", right, "bio.lock(bio.read(di, 0, BLOCK));" + right);

    assertThat(failure(broken, XfsConformance::behaviour))
        .startsWith("leaked lock")
        .contains("after mount()", broken.place(0));
  }

  @Test
  void unitUsedTooLateIsTracedToTheCallThatEndedIt() throws Exception {
    String right = "ByteBuffer out = unit.data()";
    Variant broken = Variant.of(scratch, "RootDirectory.java", right, "inodes.read(ROOT);" + right);

    assertThat(failure(broken, XfsConformance::behaviour))
        .startsWith("unit used too late")
        .contains("valid only until read()", "RootDirectory.put" + broken.place(0));
  }

  @Test
  void unitLeftResidentIsTracedToTheLineThatGotIt() throws Exception {
    String right = "long start = Integer";
    Variant broken =
        Variant.of(scratch, "Bfs.java", right, "bio.getResident(di, 0, BLOCK);" + right);

    assertThat(failure(broken, XfsConformance::behaviour))
        .contains("missing relResident", broken.place(0));
  }

  @Test
  void writeWhileReadingIsTracedToItsLine() throws Exception {
    String right = "blocks.readBytes(inodes.read(file)";
    Variant broken =
        Variant.of(scratch, "BfsVolume.java", right, "setAttributes(file, stat(file));" + right);

    assertThat(failure(broken, XfsConformance::reading))
        .startsWith("read() must write nothing")
        .contains(broken.place(0));
  }

  @Test
  void gapThatIsNotZeroedShrinksToAFewOperations() throws Exception {
    Variant broken = Variant.of(scratch, "BfsVolume.java", "Math.max(0, position - kept)", "0");

    String message = failure(broken, XfsConformance::randomOperations);

    assertThat(message).contains("not a zero", "Seed: 1", "Shortest sequence:");
    assertThat(message.lines().filter(line -> line.startsWith("  "))).hasSizeBetween(3, 5);
  }

  @Test
  void inodeThatMayOvertakeItsDataShowsJunkAfterACut() throws Exception {
    Variant broken = Variant.of(scratch, "BfsVolume.java", "int INODE = 1;", "int INODE = 0;");

    assertThat(failure(broken, XfsConformance::powerCuts))
        .containsAnyOf("never given", "was synced")
        .contains("Cut after write", "Since the last sync:");
  }

  @Test
  void blocksReusedBeforeASyncAreFoundByACut() throws Exception {
    Variant broken =
        Variant.of(scratch, "BfsVolume.java", "if (old.offset() != 0 &&", "if (false &&");

    assertThat(failure(broken, XfsConformance::powerCuts)).contains("Cut after write");
  }

  @Test
  void refusalThatLeavesATraceIsFoundOnAFullDisk() throws Exception {
    String right = "long kept = old.stat().size();";
    String stamp = "setAttributes(file, old.stat().toBuilder().modified(options.now()).build());";
    Variant broken = Variant.of(scratch, "BfsVolume.java", right, right + stamp);

    assertThat(failure(broken, XfsConformance::fullDisk)).startsWith("after the refusal, /k0");
  }

  @Test
  void swallowedReadErrorIsFound() throws Exception {
    String right = "blocks.readBytes(inodes.read(file).offset() + position, buffer);";
    String wrong = "try {" + right + "} catch (IOException e) { buffer.position(buffer.limit()); }";
    Variant broken = Variant.of(scratch, "BfsVolume.java", right, wrong);

    assertThat(failure(broken, XfsConformance::ioErrors))
        .contains("after a read error", "Transfer");
  }

  @Test
  void uncheckedFieldIsFoundByTheFuzz() throws Exception {
    Variant broken = Variant.of(scratch, "InodeTable.java", "|| !inside", "");

    assertThat(failure(broken, XfsConformance::fuzz))
        .contains("IndexOutOfBoundsException", "Seed: ", "Mutations:\n  offset ");
  }

  private static String failure(Variant broken, Suite suite) {
    XfsConformance kit =
        new XfsConformance() {
          @Override
          protected Xfs driver() {
            return broken.driver();
          }

          @Override
          protected Effort effort() {
            return Effort.standard().withFuzzCases(5000);
          }
        };
    try {
      for (DynamicTest test : suite.of(kit)) {
        test.getExecutable().execute();
      }
    } catch (Throwable e) {
      return e.getMessage();
    }
    return fail("the kit passed a broken driver");
  }
}
