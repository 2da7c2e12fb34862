package dev.mintfs.fat.format;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.fat.directory.Label;
import dev.mintfs.fat.directory.Naming;
import dev.mintfs.fat.layout.Attributes;
import dev.mintfs.fat.layout.BootSector;
import dev.mintfs.fat.layout.Dialect;
import dev.mintfs.fat.layout.DirEntry;
import dev.mintfs.fat.layout.Geometry;
import dev.mintfs.fat.layout.InfoSector;
import dev.mintfs.fat.layout.Layout;
import dev.mintfs.fat.layout.TrackMap;
import dev.mintfs.fat.layout.VolumeIo;
import dev.mintfs.fat.layout.WriteOrder;
import dev.mintfs.fat.space.TableCursor;
import dev.mintfs.parts.VolumeSerial;
import dev.mintfs.xfs.Options;
import dev.mintfs.xfs.PlannedFile;
import java.io.IOException;
import java.util.List;

/** Makes empty volumes. */
public final class Formatter {
  private static final long KIB = 1024;
  private static final long LARGEST = 1L << 44;

  /** The smallest TOS hard disk that every system takes for FAT16. */
  private static final long SMALLEST_TOS_DISK = 4160 * KIB;

  private final String type;
  private final Options options;
  private final String label;
  private final RoomNeeded needed;

  public Formatter(String type, Options options, List<PlannedFile> contents) throws MintException {
    this.type = type;
    this.options = options;
    Naming naming = new Naming(options, type.equals("tos") ? Dialect.TOS : Dialect.PC);
    if (options.text("dialect").isPresent()) {
      throw new MintException(ErrorCode.EINVAL, "dialect is for opening a volume, not for format");
    }
    label = options.text("label").orElse("");
    needed = new RoomNeeded(contents, !label.isEmpty(), naming);
  }

  /** Returns the smallest size, within 2%, that holds the contents. TOS gets a floppy if it can. */
  public long size() throws MintException {
    FormatPlan plan = new FormatPlan(type, options, 512, needed.rootSlots);
    long size = 64 * KIB;
    if (type.equals("tos")) {
      for (long floppy : new long[] {720 * KIB, 1440 * KIB}) {
        if (fits(plan, floppy)) {
          return floppy;
        }
      }
      size = SMALLEST_TOS_DISK;
    }
    for (; size <= LARGEST; size += Math.max(16 * KIB, Long.highestOneBit(size) / 64)) {
      if (fits(plan, size)) {
        return size;
      }
    }
    throw new MintException(ErrorCode.ENOSPC, "the files do not fit on any " + type + " volume");
  }

  public void format(Bio bio, Di di) throws IOException {
    FormatPlan plan = new FormatPlan(type, options, di.physicalSectorSize(), needed.rootSlots);
    format(bio, di, plan.geometry(di.sizeInBytes(), di.id()));
  }

  void format(Bio bio, Di di, Geometry geometry) throws IOException {
    long hidden = di.start() * di.physicalSectorSize() / geometry.sectorSize;
    BootSector boot = BootSector.of(geometry, hidden, VolumeSerial.of(options));
    Layout layout = new Layout(boot, Dialect.of(boot, di.id()), geometry.width);
    byte[] name = Label.encode(label, new Naming(options, layout.dialect).shortNames);
    VolumeIo io = new VolumeIo(bio, di, layout, TrackMap.NONE);

    // The old boot sector goes first and the new one comes last: a cut leaves no half volume.
    io.clear(layout.sectorSize);
    io.barrier();
    io.clear(layout.dataStart);
    TableCursor table = new TableCursor(io);
    table.set(0, layout.width.header(geometry.media), WriteOrder.CHAIN);
    table.put(1, layout.width.end, WriteOrder.CHAIN);
    long root = layout.rootStart;
    if (layout.rootCluster != 0) {
      root = layout.clusterStart(layout.rootCluster);
      io.zeroCluster(layout.rootCluster);
      table.put(layout.rootCluster, layout.width.end, WriteOrder.CHAIN);
      for (int sector : new int[] {boot.infoSector(), boot.backupSector() + boot.infoSector()}) {
        InfoSector.at(io, sector).write(layout.clusters - 1, layout.rootCluster + 1);
      }
    }
    if (!label.isEmpty()) {
      DirEntry entry = new Attributes(options, false).newEntry(DirEntry.LABEL);
      entry.setName(name, 0);
      io.write(root, entry.bytes, WriteOrder.CHAIN);
      boot.setLabel(name);
    }
    if (boot.backupSector() != 0) {
      io.writeBoot(boot.backupSector(), boot, WriteOrder.CHAIN);
    }
    io.writeBoot(0, boot, WriteOrder.ENTRY);
  }

  private boolean fits(FormatPlan plan, long size) {
    Geometry geometry = plan.find(size, "");
    return geometry != null && needed.fits(geometry);
  }
}
