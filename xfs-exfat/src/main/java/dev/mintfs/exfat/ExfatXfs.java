package dev.mintfs.exfat;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.MintException;
import dev.mintfs.exfat.check.Checker;
import dev.mintfs.exfat.format.Formatter;
import dev.mintfs.exfat.layout.VolumeIo;
import dev.mintfs.exfat.recognition.BootRegions;
import dev.mintfs.exfat.recognition.RootTables;
import dev.mintfs.xfs.Check;
import dev.mintfs.xfs.Evidence;
import dev.mintfs.xfs.Options;
import dev.mintfs.xfs.PlannedFile;
import dev.mintfs.xfs.Volume;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;

/**
 * The driver for exFAT volumes. Its name is {@code exfat}, and {@link java.util.ServiceLoader}
 * finds it.
 */
public final class ExfatXfs implements Xfs {
  /** "EXFAT ", which every boot sector has at byte 3. */
  private static final long NAME = 0x4558464154202020L;

  /** Makes the driver. */
  public ExfatXfs() {}

  @Override
  public String name() {
    return "exfat";
  }

  @Override
  public int bioVersion() {
    return 3;
  }

  @Override
  public int bioRevision() {
    return 0;
  }

  @Override
  public Map<String, String> options() {
    return Map.of(
        "readAnyway", "true opens an exFAT volume that contradicts its damaged boot regions",
        "label", "format: the volume's name, up to 11 characters",
        "serial", "format: the serial number in hex, such as 1234-ABCD",
        "clusterSize", "format: bytes in a cluster",
        "sectorSize", "format: bytes in a logical sector");
  }

  /** Loads no other class, unless it sees the name in the boot sector or in its backup. */
  @Override
  public Evidence probe(Bio bio, Di di) throws IOException {
    int unit = di.physicalSectorSize();
    for (int size = 0;
        size <= 4096 && 12L * size < di.sizeInBytes();
        size = Math.max(unit, 2 * size)) {
      ByteBuffer sector = bio.read(di, 12L * size / unit, unit).data();
      if (sector.getLong(3) == NAME) {
        return new BootRegions(bio, di, false).evidence();
      } else if (size == 0 && sector.get(11) == 0 && Integer.bitCount(sector.get(12)) == 1) {
        break; // FAT states its sector size here, so any backup is that of an earlier volume.
      }
    }
    return Evidence.NONE;
  }

  @Override
  public Volume mount(Bio bio, Di di, Options options) throws IOException {
    BootRegions regions = new BootRegions(bio, di, false);
    VolumeIo io = regions.open();
    // The up-case table is found only by the right numbers, and has a checksum of its own.
    if (!regions.hasWitness()
        && !new RootTables(io).areStated()
        && !options.flag("readAnyway", false)) {
      throw MintException.damaged(
          "both exFAT boot regions are damaged, and the root is not where they have it; files could"
              + " come out with wrong bytes, which the option readAnyway=true accepts");
    }
    return new ExfatVolume(io, options);
  }

  @Override
  public List<String> formatTypes() {
    return List.of("exfat");
  }

  @Override
  public long sizeFor(String type, Options options, List<PlannedFile> contents) throws IOException {
    return new Formatter(options, 512).sizeFor(contents);
  }

  @Override
  public void format(Bio bio, Di di, String type, Options options, List<PlannedFile> contents)
      throws IOException {
    new Formatter(options, di.physicalSectorSize()).format(bio, di);
  }

  @Override
  public void check(Bio bio, Di di, Options options, Check check) throws IOException {
    new Checker(new BootRegions(bio, di, true), options, check).run();
  }
}
