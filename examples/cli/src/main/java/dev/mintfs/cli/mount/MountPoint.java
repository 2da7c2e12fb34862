package dev.mintfs.cli.mount;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;

/** The rules for the directory that a volume is mounted on. */
final class MountPoint {
  private MountPoint() {}

  /**
   * Returns the directory's real path, or says why it will not do. It must be empty, because this
   * process would wait for itself if it needed a file that the mount hides.
   *
   * @param name the directory as it was typed
   */
  static Path check(String name, Path directory, Path image) throws IOException {
    if (!attributes(name, directory).isDirectory()) {
      throw new IOException(name + ": the mount point is not a directory");
    }
    Path real = directory.toRealPath();
    if (Files.exists(image) && image.toRealPath().startsWith(real)) {
      throw new IOException(name + ": the image lies inside the mount point, which would hide it");
    }
    if (isFuseMount(real)) {
      throw new IOException(name + ": something is mounted here already");
    }
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(real)) {
      if (entries.iterator().hasNext()) {
        throw new IOException(name + ": the mount point is not empty");
      }
    }
    // Being read-only does not matter to root, who mounts without fusermount.
    if (!Files.isWritable(real) && !FuseInstallation.isRoot()) {
      throw new IOException(name + ": you need write permission for the mount point");
    }
    return real;
  }

  private static BasicFileAttributes attributes(String name, Path directory) throws IOException {
    try {
      return Files.readAttributes(directory, BasicFileAttributes.class);
    } catch (NoSuchFileException e) {
      throw new IOException(name + ": the mount point does not exist; make it with mkdir", e);
    } catch (AccessDeniedException e) {
      throw new IOException(name + ": permission denied", e);
    } catch (FileSystemException e) {
      throw new IOException(
          name + ": " + e.getReason() + "; if a mount was killed, run 'fusermount -u " + name + "'",
          e);
    }
  }

  private static boolean isFuseMount(Path directory) throws IOException {
    Path parent = directory.getParent();
    return parent != null
        && !Files.getAttribute(directory, "unix:dev").equals(Files.getAttribute(parent, "unix:dev"))
        && Files.getFileStore(directory).type().contains("fuse");
  }
}
