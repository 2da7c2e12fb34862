package dev.mintfs.fat.recognition;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.xfs.Blocks;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** A drive whose layout is not known yet. Beyond its end it reads as zeros. */
final class RawBytes {
  final Di di;
  private final Blocks sectors;

  RawBytes(Bio bio, Di di) throws IOException {
    this.di = di;
    sectors = new Blocks(bio, di, 0, di.logicalSectorSize());
  }

  byte[] read(long offset, int length) throws IOException {
    byte[] bytes = new byte[length];
    int present = (int) Math.max(0, Math.min(length, di.sizeInBytes() - offset));
    sectors.readBytes(offset, ByteBuffer.wrap(bytes, 0, present));
    return bytes;
  }

  static boolean isUniform(byte[] bytes) {
    return Arrays.equals(bytes, 0, bytes.length - 1, bytes, 1, bytes.length);
  }
}
