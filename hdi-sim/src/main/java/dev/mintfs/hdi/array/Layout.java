package dev.mintfs.hdi.array;

import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * Maps the bytes of an array to those of its members. A transfer is whole sectors within the
 * capacity, fills its buffer from 0 to the limit, and leaves the position alone.
 */
interface Layout {
  long capacity();

  void read(long position, ByteBuffer buffer) throws IOException;

  void write(long position, ByteBuffer buffer) throws IOException;
}
