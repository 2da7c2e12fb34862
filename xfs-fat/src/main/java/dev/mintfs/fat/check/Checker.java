package dev.mintfs.fat.check;

import dev.mintfs.fat.directory.Label;
import dev.mintfs.fat.layout.BootSector;
import dev.mintfs.fat.layout.Dialect;
import dev.mintfs.fat.layout.DirEntry;
import dev.mintfs.fat.layout.FatWidth;
import dev.mintfs.fat.layout.InfoSector;
import dev.mintfs.fat.layout.Layout;
import dev.mintfs.fat.layout.VolumeIo;
import dev.mintfs.fat.layout.WriteOrder;
import dev.mintfs.fat.recognition.Verdict;
import dev.mintfs.fat.space.TableCopies;
import dev.mintfs.fat.space.TableCursor;
import dev.mintfs.fat.space.VolumeState;
import dev.mintfs.xfs.Check;
import dev.mintfs.xfs.Options;
import java.io.IOException;
import java.util.Arrays;

/**
 * Checks and repairs a volume: what it says about itself here, and its contents through the rest.
 */
public final class Checker {
  /** Each further walk is for entries that the last one brought to light. */
  private static final int MAX_WALKS = 32;

  private static final int LARGEST_FLOPPY = 2880 << 10;

  private final VolumeIo io;
  private final Layout layout;
  private final Options options;
  private final FaultLog faults;

  private Checker(VolumeIo io, Options options, FaultLog faults) {
    this.io = io;
    this.options = options;
    this.faults = faults;
    layout = io.layout;
  }

  public static void check(VolumeIo found, Verdict verdict, Options options, Check check)
      throws IOException {
    FaultLog faults = new FaultLog(check);
    VolumeIo io = new BootCheck(found, faults).run(verdict);
    if (io == null) {
      return;
    }
    Layout layout = io.layout;
    io.requirePresent(0, layout.rootStart + 1);
    if (io.endOfPresentClusters() < layout.endCluster() && !isPartialDump(io)) {
      String problem = "has " + layout.size + " bytes, but its drive only " + io.size;
      faults.leave(FaultKind.TRUNCATED_VOLUME, "volume", problem);
    }
    if (faults.isBeforeWriting()) {
      new Checker(io, options, faults).runBeforeWriting();
    } else {
      new Checker(TableCheck.check(io, options, faults), options, faults).run();
    }
  }

  /** If all is well by the first table, the rest of the others does not matter. */
  private void runBeforeWriting() throws IOException {
    checkDirtyFlags();
    if (TableCopies.differ(io, true)) {
      faults.suspectDamage();
    } else {
      checkContents(io, options, faults);
      if (faults.isEmpty() || !TableCopies.differ(io, false)) {
        return;
      }
    }
    checkContents(TableCheck.check(io, options, faults), options, faults);
  }

  /** Atari floppies are often stored without their last tracks. Files there are reported anyway. */
  private static boolean isPartialDump(VolumeIo io) throws IOException {
    Layout layout = io.layout;
    long track = (long) io.readBoot(0).sectorsPerTrack() * layout.sectorSize;
    return layout.dialect == Dialect.TOS
        && io.di.id().isEmpty()
        && layout.size <= LARGEST_FLOPPY
        && io.reaches(layout.dataStart)
        && track > 0
        && io.size % track == 0;
  }

  /** Checks the table against the tree, and returns the last walk's inspection. */
  static CheckContext checkContents(VolumeIo io, Options options, FaultLog faults)
      throws IOException {
    checkTableHeader(io, faults);
    for (int walks = 1; ; walks++) {
      CheckContext context = new CheckContext(io, options, faults);
      TreeCheck tree = new TreeCheck(context);
      boolean again = tree.run() || (tree.isComplete() && new LostChains(context, tree).run());
      if (again && walks == MAX_WALKS) {
        faults.leave(FaultKind.ENTRIES_AFTER_END, "volume", "has more to find; repair it again");
      }
      if (!again || walks == MAX_WALKS) {
        return context;
      }
    }
  }

