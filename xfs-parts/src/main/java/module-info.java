import org.jspecify.annotations.NullMarked;

/** The parts that file system drivers share. */
@NullMarked
module dev.mintfs.parts {
  requires transitive dev.mintfs.api;

  exports dev.mintfs.parts;
}
