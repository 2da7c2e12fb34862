package dev.mintfs.fat;

import dev.mintfs.xfs.Check;
import dev.mintfs.xfs.Options;
import java.io.IOException;
import java.util.Arrays;

/**
 * Checks and repairs a volume: what it says about itself here, and its contents through the rest.
 */
final class Checker {
  /** Each further walk is for entries that the last one brought to light. */
  private static final int MAX_WALKS = 32;

  private static final int LARGEST_FLOPPY = 2880 << 10;

  private final Drive drive;
  private final Layout layout;
  private final Options options;
  private final Findings findings;

  private Checker(Drive drive, Options options, Findings findings) {
    this.drive = drive;
    this.options = options;
    this.findings = findings;
    layout = drive.layout;
  }

  static void check(Drive drive, Verdict verdict, Options options, Check check) throws IOException {
    Layout layout = drive.layout;

    Findings findings = new Findings(check);
    if (!new BootCheck(drive, findings).run(verdict)) {
      return;
    }
    drive.requirePresent(0, layout.rootStart + 1);
    if (drive.endOfPresentClusters() < layout.endCluster() && !isPartialDump(drive)) {
      String problem =
          "has " + layout.size + " bytes, but its drive only " + drive.di.sizeInBytes();
      findings.leave(FaultKind.TRUNCATED_VOLUME, "volume", problem);
    }
    if (findings.hurried) {
      new Checker(drive, options, findings).runBeforeWriting();
    } else {
      new Checker(TableCopies.check(drive, options, findings), options, findings).run();
    }
  }

  /** If all is well by the first table, the rest of the others does not matter. */
  private void runBeforeWriting() throws IOException {
    checkDirtyFlags();
    if (!TableCopies.differ(drive, true)) {
      checkContents(drive, options, findings);
      if (findings.isEmpty() || !TableCopies.differ(drive, false)) {
        return;
      }
    }
    checkContents(TableCopies.check(drive, options, findings), options, findings);
  }

  /** Atari floppies are often stored without their last tracks. Files there are reported anyway. */
  private static boolean isPartialDump(Drive drive) throws IOException {
    Layout layout = drive.layout;
    long track = (long) drive.readBoot(0).sectorsPerTrack() * layout.sectorSize;
    return layout.tos
        && drive.di.id().isEmpty()
        && layout.size <= LARGEST_FLOPPY
        && drive.reaches(layout.dataStart)
        && track > 0
        && drive.di.sizeInBytes() % track == 0;
  }

  /** Checks the table against the tree, and returns the last walk's inspection. */
  static Inspection checkContents(Drive drive, Options options, Findings findings)
      throws IOException {
    checkTableHeader(drive, findings);
    for (int walks = 1; ; walks++) {
      Inspection inspection = new Inspection(drive, options, findings);
      TreeCheck tree = new TreeCheck(inspection);
      boolean again = tree.run() || (tree.isComplete() && new LostChains(inspection, tree).run());
      if (again && walks == MAX_WALKS) {
        findings.leave(FaultKind.ENTRIES_AFTER_END, "volume", "has more to find; repair it again");
      }
      if (!again || walks == MAX_WALKS) {
        return inspection;
      }
    }
  }

  private void run() throws IOException {
    InfoSector info = InfoSector.read(drive);
    boolean recount = info != null && checkInfo(info);
    checkLabel(checkContents(drive, options, findings));
    if (info != null && findings.repairing && (recount || info.free() != InfoSector.UNKNOWN)) {
      int free = countFree();
      if (recount || free != info.free()) {
        info.write(free, info.isValid() ? info.nextFree() : InfoSector.UNKNOWN);
      }
    }
    checkDirtyFlags();
  }

  /** TOS ignores the first two entries, and its formatters put anything there. */
  private static void checkTableHeader(Drive drive, Findings findings) throws IOException {
    FatWidth width = drive.layout.width;
    TableCursor table = new TableCursor(drive);
    boolean firstValid = (table.get(0) | 0x0F) == width.end;
    boolean secondValid = width == FatWidth.FAT12 || VolumeState.hasFlags(width, table.get(1));
    if (drive.layout.tos || (firstValid && secondValid)) {
      return;
    }
    String problem = "entry " + (firstValid ? 1 : 0) + " is not valid";
    if (findings.mend(FaultKind.FAT_HEADER, "FAT", problem, "wrote the usual value")) {
      int media = drive.readBoot(0).media();
      table.put(0, width.header(media >= 0xF0 ? media : 0xF8), WriteOrder.CHAIN);
      table.put(1, secondValid ? table.get(1) : width.end, WriteOrder.CHAIN);
    }
  }

  /** Returns whether the sector is to be written anew. */
  private boolean checkInfo(InfoSector info) throws IOException {
    if (!info.isValid()) {
      return findings.mend(FaultKind.INFO_SECTOR, "FSInfo", "has no valid signature", "wrote it");
    }
    int free = info.free() == InfoSector.UNKNOWN ? InfoSector.UNKNOWN : countFree();
    String problem =
        "says " + Integer.toUnsignedString(info.free()) + " clusters are free, not " + free;
    return free != info.free()
        && findings.mend(FaultKind.FREE_COUNT, "FSInfo", problem, "corrected it");
  }

  private int countFree() throws IOException {
    return TableCursor.forScanning(drive).countFree(Layout.FIRST_CLUSTER, layout.endCluster());
  }

  private void checkLabel(Inspection inspection) throws IOException {
    inspection.directories.forget();
    BootSector boot = drive.readBoot(0);
    // TOS keeps the label in the root alone, and never updates the boot sector's.
    if (!boot.isExtended() || layout.tos) {
      return;
    }
    Label label = new Label(drive, inspection.directories, inspection.naming.shortNames);
    DirEntry inRoot = inspection.directories.root().label();
    String inBoot = label.inBootSector();
    byte[] mended = inRoot == null ? Label.none() : Label.mended(inRoot.name());
    if (inRoot != null && !Arrays.equals(inRoot.name(), mended)) {
      String problem = "has characters that a label cannot have";
      if (findings.mend(
          FaultKind.LABEL, "label", problem, "made it '" + label.decode(mended) + "'")) {
        label.set(mended, inRoot.copy());
      }
    } else if (inRoot != null && !Arrays.equals(inRoot.name(), boot.label())) {
      String problem =
          "is '"
              + label.decode(inRoot.name())
              + "' in the root directory, but "
              + (inBoot.isEmpty() ? "missing" : "'" + inBoot + "'")
              + " in the boot sector";
      if (findings.mend(FaultKind.LABEL, "label", problem, "copied the root's")) {
        label.setInBootSector(inRoot.name());
      }
    } else if (inRoot == null && !inBoot.isEmpty()) {
      String problem = "is '" + inBoot + "' in the boot sector, but missing in the root directory";
      if (findings.mend(FaultKind.LABEL, "label", problem, "removed it")) {
        label.setInBootSector(Label.none());
      }
    }
  }

  private void checkDirtyFlags() throws IOException {
    BootSector boot = drive.readBoot(0);
    TableCursor table = new TableCursor(drive);
    boolean inTable = VolumeState.isDirty(layout.width, table.get(1));
    if ((inTable || boot.isDirty())
        && findings.mend(FaultKind.DIRTY, "volume", "was not closed properly", "marked it clean")) {
      drive.sync();
      if (inTable) {
        table.put(1, table.get(1) | layout.width.cleanBit, WriteOrder.DATA);
      }
      if (boot.isDirty()) {
        boot.setDirty(false);
        drive.writeBoot(0, boot, WriteOrder.DATA);
      }
    }
  }
}
