package dev.mintfs.cli.files;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import dev.mintfs.nio.MintFileAttributes;
import dev.mintfs.nio.MintFileSystem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.PatternSyntaxException;

/**
 * Expands {@code *}, {@code ?} and {@code [a-z]} in any name of a path, on a volume or the host. A
 * name that exists as it is written is never a pattern.
 */
final class Wildcards {
  private Wildcards() {}

  /**
   * Returns the matches in order, and throws if there are none.
   *
   * @param dos whether {@code *.*} matches every name, and a leading dot is nothing special
   */
  static List<Path> expand(Path pattern, boolean dos) throws IOException {
    List<Path> found = new ArrayList<>();
    if (!isPattern(pattern.toString())) {
      // Under every JDK, a volume's own attributes tell a missing name from one below a file.
      Class<? extends BasicFileAttributes> type =
          pattern.getFileSystem() instanceof MintFileSystem
              ? MintFileAttributes.class
              : BasicFileAttributes.class;
      Files.readAttributes(pattern, type, NOFOLLOW_LINKS);
      found.add(pattern);
      return found;
    }
    found.add(pattern.isAbsolute() ? pattern.getRoot() : pattern.getFileSystem().getPath(""));
    for (Path name : pattern) {
      List<Path> below = new ArrayList<>();
      for (Path directory : found) {
        if (Files.exists(directory.resolve(name), NOFOLLOW_LINKS)) {
          below.add(directory.resolve(name));
        } else if (isPattern(name.toString()) && Files.isDirectory(directory)) {
          addMatches(directory, name.toString(), dos, below);
        }
      }
      found = below;
    }
    if (found.isEmpty()) {
      throw new NoSuchFileException(pattern.toString(), null, "no such file: nothing matches");
    }
    return found;
  }

  private static boolean isPattern(String text) {
    return text.indexOf('*') >= 0 || text.indexOf('?') >= 0 || text.indexOf('[') >= 0;
  }

  private static void addMatches(Path directory, String pattern, boolean dos, List<Path> matches)
      throws IOException {
    String glob = pattern.replace("\\", "\\\\").replace("{", "\\{").replace("}", "\\}");
    PathMatcher matcher;
    try {
      matcher = directory.getFileSystem().getPathMatcher("glob:" + glob);
    } catch (PatternSyntaxException e) {
      return; // An unmatched bracket is part of a name, and that name does not exist.
    }
    for (Path entry : Workspace.entries(directory)) {
      Path name = requireNonNull(entry.getFileName());
      String text = name.toString();
      boolean hidden = !dos && text.startsWith(".") && !pattern.startsWith(".");
      boolean bare = dos && pattern.endsWith(".*") && text.indexOf('.') < 0;
      if (!hidden && matcher.matches(bare ? name.resolveSibling(text + ".") : name)) {
        matches.add(entry);
      }
    }
  }
}
