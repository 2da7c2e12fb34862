package dev.mintfs.hdi.container;

import dev.mintfs.hdi.host.ByteStore;
import dev.mintfs.hdi.host.DraftFile;
import dev.mintfs.hdi.sector.Sectors;
import dev.mintfs.xhdi.XhdiError;
import dev.mintfs.xhdi.XhdiException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** The sectors of an .msa file, kept in memory. A force replaces the whole file. */
final class MsaFile implements ByteStore {
  /** Where a boot sector states sectors per track and sides. */
  private static final int GEOMETRY_AT = 24;

  private static final int GEOMETRY_END = 28;

  private final Path path;
  private final byte[] data;
  private final BitSet damaged;
  private ByteStore file;
  private MsaGeometry geometry;

  /** What the file holds, from the first write after it was read or saved. */
  private byte @Nullable [] saved;

  /**
   * Reads a file, which is closed with this one.
   *
   * @param path where to save it, with links resolved
   */
  MsaFile(Path path, ByteStore file, MsaGeometry geometry) throws IOException {
    this.path = path;
    this.file = file;
    this.geometry = geometry;
    data = new byte[geometry.storedTracks() * geometry.trackBytes()];
    damaged = MsaTracks.decode(file, geometry, data);
  }

  /** Says what is wrong with the file, if anything. Saving it would turn that into zeros. */
  synchronized @Nullable String damage() {
    return damaged.isEmpty() ? null : describe(damaged.nextSetBit(0));
  }

  @Override
  public long size() {
    return data.length;
  }

  @Override
  public synchronized void read(long position, ByteBuffer buffer) throws XhdiException {
    int track = damaged.nextSetBit((int) position / geometry.trackBytes());
    if (track >= 0 && (long) track * geometry.trackBytes() < position + buffer.remaining()) {
      throw new XhdiException(XhdiError.READ_ERROR, describe(track));
    }
    buffer.put(data, (int) position, buffer.remaining());
  }

  @Override
  public synchronized void write(long position, ByteBuffer buffer) {
    if (saved == null) {
      saved = data.clone();
    }
    buffer.get(data, (int) position, buffer.remaining());
  }

  @Override
  public synchronized void force() throws IOException {
    if (saved != null && !Arrays.equals(saved, data)) {
      MsaGeometry next = geometryAfter(saved);
      try (DraftFile draft = new DraftFile(path, file)) {
        draft.file().write(0, MsaTracks.encode(next, data));
        file = draft.commit(true);
      }
      geometry = next;
    }
    saved = null;
  }

  @Override
  public synchronized void close() throws IOException {
    try {
      force();
    } finally {
      file.close();
    }
  }

  /** The header follows the boot sector only when the floppy was formatted anew. */
  private MsaGeometry geometryAfter(byte[] old) {
    if (geometry.firstTrack() > 0
        || Arrays.equals(old, GEOMETRY_AT, GEOMETRY_END, data, GEOMETRY_AT, GEOMETRY_END)) {
      return geometry;
    }
    MsaGeometry stated = MsaGeometry.statedBy(data, data.length / Sectors.MIN_SIZE);
    return stated == null ? geometry : stated;
  }

  private String describe(int track) {
    return "damaged .msa file: " + geometry.nameOf(track) + " is cut short or missing";
  }
}
