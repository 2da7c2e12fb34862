package dev.mintfs.fat.layout;

import static dev.mintfs.fat.layout.LittleEndian.i32;
import static dev.mintfs.fat.layout.LittleEndian.put32;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** FAT32's FSInfo sector: a count of free clusters, which we never believe, and a place to look. */
public final class InfoSector {
  /** The value of a field that says nothing. */
  public static final int UNKNOWN = -1;

  private static final int SIZE = 512;
  private static final int FREE = 488;
  private static final int NEXT_FREE = 492;

  /** Offsets and values. */
  private static final int[][] SIGNATURES = {{0, 0x41615252}, {484, 0x61417272}, {508, 0xAA550000}};

  public final long offset;

  private final VolumeIo io;
  private final byte[] bytes;

  private InfoSector(VolumeIo io, long offset) throws IOException {
    this.io = io;
    this.offset = offset;
    bytes = io.read(offset, SIZE);
  }

  /** Reads the volume's FSInfo sector, if it has one. */
  public static @Nullable InfoSector read(VolumeIo io) throws IOException {
    int sector = io.layout.width == FatWidth.FAT32 ? io.readBoot(0).infoSector() : 0;
    return sector == 0 ? null : at(io, sector);
  }

  public static InfoSector at(VolumeIo io, int sector) throws IOException {
    return new InfoSector(io, (long) sector * io.layout.sectorSize);
  }

  public boolean isValid() {
    return hasSignatures(bytes);
  }

  public static boolean hasSignatures(byte[] bytes) {
    for (int[] signature : SIGNATURES) {
      if (i32(bytes, signature[0]) != signature[1]) {
        return false;
      }
    }
    return true;
  }

  public int free() {
    return i32(bytes, FREE);
  }

  public int nextFree() {
    return i32(bytes, NEXT_FREE);
  }

  /** Stores both fields, with the signatures. */
  public void write(int free, int nextFree) throws IOException {
    byte[] changed = bytes.clone();
    for (int[] signature : SIGNATURES) {
      put32(changed, signature[0], signature[1]);
    }
    put32(changed, FREE, free);
    put32(changed, NEXT_FREE, nextFree);
    io.write(offset, changed, WriteOrder.CHAIN);
    System.arraycopy(changed, 0, bytes, 0, SIZE);
  }
}
