package dev.mintfs.testkit;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.nio.MintImage;
import dev.mintfs.testkit.watch.CheckedDriver;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;

/** Assertions that a driver is refused, in clear words, by a cache that it cannot run on. */
public final class BioVersions {
  private BioVersions() {}

  /**
   * Asserts that the driver declares this cache's version, and would be refused before it touches a
   * drive if the two differed.
   */
  public static void assertRefusedByOtherVersion(Xfs driver) {
    assertEquals(Bio.VERSION, driver.bioVersion(), "the version that the driver declares");
    assertRefused(driver, Bio.VERSION - 1, Bio.REVISION, "version");
    assertRefused(driver, Bio.VERSION + 1, Bio.REVISION, "version");
  }

  /**
   * Asserts that a cache of this revision refuses the driver before it touches a drive. That takes
   * a revision below the driver's, so a driver for revision 0 cannot be refused.
   */
  public static void assertRefusedByRevision(Xfs driver, int revision) {
    int needed = driver.bioRevision();
    if (needed == 0 || revision >= needed) {
      throw new AssertionError(
          "the driver was not refused: it declares revision "
              + needed
              + (needed == 0
                  ? ", the lowest, which cannot be refused"
                  : ", so only a cache below that refuses it"));
    }
    assertRefused(driver, driver.bioVersion(), revision, "revision");
  }

  private static void assertRefused(Xfs driver, int declared, int offered, String word) {
    Xfs watched =
        CheckedDriver.proxy(
            Xfs.class,
            (self, method, arguments) -> {
              if (arguments != null && arguments[0] instanceof Bio) {
                throw new AssertionError(
                    "the driver was not refused: " + method.getName() + "() was called");
              }
              return method.getName().equals("bioVersion")
                  ? Integer.valueOf(declared)
                  : CheckedDriver.invoke(driver, method, arguments);
            });
    MintImage image = MintImage.on(new MemoryDisk(64 << 10)).drivers(watched).bioRevision(offered);
    IOException refusal = assertThrows(IOException.class, () -> image.open().close());
    assertEquals(ErrorCode.ENOSYS, MintException.codeOf(refusal).orElse(null), refusal.toString());
    assertTrue(refusal.toString().contains(word), refusal + " names the " + word);
  }
}
