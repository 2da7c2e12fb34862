package dev.mintfs.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.file.Files;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/**
 * Holds the checkout to the {@link PackageRules}. A new module needs no entry here: its sources are
 * found through the root pom, and its classes once the bundle, the kit or the command uses it.
 */
final class ArchitectureTest {
  private static PackageRules rules;

  @BeforeAll
  static void readSources() throws IOException {
    rules =
        new PackageRules(
            Pattern.compile("<module>(.+?)</module>")
                .matcher(Files.readString(Release.CHECKOUT.resolve("pom.xml")))
                .results()
                .map(module -> Release.CHECKOUT.resolve(module.group(1) + "/src/main/java"))
                .filter(Files::isDirectory)
                .toList());
    assertThat(rules.packages()).contains("dev.mintfs.bio", "dev.mintfs.cli.frame");
  }

  @Test
  void noPackagesFormACycle() {
    JavaClasses classes =
        new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .importPackages("dev.mintfs");
    assertThat(classes.stream().map(JavaClass::getPackageName).distinct())
        .contains("dev.mintfs.hdi.table", "dev.mintfs.fat", "dev.mintfs.testkit", "dev.mintfs.cli");
    assertThat(rules.cycles(classes)).isEmpty();
  }

  @Test
  void everyPackageHasAPackageInfo() {
    assertThat(rules.undescribed()).isEmpty();
  }

  @Test
  void noPackageIsCrowded() {
    assertThat(rules.crowded())
        .as("packages of more than %d files", PackageRules.MAX_FILES)
        .isEmpty();
  }
}
