package dev.mintfs.cli.disk;

import dev.mintfs.cli.frame.UsageException;
import dev.mintfs.hdi.Container;
import java.util.Locale;
import java.util.Set;

/** The name of an image that is about to be made. */
final class NewImageName {
  private static final Set<String> OTHER_ENDINGS =
      Set.of("gz", "xz", "zip", "bz2", "zst", "stx", "ipf", "dim", "imd", "vhdx", "vmdk", "vdi");

  private NewImageName() {}

  /** Refuses a name that promises a container which a file made in place would not have. */
  static void check(String name) {
    Container container = containerOf(name);
    if (container == Container.QCOW2 || container == Container.VHD) {
      throw new UsageException(
          name + ": make a raw image, and then the ." + endingOf(name) + " with 'mintfs convert'");
    }
  }

  /** Returns the container that a name promises, and refuses one that is never written. */
  static Container containerOf(String name) {
    String ending = endingOf(name);
    if (OTHER_ENDINGS.contains(ending)) {
      throw new UsageException(
          name + ": only raw, .msa, .qcow2 and .vhd images are written, not ." + ending);
    }
    return switch (ending) {
      case "msa" -> Container.MSA;
      case "qcow2" -> Container.QCOW2;
      case "vhd" -> Container.VHD;
      default -> Container.RAW;
    };
  }

  private static String endingOf(String name) {
    int dot = name.lastIndexOf('.');
    return dot < 0 ? "" : name.substring(dot + 1).toLowerCase(Locale.ROOT);
  }
}
