package dev.mintfs.hdi;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;

/** What the host knows about a device node. */
final class BlockDevice {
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
      long id = (Long) Files.getAttribute(device, "unix:rdev");
      long major = (id >> 8) & 0xFFF;
      long minor = (id & 0xFF) | ((id >> 12) & 0xFFFFFF00L);
      Path node = Path.of("/sys/dev/block", major + ":" + minor).toRealPath();
      Path disk = Files.exists(node.resolve("partition")) ? node.resolve("..") : node;
      int size =
          Integer.parseInt(Files.readString(disk.resolve("queue/logical_block_size")).strip());
      return Sectors.isSize(size) ? size : Sectors.MIN_SIZE;
    } catch (IOException | UnsupportedOperationException | NumberFormatException e) {
      return Sectors.MIN_SIZE;
    }
  }
}
