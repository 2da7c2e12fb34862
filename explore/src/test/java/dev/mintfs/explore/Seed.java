package dev.mintfs.explore;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Sound bytes, and the places in them that are worth changing. A fuzzer's input is a list of
 * patches to them, so that none of its effort goes into free space or the contents of files.
 */
final class Seed {
  /** The contents of all files. */
  static final byte FILLER = 0x55;

  private static final int PLACE = 32;

  /** Receives a patch. */
  interface Patcher {
    void patch(int position, byte[] bytes) throws IOException;
  }

  private final byte[] bytes;
  private final int[] places;

  Seed(byte[] bytes) {
    this.bytes = bytes;
    List<Integer> found = new ArrayList<>();
    for (int at = 0; at < bytes.length; at += PLACE) {
      if (says(at) || (at > 0 && says(at - PLACE))) {
        found.add(at);
      }
    }
    places = found.stream().mapToInt(Integer::intValue).toArray();
  }

  /** Passes on a checksum that a seed's maker has worked out, unless {@link Checksums} steps in. */
  static int checksum(int sum) {
    return sum;
  }

  /** A patch has two bytes for the place, one for offset and length, and up to eight new bytes. */
  void apply(ByteBuffer input, Patcher patcher) throws IOException {
    while (input.remaining() > 3) {
      int place = places[Short.toUnsignedInt(input.getShort()) % places.length];
      int shape = Byte.toUnsignedInt(input.get());
      int position = Math.min(place + shape % PLACE, bytes.length - 1);
      int length = Math.min(1 + shape / PLACE, input.remaining());
      byte[] patch = new byte[length];
      input.get(patch);
      patcher.patch(position, Arrays.copyOf(patch, Math.min(length, bytes.length - position)));
    }
  }

  byte[] patched(ByteBuffer input) throws IOException {
    byte[] copy = bytes.clone();
    apply(input, (position, patch) -> System.arraycopy(patch, 0, copy, position, patch.length));
    return copy;
  }

  /** The first two bytes say how much of the end is lost. */
  byte[] cutAndPatched(ByteBuffer input) throws IOException {
    long cut = input.remaining() < 2 ? 0 : Short.toUnsignedInt(input.getShort());
    return Arrays.copyOf(patched(input), bytes.length - (int) ((cut * bytes.length) >> Short.SIZE));
  }

  private boolean says(int place) {
    for (int at = place; at < Math.min(place + PLACE, bytes.length); at++) {
      if (bytes[at] != 0 && bytes[at] != FILLER && bytes[at] != -1) {
        return true;
      }
    }
    return false;
  }
}
