package dev.mintfs.ext.layout;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.mintfs.bio.Di;
import dev.mintfs.bio.Unit;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A changed block in the {@link Draft}. It is valid until its operation ends. */
public final class HeldBlock implements Unit {
  public final long number;
  final byte[] bytes;

  /** The last operation that has changed it. */
  long operation;

  /** That operation's last step for it. */
  Draft.@Nullable Step step;

  private final Di di;

  HeldBlock(Di di, long number, byte[] bytes) {
    this.di = di;
    this.number = number;
    this.bytes = bytes;
  }

  /** Returns a view in the byte order of every volume that is written. */
  public ByteBuffer view() {
    return data().order(LITTLE_ENDIAN);
  }

  public void put(int offset, byte[] part) {
    System.arraycopy(part, 0, bytes, offset, part.length);
  }

  @Override
  public ByteBuffer data() {
    return ByteBuffer.wrap(bytes);
  }

  @Override
  public Di di() {
    return di;
  }

  @Override
  public long sector() {
    return number * (bytes.length / di.logicalSectorSize());
  }

  @Override
  public int size() {
    return bytes.length;
  }

  @Override
  public boolean isDirty() {
    return true;
  }
}
