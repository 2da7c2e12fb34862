import org.jspecify.annotations.NullMarked;

/** The driver for ext2, ext3 and ext4. */
@NullMarked
module dev.mintfs.ext {
  requires transitive dev.mintfs.api;
  requires dev.mintfs.parts;

  exports dev.mintfs.ext;

  provides dev.mintfs.xfs.Xfs with
      dev.mintfs.ext.ExtXfs;
}
