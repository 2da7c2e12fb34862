import org.jspecify.annotations.NullMarked;

/**
 * Disks for mintfs: image files, memory, partition tables, arrays, and layers that inject faults.
 */
@NullMarked
module dev.mintfs.hdi {
  requires transitive dev.mintfs.api;
  requires com.github.luben.zstd_jni;
  requires org.apache.commons.compress;
  requires org.tukaani.xz;

  exports dev.mintfs.hdi;
  exports dev.mintfs.hdi.array;
  exports dev.mintfs.hdi.sim;
}
