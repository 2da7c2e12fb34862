package dev.mintfs.fat.recognition;

import dev.mintfs.fat.layout.BootSector;
import dev.mintfs.fat.layout.Layout;
import dev.mintfs.fat.layout.TrackMap;

/**
 * The layout by which a volume is read, and how that stands to its boot sector.
 *
 * @param boot the boot sector that describes the layout
 * @param remark what is wrong, unless the boot sector stands
 * @param tracks where on the drive the volume's tracks are
 */
public record Verdict(
    Layout layout, BootSector boot, Standing standing, String remark, TrackMap tracks) {
  Verdict(Layout layout, BootSector boot, Standing standing, String remark) {
    this(layout, boot, standing, remark, TrackMap.NONE);
  }

  /** How far a layout can be trusted. */
  public enum Standing {
    /** The volume does not contradict it. */
    SOUND,
    /** It differs from the stored boot sector, and explains everything. */
    CORRECTED,
    /** It is the best there is, and only heavy damage explains what is seen. It can be read. */
    DOUBTFUL,
    /** The volume shows that files lie elsewhere, or leaves open where. */
    CONTRADICTED,
    /** There is no file system behind the boot sector. */
    NO_FAT
  }

  Verdict through(TrackMap map) {
    return new Verdict(layout, boot, standing, remark, map);
  }

  static Verdict sound(Layout layout, BootSector boot) {
    return new Verdict(layout, boot, Standing.SOUND, "");
  }
}
