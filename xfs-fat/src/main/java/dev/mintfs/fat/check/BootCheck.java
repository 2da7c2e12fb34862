package dev.mintfs.fat.check;

import dev.mintfs.fat.layout.BootSector;
import dev.mintfs.fat.layout.Dialect;
import dev.mintfs.fat.layout.DirEntry;
import dev.mintfs.fat.layout.Floppies;
import dev.mintfs.fat.layout.Geometry;
import dev.mintfs.fat.layout.Layout;
import dev.mintfs.fat.layout.VolumeIo;
import dev.mintfs.fat.layout.WriteOrder;
import dev.mintfs.fat.recognition.Verdict;
import java.io.IOException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Reports what was found about the boot sector, and checks FAT32's backup of it. */
final class BootCheck {
  private static final String PLACE = "boot sector";

  private final VolumeIo io;
  private final FaultLog faults;
  private boolean mended;

  BootCheck(VolumeIo io, FaultLog faults) {
    this.io = io;
    this.faults = faults;
  }

  /** Returns the volume to go on with, or null if its layout is too uncertain. */
  @Nullable VolumeIo run(Verdict verdict) throws IOException {
    switch (verdict.standing()) {
      case NO_FAT -> faults.leave(FaultKind.NO_FAT, "volume", verdict.remark());
      case DOUBTFUL, CONTRADICTED -> faults.leave(FaultKind.GEOMETRY, PLACE, verdict.remark());
      case CORRECTED -> {
        if (faults.mend(FaultKind.BOOT_SECTOR, PLACE, verdict.remark(), "corrected it")) {
          io.writeBoot(0, io.readBoot(0).correctedBy(verdict.boot()), WriteOrder.DATA);
        }
        checkBackup(faults.isRepairing() ? checkFields(io.readBoot(0)) : verdict.boot());
        return io;
      }
      case SOUND -> {
        if (verdict.boot().isStandIn()) {
          return checkBlank(verdict.boot());
        }
        checkBackup(checkFields(verdict.boot()));
        return io;
      }
    }
    return null;
  }

  /** Only DOS 1's floppies do without parameters on a PC. A program's loader is left alone. */
  private VolumeIo checkBlank(BootSector standIn) throws IOException {
    byte[] sector = io.read(0, BootSector.SIZE);
    if (io.layout.dialect != Dialect.PC
        || !Arrays.equals(sector, 0, sector.length - 1, sector, 1, sector.length)
        || !mend("is blank", "wrote one")) {
      return io;
    }
    BootSector boot = standIn.forStoring();
    io.writeBoot(0, boot, WriteOrder.DATA);
    return new VolumeIo(io.bio, io.di, new Layout(boot, Dialect.PC, io.layout.width), io.tracks);
  }

  /**
   * Finds what we can do without, but other systems refuse a PC's volume for. Returns the boot
   * sector as it is afterwards.
   */
  private BootSector checkFields(BootSector stored) throws IOException {
    Layout layout = io.layout;
    if (layout.dialect != Dialect.PC || stored.isForM68k() || !io.reaches(layout.dataStart)) {
      return stored;
    }
    BootSector boot = stored.forStoring();
    if (!boot.hasSignature() && mend("lacks the signature 55 AA", "added it")) {
      boot.setSignature();
    }
    // In an older boot sector, we do not know where the code starts.
    if (!boot.hasJump() && boot.isExtended() && mend("does not start with a jump", "wrote one")) {
      boot.setJump();
    }
    if (boot.reservedSectors() == 0 && mend("gives 0 reserved sectors", "made it 1")) {
      boot = boot.with(BootSector.Field.RESERVED_SECTORS, 1);
    }
    long rootEnd = layout.rootStart + (long) layout.rootEntries * DirEntry.SIZE;
    int rest = (int) (layout.dataStart - rootEnd);
    int entries = layout.rootEntries + rest / DirEntry.SIZE;
    // Anything but zeros there may be a file, behind a root that is really shorter.
    if (rest > 0
        && entries <= 0xFFFF
        && Arrays.equals(io.read(rootEnd, rest), new byte[rest])
        && mend("gives a root that ends within a sector", "made it " + entries + " entries")) {
      boot = boot.with(BootSector.Field.ROOT_ENTRIES, entries);
    }
    int media = rightMedia(io);
    if (media != boot.media()
        && mend(
            "has the media byte %02X".formatted(boot.media()), "made it %02X".formatted(media))) {
      boot.setMedia(media);
    }
    if (mended) {
      io.writeBoot(0, boot, WriteOrder.DATA);
    }
    return boot;
  }

  /** The FAT's byte counts if it is the only valid one, or the one that stands for this format. */
  static int rightMedia(VolumeIo io) throws IOException {
    BootSector boot = io.readBoot(0);
    int inTable = io.read(io.layout.tableStart(io.table), 1)[0] & 0xFF;
    if (!BootSector.isMedia(boot.media())) {
      return BootSector.isMedia(inTable) ? inTable : boot.heads() > 2 ? 0xF8 : 0xF0;
    }
    Geometry standard = inTable == boot.media() ? null : Floppies.pc(io.layout.size, boot.heads());
    return standard != null && standard.media == inTable && io.di.id().isEmpty()
        ? inTable
        : boot.media();
  }

  private boolean mend(String problem, String repair) {
    mended = faults.mend(FaultKind.BOOT_FIELD, PLACE, problem, repair);
    return mended;
  }

  private void checkBackup(BootSector boot) throws IOException {
    int sector = boot.backupSector();
    if (sector == 0 || faults.isBeforeWriting() || io.readBoot(sector).hasParametersOf(boot)) {
      return;
    }
    String problem = "its backup in sector " + sector + " differs from it";
    if (faults.mend(FaultKind.BACKUP_BOOT_SECTOR, PLACE, problem, "wrote the backup anew")) {
      BootSector copy = io.readBoot(0);
      if (copy.isDirty()) {
        copy.setDirty(false);
      }
      io.writeBoot(sector, copy, WriteOrder.DATA);
    }
  }
}
