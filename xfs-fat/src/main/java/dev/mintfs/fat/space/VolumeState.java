package dev.mintfs.fat.space;

import dev.mintfs.bio.Unit;
import dev.mintfs.fat.layout.BootSector;
import dev.mintfs.fat.layout.FatWidth;
import dev.mintfs.fat.layout.InfoSector;
import dev.mintfs.fat.layout.VolumeIo;
import dev.mintfs.fat.layout.WriteOrder;
import dev.mintfs.parts.DirtyFlag;
import dev.mintfs.parts.FreeSpace;
import java.io.IOException;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/** What a volume says about itself: the two dirty flags and the FSInfo sector. */
public final class VolumeState extends DirtyFlag {
  private final VolumeIo io;
  private final FatWidth width;
  private final @Nullable InfoSector info;
  private final ArrayDeque<Unit> resident = new ArrayDeque<>();

  private boolean flaggedBoot;
  private boolean flaggedTable;

  public VolumeState(VolumeIo io) throws IOException {
    super(io);
    this.io = io;
    width = io.layout.width;
    InfoSector found = InfoSector.read(io);
    info = found != null && found.isValid() ? found : null;
  }

  /** Returns whether entry 1 of a table says that the volume is in use. */
  public static boolean isDirty(FatWidth width, int entry) {
    return hasFlags(width, entry) && (entry & width.cleanBit) == 0;
  }

  /** Returns whether entry 1 is an end mark with two flags in it. TOS may leave anything there. */
  public static boolean hasFlags(FatWidth width, int entry) {
    return width.cleanBit != 0 && width.isEnd(entry | width.cleanBit | width.cleanBit >> 1);
  }

  public static boolean isDirty(VolumeIo io) throws IOException {
    return io.readBoot(0).isDirty() || isDirty(io.layout.width, new TableCursor(io).get(1));
  }

  /** Returns where the last writer would have looked for a free cluster next. */
  public int nextFreeHint() {
    return info == null ? InfoSector.UNKNOWN : info.nextFree();
  }

  @Override
  protected boolean set() throws IOException {
    if (resident.isEmpty()) {
      resident.add(io.pin(0));
      if (info != null) {
        resident.add(io.pin(info.offset));
      }
    }
    BootSector boot = io.readBoot(0);
    if (!boot.isDirty() && boot.canBecomeDirty() && boot.sectorSize() == io.layout.sectorSize) {
      boot.setDirty(true);
      io.writeBoot(0, boot, WriteOrder.DATA);
      flaggedBoot = true;
    }
    TableCursor table = new TableCursor(io);
    int entry = table.get(1);
    if (hasFlags(width, entry) && !isDirty(width, entry)) {
      table.put(1, entry & ~width.cleanBit, WriteOrder.DATA);
      flaggedTable = true;
    }
    return flaggedBoot || flaggedTable;
  }

  /** Brings the FSInfo sector up to date, if the volume has changed. */
  public void sync(FreeSpace clusters) throws IOException {
    if (isRaised() && info != null) {
      boolean whole = io.endOfPresentClusters() == io.layout.endCluster();
      int free = whole ? (int) clusters.available(Long.MAX_VALUE) : InfoSector.UNKNOWN;
      if (free != info.free()) {
        info.write(free, (int) clusters.rotor());
      }
    }
  }

  public void unmount() throws IOException {
    try {
      restore();
    } finally {
      releaseUnits();
    }
  }

  @Override
  protected void clear() throws IOException {
    clear(io, flaggedTable, flaggedBoot);
  }

  /** Marks the volume as clean in its table, its boot sector or both. */
  public static void clear(VolumeIo io, boolean inTable, boolean inBoot) throws IOException {
    if (inTable) {
      TableCursor table = new TableCursor(io);
      table.put(1, table.get(1) | io.layout.width.cleanBit, WriteOrder.DATA);
    }
    if (inBoot) {
      BootSector boot = io.readBoot(0);
      boot.setDirty(false);
      io.writeBoot(0, boot, WriteOrder.DATA);
    }
  }

  private void releaseUnits() throws IOException {
    Unit unit = resident.poll();
    if (unit != null) {
      try {
        io.bio.relResident(unit);
      } finally {
        releaseUnits();
      }
    }
  }
}
