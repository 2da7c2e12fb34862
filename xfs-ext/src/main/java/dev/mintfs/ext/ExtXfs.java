package dev.mintfs.ext;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.ext.check.Checker;
import dev.mintfs.ext.format.FormatPlan;
import dev.mintfs.ext.format.Formatter;
import dev.mintfs.ext.layout.Superblock;
import dev.mintfs.ext.recognition.Opening;
import dev.mintfs.ext.recognition.Recognizer;
import dev.mintfs.xfs.Check;
import dev.mintfs.xfs.Evidence;
import dev.mintfs.xfs.Options;
import dev.mintfs.xfs.PlannedFile;
import dev.mintfs.xfs.Volume;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/** The driver for ext2, ext3 and ext4. It reads, writes, formats, checks and repairs them. */
public final class ExtXfs implements Xfs {
  /** Makes the driver, which keeps no state. */
  public ExtXfs() {}

  @Override
  public String name() {
    return "ext";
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
        "codepage", "character set of names; UTF-8 on ext by default",
        "label", "format: the label, of up to 16 bytes",
        "blockSize", "format: bytes in an ext block, from 1K to 64K; Linux on a PC takes up to 4K",
        "inodes", "format: how many files an ext volume can hold",
        "inodeSize", "format: bytes in an ext inode, from 128 to 1K; 256 by default",
        "reserved",
            "format: the percentage of an ext volume that Linux keeps for root; 5 by default",
        "uuid", "format: the UUID of an ext volume",
        "features",
            "format: ext features to add, or with ^ to leave out, as in inline_data,^64bit");
  }

  /** A drive without the magic number has no other class of the driver loaded. */
  @Override
  public Evidence probe(Bio bio, Di di) throws IOException {
    int at = Superblock.OFFSET + Superblock.MAGIC_AT;
    int size = Math.max(Superblock.SIZE, di.logicalSectorSize());
    if (di.sizeInBytes() < Superblock.OFFSET + Superblock.SIZE) {
      return Evidence.NONE;
    }
    long sector = (long) (at - at % size) / di.logicalSectorSize();
    char magic = bio.read(di, sector, size).data().getChar(at % size);
    return magic == Superblock.MAGIC || Character.reverseBytes(magic) == Superblock.MAGIC
        ? Recognizer.evidence(bio, di)
        : Evidence.NONE;
  }

  @Override
  public Volume mount(Bio bio, Di di, Options options) throws IOException {
    return new ExtVolume(new Opening(bio, di, options), options);
  }

  @Override
  public List<String> formatTypes() {
    return List.of("ext2", "ext3", "ext4");
  }

  @Override
  public long sizeFor(String type, Options options, List<PlannedFile> contents) throws IOException {
    return new FormatPlan(type, options, contents).size();
  }

  @Override
  public void format(Bio bio, Di di, String type, Options options, List<PlannedFile> contents)
      throws IOException {
    new Formatter(bio, di, new FormatPlan(type, options, contents).fit(di), options).format();
  }

  @Override
  public void check(Bio bio, Di di, Options options, Check check) throws IOException {
    Checker.run(bio, di, options, check);
  }
}
