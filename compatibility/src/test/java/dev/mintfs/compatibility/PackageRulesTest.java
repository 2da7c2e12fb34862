package dev.mintfs.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Shows on small modules that each rule can fail. */
final class PackageRulesTest {
  @TempDir Path sources;
  @TempDir Path classes;

  /** {@code a>b} says that package {@code a} uses {@code b}. */
  @ParameterizedTest
  @CsvSource({
    "m,   m>m.a m.a>m.b m.b>m,             0",
    "m,   m>m.a m.a>m.b m.b>m.a,           1",
    "m,   m>m.a m.a>m.b m.b>m.c m.c>m.a,   1",
    "m,   m>m.a m.a>m.a.deep m.a.deep>m.a, 1",
    "m.b, m>m.a m.a>m m.b>m.b,             1",
    "m.a, m.a>m.b m.b>m.a,                 1"
  })
  void aCycleIsFoundUnlessItRunsThroughAnExportedFront(String exported, String uses, int cycles)
      throws IOException {
    List<Object> arguments = new ArrayList<>(List.of("-proc:none", "-d", classes));
    arguments.add(write("", "module-info", "module m { exports " + exported + "; }"));
    for (String use : uses.split(" ", -1)) {
      String[] ends = use.split(">", -1);
      arguments.add(
          write(
              ends[0],
              "C",
              "package %s; public class C { %s.C used; }".formatted(ends[0], ends[1])));
    }
    Jdk.run("javac", arguments.toArray());
    assertThat(rules().cycles(new ClassFileImporter().importPath(classes))).hasSize(cycles);
  }

  @Test
  void aPackageWithoutPackageInfoIsNamed() throws IOException {
    write("", "module-info", "");
    write("m", "package-info", "");
    write("m", "C", "");
    write("m.a", "C", "");
    assertThat(rules().undescribed()).containsExactly("m.a");
  }

  @Test
  void oneFileTooManyCrowdsAPackage() throws IOException {
    write("m", "package-info", "");
    write("m.a", "C", "");
    for (int i = 0; i < PackageRules.MAX_FILES; i++) {
      write("m", "C" + i, "");
    }
    assertThat(rules().crowded()).isEmpty();
    write("m", "Last", "");
    assertThat(rules().crowded()).containsExactly("m");
  }

  private PackageRules rules() throws IOException {
    return new PackageRules(List.of(sources));
  }

  private Path write(String owner, String name, String text) throws IOException {
    Path directory = Files.createDirectories(sources.resolve(owner.replace('.', '/')));
    return Files.writeString(directory.resolve(name + ".java"), text);
  }
}
