package dev.mintfs.fat;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.fat.check.Checker;
import dev.mintfs.fat.check.TableCheck;
import dev.mintfs.fat.format.FormatPlan;
import dev.mintfs.fat.format.Formatter;
import dev.mintfs.fat.layout.Dialect;
import dev.mintfs.fat.layout.VolumeIo;
import dev.mintfs.fat.recognition.Recognizer;
import dev.mintfs.fat.recognition.Verdict;
import dev.mintfs.fat.space.TableCopies;
import dev.mintfs.xfs.Check;
import dev.mintfs.xfs.Evidence;
import dev.mintfs.xfs.Options;
import dev.mintfs.xfs.PlannedFile;
import dev.mintfs.xfs.Volume;
import dev.mintfs.xfs.Xfs;
import java.io.IOException;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The driver for FAT12, FAT16 and FAT32 volumes with long names, and for those of Atari TOS, MSX,
 * X68000 and PC-98. Its name is {@code fat}, and {@link java.util.ServiceLoader} finds it.
 */
public final class FatXfs implements Xfs {
  /** Makes the driver. */
  public FatXfs() {}

  @Override
  public String name() {
    return "fat";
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
    Map<String, String> help = new LinkedHashMap<>();
    help.put("codepage", "character set of 8.3 names and labels (default: by dialect)");
    help.put("longNames", "whether new names may be long (default: true on a PC or PC-98)");
    help.put("dialect", "pc, tos, msx, x68000 or pc98, in place of the one that is found");
    help.put("readAnyway", "true opens a FAT volume that contradicts its boot sector");
    help.put("label", "format: the volume's name, up to 11 characters");
    help.put("serial", "format: the serial number in hex, such as 1234-ABCD");
    help.put("clusterSize", "format: bytes in a cluster");
    help.put("sectorSize", "format: bytes in a logical sector");
    help.put("rootEntries", "format: slots in the root directory of FAT12 and FAT16");
    help.put("fats", "format: copies of the allocation table, 1 or 2");
    help.put("reservedSectors", "format: sectors before the first table");
    help.put("heads", "format: the heads, or sides, that the boot sector states");
    help.put("sectorsPerTrack", "format: the sectors in a track that it states");
    return Collections.unmodifiableMap(help);
  }

  @Override
  public Evidence probe(Bio bio, Di di) throws IOException {
    return new Recognizer(bio, di, null).evidence();
  }

  @Override
  public Volume mount(Bio bio, Di di, Options options) throws IOException {
    Verdict verdict = new Recognizer(bio, di, Dialect.chosenIn(options)).verdict(null);
    if (verdict.standing() == Verdict.Standing.NO_FAT) {
      throw new MintException(ErrorCode.EMEDIUMTYPE, verdict.remark());
    }
    if (verdict.standing() == Verdict.Standing.CONTRADICTED && !options.flag("readAnyway", false)) {
      throw new MintException(
          ErrorCode.EMEDIUMTYPE,
          "the FAT boot sector "
              + verdict.remark()
              + "; files could come out with wrong bytes, which the option readAnyway=true accepts");
    }
    VolumeIo io = new VolumeIo(bio, di, verdict.layout(), verdict.tracks());
    boolean disputed = io.reaches(io.layout.dataStart) && TableCopies.differ(io, true);
    return new FatVolume(disputed ? TableCheck.forMounting(io, options) : io, options);
  }

  @Override
  public List<String> formatTypes() {
    return FormatPlan.TYPES;
  }

  @Override
  public long sizeFor(String type, Options options, List<PlannedFile> contents) throws IOException {
    return new Formatter(type, options, contents).size();
  }

  @Override
  public void format(Bio bio, Di di, String type, Options options, List<PlannedFile> contents)
      throws IOException {
    new Formatter(type, options, contents).format(bio, di);
  }

  @Override
  public void check(Bio bio, Di di, Options options, Check check) throws IOException {
    Verdict verdict = new Recognizer(bio, di, Dialect.chosenIn(options)).verdict(check);
    Checker.check(
        new VolumeIo(bio, di, verdict.layout(), verdict.tracks()), verdict, options, check);
  }
}