  private void run() throws IOException {
    InfoSector info = InfoSector.read(io);
    boolean recount = info != null && checkInfo(info);
    checkLabel(checkContents(io, options, faults));
    if (info != null && faults.isRepairing() && (recount || info.free() != InfoSector.UNKNOWN)) {
      int free = countFree();
      if (recount || free != info.free()) {
        info.write(free, info.isValid() ? info.nextFree() : InfoSector.UNKNOWN);
      }
    }
    checkDirtyFlags();
  }

  /** Other systems ignore the first two entries, and their formatters put anything there. */
  private static void checkTableHeader(VolumeIo io, FaultLog faults) throws IOException {
    FatWidth width = io.layout.width;
    TableCursor table = new TableCursor(io);
    int media = io.readBoot(0).media();
    int first = table.get(0);
    boolean firstValid = (first | 0x0F) == width.end;
    boolean secondValid = width == FatWidth.FAT12 || VolumeState.hasFlags(width, table.get(1));
    boolean differs =
        BootSector.isMedia(media)
            && first != width.header(media)
            && BootCheck.rightMedia(io) == media
            && io.layout.standIn == null;
    if (!io.layout.dialect.followsSpecification() || (firstValid && secondValid && !differs)) {
      return;
    }
    String problem =
        firstValid && differs
            ? "has the media byte %02X, but the boot sector %02X".formatted(first & 0xFF, media)
            : "entry " + (firstValid ? 1 : 0) + " is not valid";
    if (faults.mend(FaultKind.FAT_HEADER, "FAT", problem, "wrote the usual value")) {
      table.put(0, width.header(media >= 0xF0 ? media : 0xF8), WriteOrder.CHAIN);
      table.put(1, secondValid ? table.get(1) : width.end, WriteOrder.CHAIN);
    }
  }

  /** Returns whether the sector is to be written anew. */
  private boolean checkInfo(InfoSector info) throws IOException {
    if (!info.isValid()) {
      return faults.mend(FaultKind.INFO_SECTOR, "FSInfo", "has no valid signature", "wrote it");
    }
    int free = info.free() == InfoSector.UNKNOWN ? InfoSector.UNKNOWN : countFree();
    String problem =
        "says " + Integer.toUnsignedString(info.free()) + " clusters are free, not " + free;
    return free != info.free()
        && faults.mend(FaultKind.FREE_COUNT, "FSInfo", problem, "corrected it");
  }

  private int countFree() throws IOException {
    return TableCursor.forScanning(io).countFree(Layout.FIRST_CLUSTER, layout.endCluster());
  }

  private void checkLabel(CheckContext context) throws IOException {
    context.directories.forget();
    BootSector boot = io.readBoot(0);
    // TOS keeps the label in the root alone, and never updates the boot sector's.
    if (!boot.isExtended() || !layout.dialect.followsSpecification()) {
      return;
    }
    Label label = new Label(io, context.directories, context.naming.shortNames);
    DirEntry inRoot = context.directories.root().label();
    String inBoot = label.inBootSector();
    byte[] mended = inRoot == null ? Label.none() : Label.mended(inRoot.name());
    if (inRoot != null && !Arrays.equals(inRoot.name(), mended)) {
      String problem = "has characters that a label cannot have";
      if (faults.mend(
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
      if (faults.mend(FaultKind.LABEL, "label", problem, "copied the root's")) {
        label.setInBootSector(inRoot.name());
      }
    } else if (inRoot == null && !inBoot.isEmpty()) {
      String problem = "is '" + inBoot + "' in the boot sector, but missing in the root directory";
      if (faults.mend(FaultKind.LABEL, "label", problem, "removed it")) {
        label.setInBootSector(Label.none());
      }
    }
  }

  private void checkDirtyFlags() throws IOException {
    boolean inBoot = io.readBoot(0).isDirty();
    boolean inTable = VolumeState.isDirty(layout.width, new TableCursor(io).get(1));
    if ((inTable || inBoot)
        && faults.mend(FaultKind.DIRTY, "volume", "was not closed properly", "marked it clean")) {
      io.barrier();
      VolumeState.clear(io, inTable, inBoot);
    }
  }
}
