package dev.mintfs.compatibility;

import static java.util.stream.Collectors.toSet;

import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.config.Options;
import japicmp.filter.ClassFilter;
import japicmp.model.AccessModifier;
import japicmp.model.JApiClass;
import japicmp.model.JApiConstructor;
import japicmp.output.stdout.StdoutOutputGenerator;
import java.io.File;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleDescriptor.Exports;
import java.lang.module.ModuleDescriptor.Requires;
import java.lang.module.ModuleFinder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** Finds what would stop a client of one modular jar from linking or compiling with another. */
final class ApiBreaks {
  private ApiBreaks() {}

  /**
   * Describes each break.
   *
   * @param oldClassPath the jars that the old one builds on; the new one's are on this JVM's path
   */
  static List<String> between(Path oldJar, List<Path> oldClassPath, Path newJar) {
    ModuleDescriptor old = descriptor(oldJar);
    Set<String> withdrawn = promises(old);
    withdrawn.removeAll(promises(descriptor(newJar)));
    List<String> breaks = new ArrayList<>();
    withdrawn.forEach(promise -> breaks.add("module-info no longer says: " + promise));

    Set<String> packages = exported(old);
    JarArchiveComparatorOptions options = new JarArchiveComparatorOptions();
    options.setAccessModifier(AccessModifier.PROTECTED);
    options
        .getFilters()
        .getIncludes()
        .add((ClassFilter) c -> packages.contains(c.getPackageName()));
    options.setClassPathMode(JarArchiveComparatorOptions.ClassPathMode.TWO_SEPARATE_CLASSPATHS);
    options.setOldClassPath(classPath(oldJar, oldClassPath));
    options.setNewClassPath(classPath(newJar, List.of()));
    for (JApiClass type :
        new JarArchiveComparator(options).compare(archive(oldJar), archive(newJar))) {
      // japicmp misses a constructor even if no client could call it.
      type.getConstructors().removeIf(ApiBreaks::wasHidden);
      if (!type.isBinaryCompatible() || !type.isSourceCompatible()) {
        breaks.add(describe(type));
      }
    }
    return breaks;
  }

  private static boolean wasHidden(JApiConstructor constructor) {
    return constructor
        .getAccessModifier()
        .getOldModifier()
        .filter(old -> old.getLevel() < AccessModifier.PROTECTED.getLevel())
        .isPresent();
  }

  private static ModuleDescriptor descriptor(Path jar) {
    return ModuleFinder.of(jar).findAll().iterator().next().descriptor();
  }

  private static Set<String> exported(ModuleDescriptor module) {
    return module.exports().stream()
        .filter(exports -> !exports.isQualified())
        .map(Exports::source)
        .collect(toSet());
  }

  /** Returns the lines of a descriptor that a client relies on. japicmp reads none of them. */
  private static Set<String> promises(ModuleDescriptor module) {
    Set<String> lines = new TreeSet<>(Set.of("module " + module.name()));
    exported(module).forEach(name -> lines.add("exports " + name));
    module.provides().forEach(provides -> lines.add("provides " + provides.service()));
    for (Requires requires : module.requires()) {
      if (requires.modifiers().contains(Requires.Modifier.TRANSITIVE)) {
        lines.add("requires transitive " + requires.name());
      }
    }
    return lines;
  }

  /** Returns where to look for supertypes, which may be hidden or belong to another library. */
  private static List<String> classPath(Path jar, List<Path> others) {
    List<String> entries = new ArrayList<>(List.of(jar.toString()));
    others.forEach(other -> entries.add(other.toString()));
    entries.addAll(List.of(System.getProperty("java.class.path").split(File.pathSeparator)));
    return entries;
  }

  private static JApiCmpArchive archive(Path jar) {
    return new JApiCmpArchive(jar.toFile(), "");
  }

  /** In japicmp's report, {@code !} marks a binary break and {@code *} a source break. */
  private static String describe(JApiClass type) {
    Options options = Options.newDefault();
    options.setOutputOnlyModifications(true);
    return new StdoutOutputGenerator(options, new ArrayList<>(List.of(type))).generate();
  }
}
