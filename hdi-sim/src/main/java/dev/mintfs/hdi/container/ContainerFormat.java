package dev.mintfs.hdi.container;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.host.ByteStore;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** One way in which a file wraps a disk's bytes: a container or a compressor. It has no state. */
public interface ContainerFormat {
  /**
   * What the file is opened for.
   *
   * @param path its name, for a format that saves by replacing the file
   * @param writable whether the disk is to be written
   * @param unpackLimit the most bytes that may go into temporary files
   * @param offset where in the payload the disk will be looked for
   */
  record Access(Path path, boolean writable, long unpackLimit, long offset) {}

  /**
   * What a file wraps.
   *
   * @param bytes the disk, or the file of the next format. A part that is damaged fails its reads.
   * @param readOnlyReason why they must not be written, such as damage; null if they may
   */
  record Payload(ByteStore bytes, @Nullable String readOnlyReason) {
    static Payload onlyRead(ByteStore bytes, String format) {
      return new Payload(bytes, format + " images are read-only; make a raw one of it first");
    }
  }

  /**
   * Opens a file that has this format's signature. The payload takes the file over, and has closed
   * it by the time that it is closed itself. Null leaves the file open, and after a failure the
   * caller closes it.
   *
   * @return null if a closer look shows that the signature was chance
   * @throws IOException if the file is of this format and cannot be used
   */
  @Nullable Payload open(ByteStore file, Access access) throws IOException;

  /** Refuses a size of disk that the format cannot hold, before any work is done. */
  default void checkSize(long bytes) throws IOException {}

  /** Fills an empty file with a disk, if the format is one that mintfs writes. */
  default void write(Disk source, ByteStore file) throws IOException {
    throw new IOException("files of this format can only be read");
  }
}
