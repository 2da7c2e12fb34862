package dev.mintfs.hdi.host;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mintfs.hdi.sector.Sectors;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.NoSuchElementException;
import java.util.StringTokenizer;
import org.jspecify.annotations.Nullable;

/** What the host knows about a device node. */
public final class BlockDevice {
  private static final String NODES = "/sys/dev/block";
  private static final int TYPE_MASK = 0xF000;
  private static final int BLOCK_TYPE = 0x6000;
  private static final int SECTORS_WRITTEN_FIELD = 6;

  private BlockDevice() {}

  /** Tells a disk from a file, and from a pipe or terminal, whose opening could wait for ever. */
  public static boolean isOne(Path path) throws IOException {
    if (!LocalFile.serves(path)
        || !Files.readAttributes(path, BasicFileAttributes.class).isOther()) {
      return false;
    }
    return LocalFile.WINDOWS
        || ((Integer) Files.getAttribute(path, "unix:mode") & TYPE_MASK) == BLOCK_TYPE;
  }

  /** Returns the sector size that Linux reports, or 512. */
  public static int sectorSize(Path device) {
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

  /** Opens the file in which Linux counts a device's transfers; null on another system. */
  static @Nullable RandomAccessFile openCounters(Path device) {
    try {
      return new RandomAccessFile(nodeOf(device).resolve("stat").toFile(), "r");
    } catch (IOException | UnsupportedOperationException e) {
      return null;
    }
  }

  /** Returns the present count of written sectors from a device's counters. */
  static long sectorsWritten(RandomAccessFile counters) throws IOException {
    byte[] line = new byte[512];
    int length;
    synchronized (counters) {
      counters.seek(0);
      length = Math.max(0, counters.read(line));
    }
    StringTokenizer fields = new StringTokenizer(new String(line, 0, length, ISO_8859_1));
    try {
      for (int field = 0; field < SECTORS_WRITTEN_FIELD; field++) {
        fields.nextToken();
      }
      return Long.parseLong(fields.nextToken());
    } catch (NoSuchElementException | NumberFormatException unknownLayout) {
      return 0;
    }
  }

  /**
   * Says what Linux uses the device for, or a partition of it, or the disk that it is a partition
   * of; null if nothing shows. The kernel is a writer that takes no file lock.
   */
  static @Nullable String use(Path device) {
    try {
      Path node = nodeOf(device);
      for (String mount : Files.readAllLines(Path.of("/proc/self/mountinfo"), ISO_8859_1)) {
        Path link = Path.of(NODES, mount.split(" ", 4)[2]);
        if (Files.exists(link) && overlap(node, link.toRealPath())) {
          return "the system has it mounted; unmount it first";
        }
      }
      String holder = holderOf(node);
      if (holder != null) {
        return "it is a part of " + holder;
      }
      for (String swap : Files.readAllLines(Path.of("/proc/swaps"), ISO_8859_1)) {
        Path area = Path.of(swap.split(" ", 2)[0]);
        if (swap.startsWith("/dev/") && isOne(area) && overlap(node, nodeOf(area))) {
          return "the system swaps to it";
        }
      }
      return null;
    } catch (IOException | UnsupportedOperationException e) {
      return null; // not Linux
    }
  }

  /** Names the array or mapped device that is built on a device. */
  private static @Nullable String holderOf(Path node) throws IOException {
    try (DirectoryStream<Path> links = Files.newDirectoryStream(Path.of(NODES))) {
      for (Path link : links) {
        String[] holders = link.resolve("holders").toFile().list();
        if (holders != null && holders.length > 0 && overlap(node, link.toRealPath())) {
          return holders[0];
        }
      }
    }
    return null;
  }

  private static boolean overlap(Path node, Path other) {
    return other.startsWith(node) || node.startsWith(other);
  }

  /** Returns the device's directory in sysfs, where a partition's lies within its disk's. */
  private static Path nodeOf(Path device) throws IOException {
    long id = (Long) Files.getAttribute(device, "unix:rdev");
    long major = (id >> 8) & 0xFFF;
    long minor = (id & 0xFF) | ((id >> 12) & 0xFFFFFF00L);
    return Path.of(NODES, major + ":" + minor).toRealPath();
  }
}
