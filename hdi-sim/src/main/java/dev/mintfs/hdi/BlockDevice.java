package dev.mintfs.hdi;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;

/** What the host knows about a device node. */
final class BlockDevice {
  private static final String NODES = "/sys/dev/block";
  private static final int TYPE_MASK = 0xF000;
  private static final int BLOCK_TYPE = 0x6000;

  private BlockDevice() {}

  /** Tells a disk from a file, and from a pipe or terminal, whose opening could wait for ever. */
  static boolean isOne(Path path) throws IOException {
    if (!HostFile.serves(path)
        || !Files.readAttributes(path, BasicFileAttributes.class).isOther()) {
      return false;
    }
    return HostFile.WINDOWS
        || ((Integer) Files.getAttribute(path, "unix:mode") & TYPE_MASK) == BLOCK_TYPE;
  }

  /** Returns the sector size that Linux reports, or 512. */
  static int sectorSize(Path device) {
    try {
      Path node = nodeOf(device);
      Path disk = Files.exists(node.resolve("partition")) ? node.resolve("..") : node;
      int size =
          Integer.parseInt(Files.readString(disk.resolve("queue/logical_block_size")).strip());
      return Sectors.isSize(size) ? size : Sectors.MIN_SIZE;
    } catch (IOException | UnsupportedOperationException | NumberFormatException e) {
      return Sectors.MIN_SIZE;
    }
  }

  /**
   * Returns whether Linux has the device mounted, or a partition of it, or the disk that it is a
   * partition of. The kernel is a writer that takes no file lock.
   */
  static boolean isMounted(Path device) {
    try {
      Path node = nodeOf(device);
      for (String mount : Files.readAllLines(Path.of("/proc/self/mountinfo"), ISO_8859_1)) {
        Path link = Path.of(NODES, mount.split(" ", 4)[2]);
        Path mounted = Files.exists(link) ? link.toRealPath() : link;
        if (mounted.startsWith(node) || node.startsWith(mounted)) {
          return true;
        }
      }
      return false;
    } catch (IOException | UnsupportedOperationException e) {
      return false; // not Linux
    }
  }

  /** Returns the device's directory in sysfs, where a partition's lies within its disk's. */
  private static Path nodeOf(Path device) throws IOException {
    long id = (Long) Files.getAttribute(device, "unix:rdev");
    long major = (id >> 8) & 0xFFF;
    long minor = (id & 0xFF) | ((id >> 12) & 0xFFFFFF00L);
    return Path.of(NODES, major + ":" + minor).toRealPath();
  }
}
