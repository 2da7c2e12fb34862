package dev.mintfs.bundle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.mockito.Mockito.CALLS_REAL_METHODS;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.when;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.MintException;
import dev.mintfs.testing.SnapshotXfs;
import dev.mintfs.testkit.BioVersions;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

/** "Versions in tests" in docs/bio.md. */
class VersionRecipeTest {
  private final Xfs driver =
      new SnapshotXfs() {
        @Override
        public int bioRevision() {
          return 2;
        }
      };

  @Test
  void theRecipeAcceptsAndRefuses() {
    Bio bio = mock(Bio.class, CALLS_REAL_METHODS);
    Executable check = () -> bio.require(driver.bioVersion(), driver.bioRevision());

    when(bio.version()).thenReturn(3);
    when(bio.revision()).thenReturn(2);
    assertDoesNotThrow(check); // accepted

    when(bio.revision()).thenReturn(1);
    assertThrows(MintException.class, check); // refused by revision

    when(bio.version()).thenReturn(4);
    when(bio.revision()).thenReturn(2);
    assertThrows(MintException.class, check); // refused by version

    // The same refusals through the real kernel, before the driver has touched a drive.
    BioVersions.assertRefusedByRevision(driver, 1);
    BioVersions.assertRefusedByOtherVersion(driver);
  }

  @Test
  void aRevisionThatCannotRefuseTheDriverSaysWhy() {
    assertThatThrownBy(() -> BioVersions.assertRefusedByRevision(new SnapshotXfs(), 0))
        .hasMessageContaining("revision 0, the lowest, which cannot be refused");
    assertThatThrownBy(() -> BioVersions.assertRefusedByRevision(driver, 2))
        .hasMessageContaining("declares revision 2");
    BioVersions.assertRefusedByRevision(driver, 0);
  }

  @Test
  void thePageShowsThatVeryCode() throws IOException {
    Path root = Path.of(System.getProperty("mintfs.root"));
    String page = Files.readString(root.resolve("docs/bio.md"));
    int start = page.indexOf("```java", page.indexOf("### Versions in tests")) + "```java".length();
    String recipe = page.substring(start, page.indexOf("```", start));
    assertThat(recipe).contains("BioVersions");
    assertThat(
            Files.readString(
                root.resolve("bundle/src/test/java/dev/mintfs/bundle/VersionRecipeTest.java")))
        .containsIgnoringWhitespaces(recipe);
  }

  @Test
  void aPlainMockAcceptsEverythingAndAnUnstubbedRealOneNothing() {
    assertDoesNotThrow(() -> mock(Bio.class).require(99, 99));
    assertThrows(MintException.class, () -> mock(Bio.class, CALLS_REAL_METHODS).require(3, 0));
  }
}
