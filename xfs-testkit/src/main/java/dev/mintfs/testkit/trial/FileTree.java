package dev.mintfs.testkit.trial;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.mintfs.nio.ExtendedAttributes;
import dev.mintfs.nio.MintFileAttributes;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A copy of a file, or of a directory with all below it, from a volume or from Jimfs. */
public final class FileTree {
  private static final int MAX_DEPTH = 100;
  private static final int MAX_SIZE = 256 << 20;

  public final NodeType type;

  /** Identifies the file within its file system. */
  public final Object key;

  /** A regular file's bytes, or a link's target. */
  public final byte[] content;

  public final SortedMap<String, FileTree> children = new TreeMap<>();
  private final @Nullable Stat stat;

  /** The extended attributes by their full names, in hexadecimal. */
  private final SortedMap<String, String> xattrs;

  private FileTree(Path path, Set<String> ignored, int depth) throws IOException {
    BasicFileAttributes attributes;
    if (path.getFileSystem() instanceof MintFileSystem) {
      MintFileAttributes own = Files.readAttributes(path, MintFileAttributes.class, NOFOLLOW_LINKS);
      attributes = own;
      stat = own.stat();
      type = stat.type();
    } else {
      attributes = Files.readAttributes(path, BasicFileAttributes.class, NOFOLLOW_LINKS);
      stat = null;
      NodeType other = attributes.isDirectory() ? NodeType.DIRECTORY : NodeType.SYMLINK;
      type = attributes.isRegularFile() ? NodeType.FILE : other;
    }
    if (depth > MAX_DEPTH || attributes.size() > MAX_SIZE) {
      throw new AssertionError(path + " is absurdly deep or large");
    }
    key = attributes.fileKey();
    xattrs = xattrsOf(path);
    content =
        switch (type) {
          case FILE -> Files.readAllBytes(path);
          case SYMLINK -> Files.readSymbolicLink(path).toString().getBytes(UTF_8);
          default -> new byte[0];
        };
    for (String name : type == NodeType.DIRECTORY ? names(path) : List.<String>of()) {
      if (!ignored.contains(name)
          && children.put(name, new FileTree(path.resolve(name), Set.of(), depth + 1)) != null) {
        throw new AssertionError(path.resolve(name) + " is listed twice");
      }
    }
  }

  private static SortedMap<String, String> xattrsOf(Path path) throws IOException {
    SortedMap<String, String> xattrs = new TreeMap<>();
    if (!path.getFileSystem().supportedFileAttributeViews().contains("user")) {
      return xattrs;
    }
    if (path.getFileSystem() instanceof MintFileSystem volume) {
      ExtendedAttributes own = volume.extendedAttributes(path, NOFOLLOW_LINKS);
      for (String name : own.names()) {
        xattrs.put(
            name, own.get(name).map(HexFormat.of()::formatHex).orElse("listed, but missing"));
      }
    } else {
      Files.readAttributes(path, "user:*", NOFOLLOW_LINKS)
          .forEach(
              (name, value) ->
                  xattrs.put("user." + name, HexFormat.of().formatHex((byte[]) value)));
    }
    return xattrs;
  }

  /** Reads a tree, without the names in its top directory that are {@code ignored}. */
  public static FileTree of(Path top, Set<String> ignored) throws IOException {
    return new FileTree(top, ignored, 0);
  }

  /** Returns the names in a directory, sorted. */
  public static List<String> names(Path directory) throws IOException {
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(directory)) {
      return names(entries);
    }
  }

  public static List<String> names(DirectoryStream<Path> entries) throws IOException {
    List<String> names = new ArrayList<>();
    try {
      for (Path entry : entries) {
        names.add(entry.getFileName().toString());
      }
    } catch (DirectoryIteratorException e) {
      throw e.getCause();
    }
    Collections.sort(names);
    return names;
  }

  /** Fails unless names, types, contents and the extended attributes of users are as expected. */
  public void requireSameFiles(FileTree expected, String when) {
    compare(expected, false, "", when);
  }

  /** Fails unless all attributes are as expected too. */
  public void requireIdentical(FileTree expected, String when) {
    compare(expected, true, "", when);
  }

  private void compare(FileTree expected, boolean attributes, String path, String when) {
    String difference = difference(expected, attributes);
    if (difference != null) {
      throw new AssertionError(when + ", " + (path.isEmpty() ? "/" : path) + " " + difference);
    }
    for (Map.Entry<String, FileTree> child : children.entrySet()) {
      FileTree counterpart = Objects.requireNonNull(expected.children.get(child.getKey()));
      child.getValue().compare(counterpart, attributes, path + "/" + child.getKey(), when);
    }
  }

  private @Nullable String difference(FileTree expected, boolean attributes) {
    if (type != expected.type) {
      return "is a " + type + ", not a " + expected.type;
    } else if (!children.keySet().equals(expected.children.keySet())) {
      return "holds " + children.keySet() + ", not " + expected.children.keySet();
    } else if (!Arrays.equals(content, expected.content)) {
      return difference(content, expected.content);
    } else if (!comparable(attributes).equals(expected.comparable(attributes))) {
      return "has the extended attributes " + xattrs + ", not " + expected.xattrs;
    } else if (attributes && !attributes().equals(expected.attributes())) {
      return "has the attributes " + attributes() + ", not " + expected.attributes();
    }
    return null;
  }

  /** The model has only {@code user.}, and a driver may add others of its own. */
  private SortedMap<String, String> comparable(boolean all) {
    return all ? xattrs : xattrs.subMap("user.", "user/");
  }

  /** Says how contents differ that are not equal. */
  public static String difference(byte[] actual, byte[] expected) {
    if (actual.length != expected.length) {
      return "has " + actual.length + " bytes, not " + expected.length;
    }
    int at = Arrays.mismatch(actual, expected);
    return "has %s at byte %d, not %s"
        .formatted(Bytes.describe(actual[at]), at, Bytes.describe(expected[at]));
  }

  private Map<String, Object> attributes() {
    return stat == null
        ? Map.of()
        : new TreeMap<>(
            Map.of(
                "links", stat.links(),
                "mode", stat.mode(),
                "uid", stat.uid(),
                "gid", stat.gid(),
                "device", stat.device(),
                "dosFlags", stat.dosFlags(),
                "modified", stat.modified(),
                "accessed", stat.accessed(),
                "created", stat.created()));
  }
}
