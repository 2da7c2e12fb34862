package dev.mintfs.hdi.table;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.sector.Sectors;
import dev.mintfs.hdi.signature.VolumeSigns;
import dev.mintfs.xfs.CodePages;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads the table of NEC's PC-98, which fills the sector after the boot code.
 *
 * <p>It gives places by cylinder, head and sector, and nothing on the disk says how large those
 * are. So the geometry is the one by which the partitions start with volumes that fill them.
 */
final class Pc98Reader {
  private static final int ENTRY = 32;
  private static final int MOST_ENTRIES = 16;

  /** Those of IDE, SASI and SCSI drives, and of parted. */
  private static final int[] USUAL_SECTORS = {17, 33, 32, 25, 63, 128};

  private static final int[] HEADS = {
    8, 4, 6, 16, 15, 2, 1, 3, 5, 7, 9, 10, 11, 12, 13, 14, 32, 64, 255
  };

  private final Disk disk;
  private final List<ByteBuffer> entries = new ArrayList<>();
  private final Map<Long, Long> volumeSizes = new HashMap<>();

  /** The bytes in a sector of the drive. Those of SASI drives are half as large as ours. */
  private int unit;

  Pc98Reader(Disk disk) {
    this.disk = disk;
  }

  /** Returns false, and adds nothing, unless the partitions were found. */
  boolean read(TableScan scan) throws IOException {
    for (int size : new int[] {512, 256, 1024}) {
      unit = size;
      TrackShape shape = readEntries() ? findShape() : null;
      if (shape != null) {
        list(scan, shape);
        return true;
      }
    }
    return false;
  }

  boolean hasEntries() throws IOException {
    unit = 256;
    boolean small = readEntries();
    unit = 512;
    return small || readEntries();
  }

  private boolean readEntries() throws IOException {
    entries.clear();
    ByteBuffer table = Sectors.peek(disk, unit, unit);
    for (int at = 0; at < Math.min(unit, MOST_ENTRIES * ENTRY); at += ENTRY) {
      ByteBuffer entry = table.slice(at, ENTRY).order(table.order());
      if (entry.getChar(0) != 0
          && entry.getChar(10) > 0
          && entry.getChar(10) <= entry.getChar(14)) {
        entries.add(entry);
      }
    }
    return !entries.isEmpty();
  }

  private @Nullable TrackShape findShape() throws IOException {
    TrackShape best = null;
    int most = 0;
    for (int i = 0; i < USUAL_SECTORS.length + 128; i++) {
      int sectors = i < USUAL_SECTORS.length ? USUAL_SECTORS[i] : i - USUAL_SECTORS.length + 1;
      for (int heads : HEADS) {
        TrackShape shape = new TrackShape(heads, sectors);
        int witnesses = witnesses(shape);
        if (witnesses == 2 * entries.size()) {
          return shape;
        }
        best = witnesses > most ? shape : best;
        most = Math.max(most, witnesses);
      }
    }
    return best;
  }

  /** A volume counts twice if it takes more than half of its partition. */
  private int witnesses(TrackShape shape) throws IOException {
    int count = 0;
    for (ByteBuffer entry : entries) {
      long start = start(entry, shape);
      long room = end(entry, shape) - start;
      if (start % disk.sectorSize() != 0 || room <= 0) {
        return 0;
      }
      long size = volumeSize(start);
      long cylinder = shape.sector(1, 0, 0) * unit;
      count += size == 0 || size > room + cylinder ? 0 : size > room / 2 ? 2 : 1;
    }
    return count;
  }

  /** Returns 0 without a volume, and 1 for one that is not FAT. */
  private long volumeSize(long position) throws IOException {
    Long size = volumeSizes.get(position);
    if (size == null) {
      ByteBuffer head = Sectors.peek(disk, position, VolumeSigns.HEAD);
      size =
          VolumeSigns.isFat(head) ? VolumeSigns.fatSize(head) : VolumeSigns.isMinix(head) ? 1 : 0;
      volumeSizes.put(position, size);
    }
    return size;
  }

  private long start(ByteBuffer entry, TrackShape shape) {
    return shape.sector(entry.getChar(10), entry.get(9) & 0xFF, entry.get(8) & 0xFF) * unit;
  }

  /** DOS leaves the last head and sector zero, and means all of the cylinder. */
  private long end(ByteBuffer entry, TrackShape shape) {
    return unit
        * (entry.getChar(12) == 0
            ? shape.sector(entry.getChar(14) + 1L, 0, 0)
            : shape.sector(entry.getChar(14), entry.get(13) & 0xFF, entry.get(12) & 0xFF) + 1);
  }

  private void list(TableScan scan, TrackShape shape) {
    int size = disk.sectorSize();
    scan.countsIn(unit == size ? shape : null);
    scan.reserve(0, (2L * unit + size - 1) / size);
    for (ByteBuffer entry : entries) {
      long start = start(entry, shape) / size;
      // The top bit of the second byte shows a partition to DOS, and that of the first lets it
      // boot.
      String id =
          "PC98-" + HexFormat.of().withUpperCase().toHexDigits((byte) (entry.get(1) & 0x7F));
      String name = CodePages.forName("932").decode(entry.slice(16, 16)).toString().trim();
      scan.add(0, start, end(entry, shape) / size - start, id, entry.get(0) < 0, name);
    }
  }
}
