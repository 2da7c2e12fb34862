package dev.mintfs.bio;

import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * A device outside XHDI, for {@link Bio#resDi}. Sectors are physical and count from the start of
 * the device. Calls come from any thread, also at the same time, and must not use the same cache.
 */
public interface Device {
  /** Fills the rest of {@code buffer}, a whole number of sectors. Less is a failure. */
  void read(long sector, ByteBuffer buffer) throws IOException;

  /** Writes the rest of {@code buffer}, a whole number of sectors. Less is a failure. */
  void write(long sector, ByteBuffer buffer) throws IOException;

  /** Makes sure that no later write reaches the medium before the earlier ones. */
  default void flush() throws IOException {}

  /** Returns whether the medium has changed. The cache asks before every transfer. */
  default boolean diskChanged() throws IOException {
    return false;
  }
}
