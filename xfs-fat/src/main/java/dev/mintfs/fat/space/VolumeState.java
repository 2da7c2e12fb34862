package dev.mintfs.fat.space;

import dev.mintfs.bio.Unit;
import dev.mintfs.fat.layout.BootSector;
import dev.mintfs.fat.layout.FatWidth;
import dev.mintfs.fat.layout.InfoSector;
import dev.mintfs.fat.layout.VolumeIo;
import dev.mintfs.fat.layout.WriteOrder;
import java.io.IOException;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/**
 * What a volume says about itself: the two dirty flags and the FSInfo sector. The flags are set
 * before the first change and cleared at unmount, unless they were set already or a change failed.
 */
public final class VolumeState {
  private final VolumeIo io;
  private final FatWidth width;
  private final @Nullable InfoSector info;
  private final ArrayDeque<Unit> resident = new ArrayDeque<>();
  private boolean changing;
  private boolean flaggedBoot;
  private boolean flaggedTable;
  private boolean failed;

  public VolumeState(VolumeIo io) throws IOException {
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

  public boolean isDirty() throws IOException {
    return isDirty(io);
  }

  public static boolean isDirty(VolumeIo io) throws IOException {
    return io.readBoot(0).isDirty() || isDirty(io.layout.width, new TableCursor(io).get(1));
  }

  /** Returns where the last writer would have looked for a free cluster next. */
  public int nextFreeHint() {
    return info == null ? InfoSector.UNKNOWN : info.nextFree();
  }

  /** Comes between an operation's checks and its first change. */
  public void beginChange() throws IOException {
    if (changing) {
      return;
    }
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
    changing = true;
  }

  /** Notes that an operation stopped halfway, so that the volume needs a check. */
  public void changeFailed() {
    failed = true;
  }

  /** Brings the FSInfo sector up to date, if the volume has changed. */
  public void sync(Allocator allocator) throws IOException {
    if (changing && info != null) {
      boolean whole = io.endOfPresentClusters() == io.layout.endCluster();
      int free = whole ? (int) allocator.available(Long.MAX_VALUE) : InfoSector.UNKNOWN;
      if (free != info.free()) {
        info.write(free, allocator.nextFreeHint());
      }
    }
  }

  public void unmount() throws IOException {
    try {
      if (changing && !failed) {
        io.sync();
        clearFlags();
      }
    } finally {
      releaseUnits();
    }
  }

  private void clearFlags() throws IOException {
    if (flaggedTable) {
      TableCursor table = new TableCursor(io);
      table.put(1, table.get(1) | width.cleanBit, WriteOrder.DATA);
    }
    if (flaggedBoot) {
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
