import org.jspecify.annotations.NullMarked;

/** The three contracts of mintfs: the block cache, the disk below it and the driver above it. */
@NullMarked
module dev.mintfs.api {
  requires static transitive org.jspecify;

  exports dev.mintfs.bio;
  exports dev.mintfs.xfs;
  exports dev.mintfs.xhdi;
}
