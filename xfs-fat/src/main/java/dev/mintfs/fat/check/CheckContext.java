package dev.mintfs.fat.check;

import dev.mintfs.fat.directory.Directories;
import dev.mintfs.fat.directory.Naming;
import dev.mintfs.fat.layout.Attributes;
import dev.mintfs.fat.layout.FatWidth;
import dev.mintfs.fat.layout.Layout;
import dev.mintfs.fat.layout.VolumeIo;
import dev.mintfs.fat.layout.WriteOrder;
import dev.mintfs.fat.space.Allocator;
import dev.mintfs.fat.space.TableCursor;
import dev.mintfs.xfs.Options;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** What the parts of one walk through a volume share. */
final class CheckContext {
  final VolumeIo io;
  final FaultLog faults;
  final Naming naming;
  final Attributes attributes;
  final Allocator allocator;
  final Directories directories;
  final Claims claims;

  /** The directories that a repair has reached, the root first. */
  final List<ReachedDirectory> folders = new ArrayList<>();

  CheckContext(VolumeIo io, Options options, FaultLog faults) throws IOException {
    this.io = io;
    this.faults = faults;
    naming = new Naming(options, io.layout.dialect);
    attributes = new Attributes(options, false);

    allocator = new Allocator(io, Layout.FIRST_CLUSTER);
    directories = new Directories(io, naming, allocator);
    claims = new Claims(io, faults.isRepairing());
  }

  /** Makes a cluster the last of its chain. It may have been marked free. */
  void endChain(int cluster) throws IOException {
    TableCursor table = new TableCursor(io);
    if (table.get(cluster) == FatWidth.FREE) {
      allocator.free.forget();
    }
    table.put(cluster, io.layout.width.end, WriteOrder.CUT);
  }
}
