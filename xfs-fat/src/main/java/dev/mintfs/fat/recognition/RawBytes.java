package dev.mintfs.fat.recognition;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.fat.layout.Floppies;
import dev.mintfs.fat.layout.TrackMap;
import dev.mintfs.xfs.Blocks;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** A drive whose layout is not known yet. Beyond its end it reads as zeros. */
final class RawBytes {
  final Di di;
  final TrackMap tracks;
  final long size;
  private final Blocks sectors;

  RawBytes(Bio bio, Di di) throws IOException {
    this(di, new Blocks(bio, di, 0, di.logicalSectorSize()), TrackMap.NONE);
  }

  private RawBytes(Di di, Blocks sectors, TrackMap tracks) {
    this.di = di;
    this.sectors = sectors;
    this.tracks = tracks;
    size = tracks.room(di.sizeInBytes());
  }

  /** Returns the drive without what lies between a volume's tracks. */
  RawBytes through(TrackMap map) {
    return new RawBytes(di, sectors, map);
  }

  boolean mayBeFloppy() {
    return di.id().isEmpty() && size <= Floppies.LARGEST;
  }

  byte[] read(long offset, int length) throws IOException {
    byte[] bytes = new byte[length];
    int present = (int) Math.max(0, Math.min(length, size - offset));
    tracks.read(sectors, 0, offset, ByteBuffer.wrap(bytes, 0, present));
    return bytes;
  }

  static boolean isUniform(byte[] bytes) {
    return Arrays.equals(bytes, 0, bytes.length - 1, bytes, 1, bytes.length);
  }
}
