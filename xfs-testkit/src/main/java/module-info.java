import org.jspecify.annotations.NullMarked;

/** Conformance and power-cut tests that any driver inherits. */
@NullMarked
@SuppressWarnings("requires-automatic") // Jimfs has a stable name but no descriptor.
module dev.mintfs.testkit {
  requires transitive dev.mintfs.api;
  requires transitive org.junit.jupiter.api;
  requires com.google.common.jimfs;
  requires dev.mintfs.hdi;
  requires dev.mintfs.nio;
  requires java.management;

  exports dev.mintfs.testkit;
}
