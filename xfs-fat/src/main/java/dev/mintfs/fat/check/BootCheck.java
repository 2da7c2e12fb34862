package dev.mintfs.fat.check;

import dev.mintfs.fat.layout.BootSector;
import dev.mintfs.fat.layout.VolumeIo;
import dev.mintfs.fat.layout.WriteOrder;
import dev.mintfs.fat.recognition.Verdict;
import java.io.IOException;

/** Reports what was found about the boot sector, and checks FAT32's backup of it. */
final class BootCheck {
  private static final String PLACE = "boot sector";

  private final VolumeIo io;
  private final FaultLog faults;

  BootCheck(VolumeIo io, FaultLog faults) {
    this.io = io;
    this.faults = faults;
  }

  /** Returns whether the layout is certain enough for the check to go on. */
  boolean run(Verdict verdict) throws IOException {
    switch (verdict.standing()) {
      case NO_FAT -> faults.leave(FaultKind.NO_FAT, "volume", verdict.remark());
      case DOUBTFUL -> faults.leave(FaultKind.GEOMETRY, PLACE, verdict.remark());
      case CORRECTED -> {
        if (faults.mend(FaultKind.BOOT_SECTOR, PLACE, verdict.remark(), "corrected it")) {
          io.writeBoot(0, io.readBoot(0).correctedBy(verdict.boot()), WriteOrder.DATA);
        }
        checkBackup(verdict.boot());
        return true;
      }
      case SOUND -> {
        checkBackup(verdict.boot());
        return true;
      }
    }
    return false;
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
