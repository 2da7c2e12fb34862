import org.jspecify.annotations.NullMarked;

/** The block cache. */
@NullMarked
module dev.mintfs.cache {
  requires transitive dev.mintfs.api;

  exports dev.mintfs.cache;
}
