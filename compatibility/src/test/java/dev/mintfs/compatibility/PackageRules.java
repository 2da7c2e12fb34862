package dev.mintfs.compatibility;

import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClasses;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The rules for packages in docs/architecture.md. Each method returns what breaks one. */
final class PackageRules {
  /** The most source files in a package, beside its {@code package-info.java}. */
  static final int MAX_FILES = 30;

  private static final String INFO = "package-info.java";
  private static final Pattern EXPORTS = Pattern.compile("exports\\s+([\\w.]+)\\s*;");

  private final Map<String, List<String>> filesByPackage = new TreeMap<>();
  private final Set<String> exported = new HashSet<>();

  /** Reads the source trees of some modules. */
  PackageRules(List<Path> sourceRoots) throws IOException {
    for (Path root : sourceRoots) {
      try (Stream<Path> files = Files.walk(root)) {
        for (Path file : files.filter(path -> path.toString().endsWith(".java")).toList()) {
          add(root, file);
        }
      }
    }
  }

  Set<String> packages() {
    return filesByPackage.keySet();
  }

  List<String> undescribed() {
    return packages().stream().filter(name -> !filesByPackage.get(name).contains(INFO)).toList();
  }

  List<String> crowded() {
    return packages().stream().filter(name -> countFiles(name) > MAX_FILES).toList();
  }

  /** Maven allows no cycle between modules, so all of them can be searched at once. */
  List<String> cycles(JavaClasses classes) {
    return slices()
        .matching("(**)")
        .should()
        .beFreeOfCycles()
        .evaluate(
            classes.that(
                DescribedPredicate.describe("are no front", c -> !isFront(c.getPackageName()))))
        .getFailureReport()
        .getDetails();
  }

  /** Released classes cannot move down to the packages that need them. */
  private boolean isFront(String name) {
    return exported.contains(name)
        && packages().stream().anyMatch(other -> other.startsWith(name + "."));
  }

  private long countFiles(String name) {
    return filesByPackage.get(name).stream().filter(file -> !file.equals(INFO)).count();
  }

  private void add(Path root, Path file) throws IOException {
    String name = file.getFileName().toString();
    if (name.equals("module-info.java")) {
      EXPORTS.matcher(Files.readString(file)).results().forEach(m -> exported.add(m.group(1)));
    } else {
      String owner = root.relativize(file.getParent()).toString().replace(File.separatorChar, '.');
      filesByPackage.computeIfAbsent(owner, unused -> new ArrayList<>()).add(name);
    }
  }
}
