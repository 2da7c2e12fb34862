package dev.mintfs.minix;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.xfs.Check;
import dev.mintfs.xfs.Evidence;
import dev.mintfs.xfs.Options;
import dev.mintfs.xfs.PlannedFile;
import dev.mintfs.xfs.Volume;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/**
 * The driver for Minix V1, V2 and V3 in both byte orders, and for FreeMiNT's MinixFS. It reads,
 * writes, checks and repairs them, and formats the types {@code minix1}, {@code minix2}, {@code
 * minix3} and {@code mint}.
 */
public final class MinixXfs implements Xfs {
  /** Makes the driver, which keeps no state. */
  public MinixXfs() {}

  @Override
  public String name() {
    return "minix";
  }

  @Override
  public int bioVersion() {
    return 3;
  }

  @Override
  public int bioRevision() {
    return 1;
  }

  @Override
  public Map<String, String> options() {
    return Map.of(
        "codepage", "character set of names; UTF-8 on Minix by default",
        "blockSize", "format: bytes in a block of minix3, from 1K to 32K",
        "zoneSize", "format: bytes in a Minix zone, from 1 to 16 blocks; Linux takes only 1",
        "inodes", "format: how many files a Minix volume can hold",
        "nameLength", "format: 14 or 30 for minix1 and minix2; also 62, 126 or 254 for mint",
        "byteOrder", "format: little or big, for minix1, minix2 and minix3",
        "bitmapWord", "bits in a word of a big-endian Minix bitmap: 8, 16, 32 or 64");
  }

  @Override
  public Evidence probe(Bio bio, Di di) throws IOException {
    Superblock superblock = Superblock.find(bio, di);
    if (superblock == null) {
      return Evidence.NONE;
    }
    if (superblock.flaw() != null
        || (superblock.firstZone() + 1) * superblock.zoneSize() > di.sizeInBytes()) {
      return Evidence.WEAK;
    }
    if (superblock.blockSize() < di.logicalSectorSize()) {
      return Evidence.PLAUSIBLE;
    }
    Disk disk = new Disk(bio, di, superblock);
    Inode root = new InodeTable(disk).read(Inode.ROOT);
    long zone = root.zones[0];
    if (!root.isDirectory() || !disk.isDataZone(zone) || zone >= disk.presentZones) {
      return Evidence.PLAUSIBLE;
    }
    Entry first = new Entry(disk.version, EntrySize.SMALLEST);
    first.load(disk.read(disk.blockOf(zone)), 0, 0);
    return first.number == Inode.ROOT && first.isDots() ? Evidence.CERTAIN : Evidence.STRONG;
  }

  @Override
  public Volume mount(Bio bio, Di di, Options options) throws IOException {
    Layers layers = new Layers(bio, di, options);
    try {
      Inode root = layers.inodes.get(Inode.ROOT);
      if (!root.isDirectory()) {
        throw root.damaged("the root is no directory");
      }
    } catch (IOException e) {
      try (layers) {
        throw e;
      }
    }
    return new MinixVolume(layers, options);
  }

  @Override
  public List<String> formatTypes() {
    return Blueprint.TYPES;
  }

  @Override
  public long sizeFor(String type, Options options, List<PlannedFile> contents) throws IOException {
    return new Blueprint(type, options, contents).size();
  }

  @Override
  public void format(Bio bio, Di di, String type, Options options, List<PlannedFile> contents)
      throws IOException {
    Blueprint blueprint = new Blueprint(type, options, contents);
    new Formatter(bio, di, blueprint).format(Inode.seconds(options.now()));
  }

  @Override
  public void check(Bio bio, Di di, Options options, Check check) throws IOException {
    try (Layers layers = new Layers(bio, di, options)) {
      new Checker(layers, check, Inode.seconds(options.now())).run();
    }
  }
}
