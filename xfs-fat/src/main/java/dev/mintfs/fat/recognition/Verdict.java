package dev.mintfs.fat.recognition;

import dev.mintfs.fat.layout.BootSector;
import dev.mintfs.fat.layout.Layout;

/**
 * The layout by which a volume is read, and how that stands to its boot sector.
 *
 * @param boot the boot sector that describes the layout
 * @param remark what is wrong, unless the boot sector stands
 */
public record Verdict(Layout layout, BootSector boot, Standing standing, String remark) {
  /** How far a layout can be trusted. */
  public enum Standing {
    /** The volume does not contradict it. */
    SOUND,
    /** It differs from the stored boot sector, and explains everything. */
    CORRECTED,
    /** It is the best there is, but the volume contradicts it. */
    DOUBTFUL,
    /** There is no file system behind the boot sector. */
    NO_FAT
  }

  static Verdict sound(Layout layout, BootSector boot) {
    return new Verdict(layout, boot, Standing.SOUND, "");
  }
}
