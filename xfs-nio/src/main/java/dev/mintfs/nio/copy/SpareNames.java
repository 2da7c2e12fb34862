package dev.mintfs.nio.copy;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.concurrent.ThreadLocalRandom;

/** Names for files of the host that are written beside the ones that they will replace. */
public final class SpareNames {
  /** Eight digits of base 36, which is as long a name as the strictest host takes. */
  private static final long COUNT = 2_821_109_907_456L;

  private SpareNames() {}

  /** Returns a free name. It is random, as others may be at work in the same directory. */
  public static Path beside(Path path, String ending) {
    Path spare;
    do {
      String name = Long.toString(ThreadLocalRandom.current().nextLong(COUNT), 36);
      spare = path.resolveSibling(name.toUpperCase(Locale.ROOT) + ending);
    } while (Files.exists(spare, NOFOLLOW_LINKS));
    return spare;
  }
}
