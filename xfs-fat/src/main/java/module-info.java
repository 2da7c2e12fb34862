import org.jspecify.annotations.NullMarked;

/** The driver for FAT12, FAT16, FAT32 and TOS volumes. */
@NullMarked
module dev.mintfs.fat {
  requires transitive dev.mintfs.api;
  requires dev.mintfs.parts;

  exports dev.mintfs.fat;

  provides dev.mintfs.xfs.Xfs with
      dev.mintfs.fat.FatXfs;
}
