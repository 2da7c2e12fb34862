package dev.mintfs.nio.provider;

import dev.mintfs.xfs.NodeType;
import dev.mintfs.xfs.Stat;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * The modes and owners of a format that has none, as a mount shows them. Everything belongs to the
 * user and may be run. A file's write permission is its DOS read-only flag.
 */
final class MadeUpPosix {
  private MadeUpPosix() {}

  static int mode(Stat stat) {
    boolean locked = stat.type() == NodeType.FILE && (stat.dosFlags() & Stat.READ_ONLY) != 0;
    return (stat.mode() | 0111) & (locked ? ~0222 : ~0);
  }

  /** Keeps what can be kept of a mode. */
  static void setMode(Stat.Builder builder, int mode) {
    Stat stat = builder.build();
    if (stat.type() == NodeType.FILE) {
      int others = stat.dosFlags() & ~Stat.READ_ONLY;
      builder.dosFlags((mode & 0200) == 0 ? others | Stat.READ_ONLY : others);
    }
  }

  /** The numbers of whoever runs this process, found at first use; 0 on a host without any. */
  static final class HostUser {
    static final int UID = number("unix:uid");
    static final int GID = number("unix:gid");

    private HostUser() {}

    private static int number(String attribute) {
      for (String own : List.of("/proc/self", System.getProperty("user.home", ""))) {
        try {
          return (Integer) Files.getAttribute(Path.of(own), attribute);
        } catch (IOException | UnsupportedOperationException | IllegalArgumentException e) {
          // This host has no such file, or no numbers.
        }
      }
      return 0;
    }
  }
}
