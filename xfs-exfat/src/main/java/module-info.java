import org.jspecify.annotations.NullMarked;

/** The driver for exFAT volumes. */
@NullMarked
module dev.mintfs.exfat {
  requires transitive dev.mintfs.api;
  requires dev.mintfs.parts;

  exports dev.mintfs.exfat;

  provides dev.mintfs.xfs.Xfs with
      dev.mintfs.exfat.ExfatXfs;
}
