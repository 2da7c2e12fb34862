package dev.mintfs.cli.mount;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.nio.MintFileAttributes;
import dev.mintfs.nio.MintFileSystem;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The open files, each with one channel. A file's handle is its node number.
 *
 * <p>libfuse does not remove a name while it is open. It renames it to {@code .fuse_hidden} and 16
 * digits, and goes on using that. Such a name fits few of our formats, would keep its directory
 * from being removed, and would outlast a crash. So it exists only here, and the real name is
 * removed.
 *
 * <p>libfuse also hides the open target of a rename first. To keep that rename one step, and
 * because the target may be the source in another case, the removal waits for the next request.
 * Nothing else may carry it out, since the real rename could be yet to come.
 */
final class OpenFiles {
  private static final String HIDDEN_PREFIX = "/.fuse_hidden";
  private static final int HIDDEN_LENGTH = HIDDEN_PREFIX.length() + 16;

  private final MintFileSystem fileSystem;
  private final Map<Long, OpenFile> byNode = new HashMap<>();
  private final Map<String, OpenFile> byHiddenName = new HashMap<>();

  /** The name that the last request hid, and that is still on the volume. */
  private @Nullable Path doomed;

  OpenFiles(MintFileSystem fileSystem) {
    this.fileSystem = fileSystem;
  }

  /** Opens a regular file and returns its handle. */
  long open(String path) throws IOException {
    OpenFile file = find(path);
    if (file == null) {
      Path real = fileSystem.getPath(path);
      long node = nodeOf(real);
      file = byNode.get(node);
      if (file == null) {
        file =
            new OpenFile(
                node,
                fileSystem.isReadOnly()
                    ? FileChannel.open(real, READ, NOFOLLOW_LINKS)
                    : FileChannel.open(real, READ, WRITE, NOFOLLOW_LINKS));
        byNode.put(node, file);
      }
    }
    file.users++;
    return file.node;
  }

  FileChannel channel(long handle) throws IOException {
    return file(handle).channel;
  }

  void release(long handle) throws IOException {
    OpenFile file = file(handle);
    if (--file.users == 0) {
      byNode.remove(handle);
      file.hiddenNames.forEach(byHiddenName::remove);
      file.channel.close();
    }
  }

  /** Returns whether a path ends in a name of the kind that libfuse makes up. */
  static boolean looksHidden(String path) {
    return path.startsWith(HIDDEN_PREFIX, path.length() - HIDDEN_LENGTH);
  }

  /** Returns the channel behind a made-up name; null for any other path. */
  @Nullable FileChannel hidden(String path) {
    OpenFile file = find(path);
    return file == null ? null : file.channel;
  }

  /** Takes over libfuse's own rename of an open file, and says whether the file is open. */
  boolean hide(Path from, String to) throws IOException {
    OpenFile file = byNode.get(nodeOf(from));
    if (file == null) {
      return false;
    }
    file.hiddenNames.add(hiddenName(to));
    byHiddenName.put(hiddenName(to), file);
    doomed = from;
    return true;
  }

  /** Leaves the name that was just hidden to a rename, if it is that rename's target. */
  void spare(Path target) {
    if (target.equals(doomed)) {
      doomed = null;
    }
  }

  /** Returns whether a name waits for the next request. */
  boolean isUnsettled() {
    return doomed != null;
  }

  /** Removes the name that was just hidden, if any. */
  void settle() throws IOException {
    Path path = doomed;
    if (path != null) {
      doomed = null;
      Files.delete(path);
    }
  }

  private @Nullable OpenFile find(String path) {
    return looksHidden(path) ? byHiddenName.get(hiddenName(path)) : null;
  }

  /** Leaves out the directory, which may be renamed. The digits alone are unique. */
  private static String hiddenName(String path) {
    return path.substring(path.length() - HIDDEN_LENGTH);
  }

  private OpenFile file(long handle) throws MintException {
    OpenFile file = byNode.get(handle);
    if (file == null) {
      throw new MintException(ErrorCode.EIO, "node " + handle + " is not open");
    }
    return file;
  }

  private static long nodeOf(Path path) throws IOException {
    return Files.readAttributes(path, MintFileAttributes.class, NOFOLLOW_LINKS).node();
  }

  private static final class OpenFile {
    final long node;
    final FileChannel channel;
    final List<String> hiddenNames = new ArrayList<>();
    int users;

    OpenFile(long node, FileChannel channel) {
      this.node = node;
      this.channel = channel;
    }
  }
}
