package dev.mintfs.nio.copy;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.mintfs.nio.kernel.Failures;
import dev.mintfs.nio.kernel.Xattrs;
import dev.mintfs.nio.provider.MintPath;
import dev.mintfs.nio.provider.NodeXattrs;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.PlannedFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.UserDefinedFileAttributeView;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The extended attributes of a host's files. Java reaches only those in {@code user.}, and only on
 * regular files and directories, unless the host is an image too.
 */
final class HostXattrs implements PlannedFile.Xattrs {
  private static final String UNDECODABLE = "its name is not valid in the host's encoding";

  private final ScannedFile file;

  HostXattrs(ScannedFile file) {
    this.file = file;
  }

  /** For a plan, whose copy will warn of what is left out. */
  @Override
  public Map<String, byte[]> read() throws IOException {
    return read(new CopyProgress(CopyProgress.NOBODY));
  }

  /**
   * Returns a file's attributes by their full names; none where the host does not have them. One
   * that cannot be read is left out with a warning.
   */
  Map<String, byte[]> read(CopyProgress progress) throws IOException {
    LinkOption[] options = file.isListed ? new LinkOption[] {NOFOLLOW_LINKS} : new LinkOption[0];
    if (file.path instanceof MintPath ours) {
      return NodeXattrs.of(ours, !file.isListed).all();
    }
    UserDefinedFileAttributeView view = viewOf(file.path, file.stat.type(), options);
    if (view == null) {
      return Map.of();
    }
    List<String> names;
    try {
      names = namesIn(view, file.path);
    } catch (IOException e) {
      throw Failures.of(file.path, e);
    }
    Map<String, byte[]> values = new TreeMap<>();
    for (String name : names) {
      String problem = null;
      try {
        ByteBuffer value = ByteBuffer.allocate(view.size(name));
        view.read(name, value);
        if (values.put(Xattrs.USER + name, value.array()) != null) {
          problem = UNDECODABLE;
        }
      } catch (FileSystemException e) {
        // The JDK puts U+FFFD for the bytes that it cannot decode, and then asks for that name.
        problem = name.indexOf('\uFFFD') >= 0 ? UNDECODABLE : Failures.coded(e).getMessage();
      }
      if (problem != null) {
        progress.warnLater(file.path, "stored without " + Xattrs.USER + name + ": " + problem);
      }
    }
    return values;
  }

  /** Sets an attribute, and returns false if Java has no way to. */
  static boolean write(Path path, NodeType type, String name, byte[] value) throws IOException {
    if (path instanceof MintPath ours) {
      boolean offered = ours.mount().has(Feature.EXTENDED_ATTRIBUTES);
      if (offered) {
        NodeXattrs.of(ours, false).set(name, value);
      }
      return offered;
    }
    UserDefinedFileAttributeView view = viewOf(path, type, NOFOLLOW_LINKS);
    if (view == null || !name.startsWith(Xattrs.USER)) {
      return false;
    }
    view.write(name.substring(Xattrs.USER.length()), ByteBuffer.wrap(value));
    return true;
  }

  private static List<String> namesIn(UserDefinedFileAttributeView view, Path path)
      throws IOException {
    try {
      return view.list();
    } catch (FileSystemException e) {
      // The JDK has no type for a host's "not supported", but a subclass for each usual failure.
      if (e.getClass() == FileSystemException.class
          && !Files.getFileStore(path).supportsFileAttributeView("user")) {
        return List.of();
      }
      throw e;
    }
  }

  /** The JDK opens the file, which would block on a pipe. */
  private static @Nullable UserDefinedFileAttributeView viewOf(
      Path path, NodeType type, LinkOption... options) {
    return type == NodeType.FILE || type == NodeType.DIRECTORY
        ? Files.getFileAttributeView(path, UserDefinedFileAttributeView.class, options)
        : null;
  }
}
