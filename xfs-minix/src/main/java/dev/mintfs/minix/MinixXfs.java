package dev.mintfs.minix;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.minix.check.Checker;
import dev.mintfs.minix.directory.Structures;
import dev.mintfs.minix.format.FormatPlan;
import dev.mintfs.minix.format.Formatter;
import dev.mintfs.minix.layout.Inode;
import dev.mintfs.minix.layout.Superblock;
import dev.mintfs.minix.recognition.LayoutSearch;
import dev.mintfs.minix.recognition.Recognizer;
import dev.mintfs.minix.recognition.Testimony;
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
        "nameLength", "format: 14 (for MINIX 1 and 2) or 30; also 62, 126 or 254 for mint",
        "byteOrder", "format: little or big, for minix1, minix2 and minix3",
        "bitmapWord", "bits in a word of a big-endian Minix bitmap: 8, 16, 32 or 64");
  }

  @Override
  public Evidence probe(Bio bio, Di di) throws IOException {

    return Recognizer.evidence(bio, di);
  }

  @Override
  public Volume mount(Bio bio, Di di, Options options) throws IOException {
    Superblock superblock = Superblock.find(Superblock.read(bio, di));
    if (superblock == null || !Testimony.confirm(bio, di, superblock)) {
      superblock = new LayoutSearch(bio, di).forReading(dryRun(bio, di, options));
    }
    Structures volume = new Structures(bio, di, superblock, options);
    try {
      Inode root = volume.inodes.get(Inode.ROOT);
      if (!root.isDirectory()) {
        throw root.damaged("the root is no directory");
      }
    } catch (IOException e) {
      try (volume) {
        throw e;
      }
    }
    return new MinixVolume(volume, options);
  }

  @Override
  public List<String> formatTypes() {
    return FormatPlan.TYPES;
  }

  @Override
  public long sizeFor(String type, Options options, List<PlannedFile> contents) throws IOException {
    return new FormatPlan(type, options, contents).size();
  }

  @Override
  public void format(Bio bio, Di di, String type, Options options, List<PlannedFile> contents)
      throws IOException {
    FormatPlan plan = new FormatPlan(type, options, contents);
    new Formatter(bio, di, plan).format(Inode.seconds(options.now()));
  }

  @Override
  public void check(Bio bio, Di di, Options options, Check check) throws IOException {
    Superblock superblock = Superblock.find(Superblock.read(bio, di));
    boolean evident =
        check.isBeforeWriting()
            && superblock != null
            && superblock.zones() == superblock.mappedZones()
            && superblock.zones() * superblock.zoneSize() <= di.sizeInBytes()
            && Testimony.confirm(bio, di, superblock);
    if (!evident) {
      check.suspectDamage();
      superblock = new LayoutSearch(bio, di).check(dryRun(bio, di, options), check);
    }
    if (superblock != null) {
      Checker.run(bio, di, superblock, options, check);
    }
  }

  private static LayoutSearch.DryRun dryRun(Bio bio, Di di, Options options) {
    return (superblock, check) -> Checker.run(bio, di, superblock, options, check);
  }
}
