import org.jspecify.annotations.NullMarked;

/** The driver for Minix V1, V2 and V3 and FreeMiNT's MinixFS. */
@NullMarked
module dev.mintfs.minix {
  requires transitive dev.mintfs.api;
  requires dev.mintfs.parts;

  exports dev.mintfs.minix;

  provides dev.mintfs.xfs.Xfs with
      dev.mintfs.minix.MinixXfs;
}
