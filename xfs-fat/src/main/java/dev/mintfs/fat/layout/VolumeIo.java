package dev.mintfs.fat.layout;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.MintException;
import dev.mintfs.bio.Unit;
import dev.mintfs.parts.Barriers;
import dev.mintfs.parts.Run;
import dev.mintfs.xfs.Blocks;
import java.io.IOException;
import java.nio.ByteBuffer;

/** A volume's bytes, through the cache. Offsets count from the start of the volume. */
public final class VolumeIo implements Barriers {
  /** Sectors and clusters can be far larger, but every ordered change copies its unit. */
  private static final int MAX_UNIT = 4096;

  public final Bio bio;
  public final Di di;
  public final Layout layout;

  /** The copy of the allocation table that is read. */
  public final int table;

  /** The size of the units that hold tables and directories. */
  public final int unitSize;

  /** The size of what a power cut cannot tear: a physical sector. */
  public final int atomSize;

  /** The clusters, which {@link #locate} finds. */
  public final Blocks data;

  /** The bytes on the drive before block 0 of the {@link #data}. */
  public final long dataOrigin;

  public final TrackMap tracks;

  /** The bytes that the drive has for the volume. */
  public final long size;

  private final Blocks units;
  private long barriers;

  public VolumeIo(Bio bio, Di di, Layout layout, TrackMap tracks) throws IOException {
    this(bio, di, layout, tracks, layout.activeTable());
  }

  private VolumeIo(Bio bio, Di di, Layout layout, TrackMap tracks, int table) throws IOException {
    this.table = table;
    this.bio = bio;
    this.di = di;
    this.layout = layout;
    atomSize = di.physicalSectorSize();
    unitSize = Math.max(atomSize, Math.min(layout.sectorSize, MAX_UNIT));
    this.tracks = tracks;
    size = tracks.room(di.sizeInBytes());
    bio.setLshift(di, unitSize);
    units = new Blocks(bio, di, 0, unitSize);
    // A gap between tracks can lie within a cluster.
    dataOrigin = tracks.hasGaps() ? 0 : layout.dataStart;
    int dataUnit = Math.max(unitSize, Math.min(layout.clusterSize, MAX_UNIT));
    data = tracks.hasGaps() ? units : new Blocks(bio, di, dataOrigin / unitSize, dataUnit);
  }

  /** Returns the volume as another copy of its table has it. */
  public VolumeIo withTable(int copy) throws IOException {
    return new VolumeIo(bio, di, layout, tracks, copy);
  }

  /** Returns the number after that of the last cluster that the drive has in full. */
  public int endOfPresentClusters() {
    long present = Math.max(0, size - layout.dataStart) / layout.clusterSize;
    return Layout.FIRST_CLUSTER + (int) Math.min(layout.clusters, present);
  }

  /** Returns whether the drive reaches this far. */
  public boolean reaches(long end) {
    return end <= size;
  }

  /** Fails if the drive ends before a range does, as a cut image may. */
  public void requirePresent(long offset, long length) throws MintException {
    if (!reaches(offset + length)) {
      long missing = Math.max(offset, size);
      String part =
          missing >= layout.dataStart
              ? "cluster "
                  + ((missing - layout.dataStart) / layout.clusterSize + Layout.FIRST_CLUSTER)
              : missing >= layout.rootStart ? "the root directory" : "the FAT";
      throw MintException.damaged(part + " lies beyond the end of the image or partition");
    }
  }

  /** Reads part of a table, a directory or a reserved sector. */
  public void read(long offset, byte[] into, int length) throws IOException {
    requirePresent(offset, length);
    int within = (int) offset & (unitSize - 1);
    if (within + length <= unitSize && reaches(offset - within + unitSize)) {
      units.read(tracks.place(offset) / unitSize).data().get(within, into, 0, length);
    } else {
      tracks.read(units, 0, offset, ByteBuffer.wrap(into, 0, length));
    }
  }

  /** Returns where in the {@link #data} a range starts, and as much as lies in one piece. */
  public Run locate(long offset, long length) {
    return new Run(tracks.place(offset) - dataOrigin, tracks.piece(offset, length));
  }

  /** Reads part of a cluster that is no directory's. */
  public void readData(long offset, ByteBuffer into) throws IOException {
    tracks.read(data, dataOrigin, offset, into);
  }

  public void copyCluster(int from, int to) throws IOException {
    int step = tracks.hasGaps() ? unitSize : layout.clusterSize;
    for (int at = 0; at < layout.clusterSize; at += step) {
      long source = locate(layout.clusterStart(from) + at, step).start();
      data.copyBytes(source, locate(layout.clusterStart(to) + at, step).start(), step);
    }
  }

  /** Drops what the cache has of some clusters of a file. */
  public void discard(long first, long count) throws IOException {
    long end = layout.clusterStart(first + count);
    for (long at = layout.clusterStart(first); at < end; ) {
      Run run = locate(at, end - at);
      data.discard(run.start() / data.blockSize(), run.length() / data.blockSize());
      at += run.length();
    }
  }

  public byte[] read(long offset, int length) throws IOException {
    byte[] bytes = new byte[length];
    read(offset, bytes, length);
    return bytes;
  }

  /** Changes bytes within one unit. */
  public void write(long offset, byte[] bytes, int from, int length, int rank) throws IOException {
    long block = tracks.place(offset) / unitSize;
    Unit unit = length == unitSize ? bio.getUnit(di, block, unitSize) : units.read(block);
    unit.data().put((int) offset & (unitSize - 1), bytes, from, length);
    units.mark(unit, rank);
  }

  public void write(long offset, byte[] bytes, int rank) throws IOException {
    write(offset, bytes, 0, bytes.length, rank);
  }

  /** Returns the unit at an offset as a resident one. */
  public Unit pin(long offset) throws IOException {
    return bio.getResident(di, tracks.place(offset) / unitSize, unitSize);
  }

  /** Returns a boot sector, or what stands in for it. */
  public BootSector readBoot(int sector) throws IOException {
    if (layout.standIn != null) {
      return layout.standIn;
    }
    return new BootSector(read((long) sector * layout.sectorSize, BootSector.SIZE));
  }

  public void writeBoot(int sector, BootSector boot, int rank) throws IOException {
    write((long) sector * layout.sectorSize, boot.bytes(), rank);
  }

  /** Fills a cluster with zeros, as an empty directory has them. */
  public void zeroCluster(int cluster) throws IOException {
    // The units of a small one stay in the cache, and need not be read back for its entries.
    boolean small = layout.clusterSize <= MAX_UNIT;
    int step = small || tracks.hasGaps() ? unitSize : layout.clusterSize;
    for (int at = 0; at < layout.clusterSize; at += step) {
      long place = tracks.place(layout.clusterStart(cluster) + at);
      if (small) {
        units.mark(units.zeroed(place / unitSize), 0);
      } else {
        units.zero(place, step);
      }
    }
  }

  /** Makes the start of the drive read as zeros. What already does is not written. */
  public void clear(long length) throws IOException {
    units.zeroSparsely(0, length);
  }

  @Override
  public void barrier() throws IOException {
    bio.syncDrv(di);
    barriers++;
  }

  @Override
  public long barriersPassed() {
    return barriers;
  }
}
