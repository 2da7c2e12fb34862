package dev.mintfs.hdi.container;

import dev.mintfs.hdi.host.ByteStore;
import dev.mintfs.hdi.host.StoreStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;

/**
 * The coding of .msa tracks. Each is a length word and that many bytes: plain if that is the length
 * of a track, else with runs of the form marker, value, count.
 */
final class MsaTracks {
  private static final byte MARKER = (byte) 0xE5;
  private static final int RUN_CODE = 4;

  private MsaTracks() {}

  /** Decodes a file into {@code data}, and returns the tracks that are missing or too short. */
  static BitSet decode(ByteStore file, MsaGeometry geometry, byte[] data) throws IOException {
    BitSet damaged = new BitSet();
    damaged.set(0, geometry.storedTracks());
    int size = geometry.trackBytes();
    InputStream in = new StoreStream(file);
    in.readNBytes(MsaGeometry.SIZE);
    for (int track = 0; track < geometry.storedTracks() && in.available() >= 2; track++) {
      int length = (in.read() << 8) | in.read();
      byte[] code = in.readNBytes(length);
      if (code.length < length) {
        break;
      }
      if (length == size) {
        System.arraycopy(code, 0, data, track * size, size);
      }
      if (length == size || expand(ByteBuffer.wrap(code), data, track * size, (track + 1) * size)) {
        damaged.clear(track);
      }
    }
    return damaged;
  }

  /** Returns a whole file. */
  static ByteBuffer encode(MsaGeometry geometry, byte[] data) {
    int size = geometry.trackBytes();
    ByteBuffer out =
        ByteBuffer.allocate(MsaGeometry.SIZE + geometry.storedTracks() * (2 + size) + RUN_CODE);
    geometry.write(out);
    for (int at = 0; at < data.length; at += size) {
      int start = out.position() + 2;
      compress(data, at, at + size, out.position(start));
      if (out.position() - start >= size) {
        out.position(start).put(data, at, size);
      }
      out.putChar(start - 2, (char) (out.position() - start));
    }
    return out.flip();
  }

  /** A run that passes the end of its track is clipped, as emulators do. */
  private static boolean expand(ByteBuffer code, byte[] data, int at, int end) {
    while (at < end && code.hasRemaining()) {
      byte next = code.get();
      if (next != MARKER) {
        data[at++] = next;
      } else if (code.remaining() < RUN_CODE - 1) {
        return false;
      } else {
        byte value = code.get();
        int count = Math.min(code.getChar(), end - at);
        Arrays.fill(data, at, at + count, value);
        at += count;
      }
    }
    return at == end;
  }

  /** Gives up once the code is as long as the track. */
  private static void compress(byte[] data, int at, int end, ByteBuffer out) {
    int useless = out.position() + end - at;
    while (at < end && out.position() < useless) {
      byte value = data[at];
      int count = 1;
      while (at + count < end && data[at + count] == value) {
        count++;
      }
      if (count >= RUN_CODE || value == MARKER) {
        out.put(MARKER).put(value).putChar((char) count);
      } else {
        out.put(data, at, count);
      }
      at += count;
    }
  }
}
