package dev.mintfs.fat;

import dev.mintfs.fat.directory.Naming;
import dev.mintfs.fat.layout.BootSector;
import dev.mintfs.fat.layout.Dialect;
import dev.mintfs.fat.layout.FatWidth;
import dev.mintfs.fat.layout.Layout;
import dev.mintfs.fat.layout.VolumeIo;
import dev.mintfs.fat.space.TableCursor;
import dev.mintfs.xfs.Space;
import dev.mintfs.xfs.Volume.SpaceVisitor;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Describes a volume for people. */
final class Description {
  private Description() {}

  static Map<String, Object> describe(VolumeIo io, Naming naming, boolean dirty)
      throws IOException {
    Layout layout = io.layout;
    BootSector boot = io.readBoot(0);
    Map<String, Object> facts = new LinkedHashMap<>();
    facts.put("variant", layout.dialect.title);
    facts.put("sectorSize", layout.sectorSize);
    facts.put("sectors", layout.size / layout.sectorSize);
    facts.put("clusterSize", layout.clusterSize);
    facts.put("clusters", layout.clusters);
    facts.put("reservedSectors", layout.tableStart / layout.sectorSize);
    facts.put("fats", layout.tables);
    facts.put("fatSectors", layout.tableSize / layout.sectorSize);
    if (layout.rootCluster == 0) {
      facts.put("rootEntries", layout.rootEntries);
    } else {
      facts.put("rootCluster", layout.rootCluster);
    }
    if (boot.sectorSize() == layout.sectorSize) {
      if (!boot.isStandIn() || boot.heads() > 0) {
        facts.put("sectorsPerTrack", boot.sectorsPerTrack());
        facts.put("heads", boot.heads());
      }
      facts.put("media", "0x" + hex(boot.media(), 2));
      if (boot.isExtended()) {
        facts.put("serial", hex(boot.serial() >>> 16, 4) + "-" + hex(boot.serial(), 4));
      } else if (layout.dialect == Dialect.TOS && !boot.isStandIn()) {
        facts.put("serial", hex(boot.serial(), 6));
      }
    }
    if (layout.dialect == Dialect.TOS) {
      facts.put("bootable", new BootSector(io.read(0, BootSector.SIZE)).isExecutable());
    }
    if (io.tracks.hasGaps()) {
      facts.put("bytesBetweenTracks", io.tracks.stride() - io.tracks.track());
    }
    facts.put("codepage", naming.shortNames.charset().name());
    facts.put("longNames", naming.longNames);
    facts.put("clean", !dirty);
    if (!io.reaches(layout.size)) {
      facts.put("missingBytes", layout.size - io.size);
    }
    return facts;
  }

  static List<String> cautions(Layout layout, String id) {
    List<String> cautions = new ArrayList<>();
    if (layout.dialect == Dialect.TOS
        && layout.width == FatWidth.FAT16
        && layout.clusters <= Layout.MAX_FAT12_CLUSTERS) {
      cautions.add(
          "this volume is FAT16, as TOS expects, but EmuTOS, Linux and mtools take one so small for"
              + " FAT12 and would damage it; the smallest safe size is "
              + (layout.clusterSize > 1024
                  ? (4160 * (layout.clusterSize >> 10)) + "K with these clusters"
                  : "4160K"));
    }
    FatWidth named = FatWidth.namedBy(id);
    if (named != null && named != layout.width && id.startsWith("0x")) {
      cautions.add(
          "the partition's type "
              + id
              + " means "
              + named
              + ", so DOS may refuse or misread this "
              + layout.width
              + " volume; give the partition the type "
              + layout.width.name().toLowerCase(Locale.ROOT));
    }
    return cautions;
  }

  /** Shows the use of the clusters that the drive has. */
  static void mapSpace(VolumeIo io, SpaceVisitor visitor) throws IOException {
    Layout layout = io.layout;
    visitor.visit(Space.Use.SYSTEM, Math.min(layout.dataStart, io.di.sizeInBytes()));
    TableCursor table = TableCursor.forScanning(io);
    int end = io.endOfPresentClusters();
    for (int start = Layout.FIRST_CLUSTER; start < end; ) {
      Space.Use use = use(layout, table.get(start));
      int next = table.skipFree(start, end);
      while (next < end && use(layout, table.get(next)) == use) {
        next++;
      }
      visitor.visit(use, (long) (next - start) * layout.clusterSize);
      start = next;
    }
  }

  private static Space.Use use(Layout layout, int entry) {
    if (entry == FatWidth.FREE) {
      return Space.Use.FREE;
    }
    return layout.isBad(entry) ? Space.Use.BAD : Space.Use.USED;
  }

  private static String hex(int value, int digits) {
    String all =
        Long.toHexString(1L << 32 | Integer.toUnsignedLong(value)).toUpperCase(Locale.ROOT);
    return all.substring(all.length() - digits);
  }
}
