package dev.mintfs.fat.layout;

import dev.mintfs.xfs.Blocks;
import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * Where a floppy's tracks lie in a dump that has more sides, or more sectors in a track.
 *
 * @param track the bytes that the volume has in a track
 * @param stride the bytes from the start of one of its tracks to the next in the dump
 */
public record TrackMap(long track, long stride) {
  /** The usual case: nothing lies between the tracks. */
  public static final TrackMap NONE = new TrackMap(1L << 62, 1L << 62);

  public boolean hasGaps() {
    return stride != track;
  }

  /** Returns where on the drive a byte of the volume is. */
  public long place(long offset) {
    return hasGaps() ? offset / track * stride + offset % track : offset;
  }

  /** Returns how much of a range lies in one piece. */
  public long piece(long offset, long length) {
    return hasGaps() ? Math.min(length, track - offset % track) : length;
  }

  /** Fills a buffer from blocks that start {@code origin} bytes into the drive. */
  public void read(Blocks blocks, long origin, long offset, ByteBuffer into) throws IOException {
    for (int limit = into.limit(); into.position() < limit; ) {
      int length = (int) piece(offset, limit - into.position());
      blocks.readBytes(place(offset) - origin, into.limit(into.position() + length));
      offset += length;
    }
  }

  /** Returns the bytes that a drive has for the volume. */
  public long room(long driveSize) {
    return driveSize / stride * track + Math.min(track, driveSize % stride);
  }
}
