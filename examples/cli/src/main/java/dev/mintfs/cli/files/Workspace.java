package dev.mintfs.cli.files;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.mintfs.cli.frame.Image;
import dev.mintfs.cli.frame.UsageException;
import dev.mintfs.nio.MintFileAttributes;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.xfs.Feature;
import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * A volume and a current directory: turns paths as people type them into paths of the volume.
 *
 * <p>On a DOS volume a backslash separates names too, and a drive such as {@code A:} or {@code ::}
 * stands for the root. Neither can be part of a name there.
 */
public final class Workspace {
  private final Image image;
  private final Path directory;
  private final boolean dos;

  /** Starts relative paths at this directory. */
  public Workspace(Image image, String directory) {
    this.image = image;
    this.directory = image.fileSystem().getPath(directory);
    this.dos = image.has(Feature.DOS_ATTRIBUTES);
  }

  Image image() {
    return image;
  }

  MintFileSystem fileSystem() {
    return image.fileSystem();
  }

  /** Returns the absolute path of a name that is taken literally and need not exist. */
  public Path path(String typed) {
    if (typed.isEmpty()) {
      throw new UsageException("a path is empty");
    }
    String text = dos ? typed.replace('\\', '/') : typed;
    if (dos && text.length() > 1 && text.charAt(1) == ':') {
      char drive = Character.toUpperCase(text.charAt(0));
      if (drive == ':' || (drive >= 'A' && drive <= 'Z')) {
        text = "/" + text.substring(2);
      }
    }
    return text.equals(".") && directory.getNameCount() == 0 ? directory : directory.resolve(text);
  }

  /** Returns whether what was typed can only mean a directory. */
  boolean endsInSeparator(String typed) {
    return typed.endsWith("/") || (dos && typed.endsWith("\\"));
  }

  /** Returns what the names and wildcards stand for, and throws if any stands for nothing. */
  public List<Path> expand(List<String> patterns) throws IOException {
    List<Path> paths = new ArrayList<>();
    for (String pattern : patterns) {
      List<Path> matches = matches(pattern);
      if (endsInSeparator(pattern)) {
        matches.removeIf(match -> !Files.isDirectory(match));
        if (matches.isEmpty()) {
          throw new NotDirectoryException(path(pattern).toString());
        }
      }
      paths.addAll(matches);
    }
    return paths;
  }

  /** An accent may be typed as part of its letter and stored apart from it, or the reverse. */
  private List<Path> matches(String pattern) throws IOException {
    try {
      return Wildcards.expand(path(pattern), dos);
    } catch (NoSuchFileException missing) {
      for (Normalizer.Form form : List.of(Normalizer.Form.NFC, Normalizer.Form.NFD)) {
        Path other = path(Normalizer.normalize(pattern, form));
        if (Files.exists(other, NOFOLLOW_LINKS)) {
          return new ArrayList<>(List.of(other));
        }
      }
      throw missing;
    }
  }

  /** Returns the attributes of a path, and not those of a link's target. */
  static MintFileAttributes attributes(Path path) throws IOException {
    return Files.readAttributes(path, MintFileAttributes.class, NOFOLLOW_LINKS);
  }

  /** Throws, with the reason, unless a path leads to a directory. */
  public static void requireDirectory(Path path) throws IOException {
    if (!Files.readAttributes(path, MintFileAttributes.class).isDirectory()) {
      throw new NotDirectoryException(path.toString());
    }
  }

  /** Returns a directory's entries, sorted by name. */
  public static List<Path> entries(Path directory) throws IOException {
    List<Path> entries = new ArrayList<>();
    addEntries(directory, entries);
    return entries;
  }

  /** Fills a list with a directory's sorted entries: on damage, with those before it. */
  static void addEntries(Path directory, List<Path> entries) throws IOException {
    try (DirectoryStream<Path> stream = Files.newDirectoryStream(directory)) {
      for (Path entry : stream) {
        entries.add(entry);
      }
    } catch (DirectoryIteratorException e) {
      throw e.getCause();
    } finally {
      Collections.sort(entries);
    }
  }

  /** Returns the last name of a path, and throws for the root and for dots. */
  static Path ownName(Path path, String verb) throws FileSystemException {
    Path name = path.getFileName();
    if (name == null || name.toString().equals(".") || name.toString().equals("..")) {
      throw new FileSystemException(
          path.toString(), null, "cannot " + verb + (name == null ? " the root" : " '.' or '..'"));
    }
    return name;
  }
}
