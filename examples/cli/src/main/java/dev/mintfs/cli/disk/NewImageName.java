package dev.mintfs.cli.disk;

import dev.mintfs.cli.frame.UsageException;
import java.util.Locale;
import java.util.Set;

/** The name of an image that is about to be made. */
final class NewImageName {
  private static final Set<String> OTHER_ENDINGS =
      Set.of("gz", "xz", "zip", "stx", "ipf", "dim", "qcow2", "vhd", "vhdx", "vmdk", "vdi");

  private NewImageName() {}

  /** Refuses a name that promises a container which the file would not have. */
  static void check(String name) {
    String ending = name.substring(name.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT);
    if (name.contains(".") && OTHER_ENDINGS.contains(ending)) {
      throw new UsageException(name + ": only raw and .msa images are written, not ." + ending);
    }
  }
}
