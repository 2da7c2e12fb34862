package dev.mintfs.hdi.container;

import dev.mintfs.hdi.host.ByteStore;
import dev.mintfs.hdi.host.DraftFile;
import dev.mintfs.hdi.sector.Sectors;
import dev.mintfs.hdi.signature.VolumeSigns;
import dev.mintfs.xhdi.XhdiError;
import dev.mintfs.xhdi.XhdiException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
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

  /** The tracks before the first stored one, which read as zeros. */
  private int blankTracks;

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
    // Some headers name a later first track than the file starts with.
    MsaGeometry whole = geometry.fromTrackZero();
    byte[] all = new byte[whole.storedTracks() * whole.trackBytes()];
    BitSet missing = MsaTracks.decode(file, whole, all);
    int stored = geometry.storedTracks() * geometry.trackBytes();
    if (geometry.firstTrack() == 0 || missing.isEmpty()) {
      this.geometry = whole;
      data = all;
      damaged = missing;
    } else if (startsVolume(all)) {
      this.geometry = geometry;
      data = Arrays.copyOf(all, stored);
      damaged = missing.get(0, geometry.storedTracks());
    } else {
      this.geometry = whole;
      data = new byte[all.length];
      System.arraycopy(all, 0, data, all.length - stored, stored);
      damaged = new BitSet();
      int skipped = whole.storedTracks() - geometry.storedTracks();
      for (int track = 0; track < geometry.storedTracks(); track++) {
        damaged.set(skipped + track, missing.get(track));
      }
      blankTracks = geometry.firstTrack();
    }
  }

  /** Returns whether there is a boot sector, a superblock, or a FAT in the second sector. */
  private static boolean startsVolume(byte[] tracks) {
    ByteBuffer head =
        ByteBuffer.wrap(Arrays.copyOf(tracks, VolumeSigns.HEAD)).order(ByteOrder.LITTLE_ENDIAN);
    boolean table = (head.getInt(Sectors.MIN_SIZE) & 0xFFFFF0) == 0xFFFFF0;
    return VolumeSigns.isFat(head) || VolumeSigns.isMinix(head) || table;
  }

  /** Says what is wrong with the file, if anything. Saving it would turn that into zeros. */
  synchronized @Nullable String damage() {
    if (!damaged.isEmpty()) {
      return describe(damaged.nextSetBit(0));
    }
    return blankTracks == 0 ? null : "the .msa file lacks the tracks before track " + blankTracks;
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
