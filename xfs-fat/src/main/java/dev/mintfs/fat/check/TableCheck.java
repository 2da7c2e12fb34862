package dev.mintfs.fat.check;

import dev.mintfs.fat.layout.Dialect;
import dev.mintfs.fat.layout.VolumeIo;
import dev.mintfs.fat.space.TableCopies;
import dev.mintfs.xfs.Options;
import java.io.IOException;

/** Decides between copies of the allocation table that differ: the one that suits the tree wins. */
public final class TableCheck {
  private TableCheck() {}

  /** Returns the volume as its best table has it. */
  static VolumeIo check(VolumeIo io, Options options, FaultLog faults) throws IOException {
    if (!TableCopies.differ(io, false)) {
      return io;
    }

    VolumeIo best = io;
    FaultLog first = weigh(io, options);
    FaultLog least = first;
    for (int copy = 1; copy < io.layout.tables; copy++) {
      FaultLog other = weigh(io.withTable(copy), options);
      boolean equal = !other.savesMoreThan(least) && !least.savesMoreThan(other);
      // A table that has lost a sector has fewer faults than one whose files have lost their names.
      long lead = equal ? TableCopies.leadInSense(io, copy, best.table) : 0;
      if (lead == 0 ? other.isBetterThan(least) : lead > 0) {
        best = io.withTable(copy);
        least = other;
      }
    }
    // A PC goes by the first table whatever we do. TOS reads the second, and so do we then.
    boolean grave = least.savesMoreThan(first) && io.layout.dialect != Dialect.TOS;
    String source = "FAT " + (best.table + 1);
    for (int copy = 0; copy < io.layout.tables; copy++) {
      if (copy != best.table && TableCopies.compare(best, copy, false, faults.isRepairing())) {
        String place = "FAT " + (copy + 1);
        faults.mend(
            FaultKind.FAT_COPIES, grave, place, "differs from " + source, "copied " + source);
      }
    }
    return best;
  }

  /** Returns the volume with the first table, unless more of the files are whole by another. */
  public static VolumeIo forMounting(VolumeIo io, Options options) throws IOException {

    VolumeIo best = io;
    FaultLog least = weigh(io, options);
    for (int copy = 1; copy < io.layout.tables && !least.isEmpty(); copy++) {
      FaultLog other = weigh(io.withTable(copy), options);
      if (other.savesMoreThan(least)) {
        best = io.withTable(copy);
        least = other;
      }
    }
    return best;
  }

  private static FaultLog weigh(VolumeIo io, Options options) throws IOException {
    FaultLog faults = new FaultLog();
    Checker.checkContents(io, options, faults);
    return faults;
  }
}
