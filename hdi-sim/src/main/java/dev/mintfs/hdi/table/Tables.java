package dev.mintfs.hdi.table;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.PartitionTable.Scheme;
import dev.mintfs.hdi.sector.Sectors;
import dev.mintfs.hdi.signature.VolumeSigns;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Decides which scheme a disk has, and hands it to that scheme's reader. */
public final class Tables {
  private Tables() {}

  /** Throws only if the first sector cannot be read. Other damage is part of the result. */
  public static TableContents read(Disk disk) throws IOException {
    TableScan scan = new TableScan(disk);
    if (disk.sectors() == 0) {
      return scan.finish(Scheme.NONE);
    }
    ByteBuffer root = Sectors.read(disk, 0, 1);
    Gpt gpt = Gpt.find(disk, root);
    if (gpt != null) {
      gpt.list(scan);
      return scan.finish(Scheme.GPT);
    }
    List<MbrEntry> entries = MbrReader.primaries(disk, root);
    Scheme japanese = readJapanese(scan, root, !entries.isEmpty());
    if (japanese != Scheme.NONE) {
      return scan.finish(japanese);
    }
    MbrReader.read(scan, root, entries);
    boolean ahdi = AhdiReader.isTable(root, disk.sectors());
    if (ahdi) {
      scan.ignoreOverlapsWithFound();
      AhdiReader.read(scan, root);
    }
    return scan.finish(!entries.isEmpty() ? Scheme.MBR : ahdi ? Scheme.AHDI : Scheme.NONE);
  }

  /** These are known by their boot code, which a PC's partitioner may have left beside its own. */
  private static Scheme readJapanese(TableScan scan, ByteBuffer root, boolean mbr)
      throws IOException {
    boolean scsi = Sectors.holds(root, 0, "X68SCSI1");
    if (!mbr && (scsi || Sectors.holds(root, 0, "`\0")) && X68kReader.read(scan, scsi)) {
      return Scheme.X68000;
    }
    if (Sectors.holds(root, 4, "IPL1")
        || Sectors.holds(root, 4, "Linux 98")
        || Sectors.holds(root, 4, "GRUB/98")) {
      Pc98Reader reader = new Pc98Reader(scan.disk());
      if (reader.read(scan)) {
        return Scheme.PC98;
      }
      if (!mbr && !VolumeSigns.isFat(root) && reader.hasEntries()) {
        scan.incomplete(
            "the PC-98 partition table counts in cylinders, and no FAT volume shows their size;"
                + " give a partition's offset");
        return Scheme.PC98;
      }
    }
    return Scheme.NONE;
  }

  /** Rewrites what a second copy can supply, and says what that was; null if nothing. */
  public static @Nullable String mend(Disk disk) throws IOException {
    Gpt gpt = disk.sectors() == 0 ? null : Gpt.find(disk, Sectors.read(disk, 0, 1));
    return gpt == null ? null : gpt.mend();
  }
}
