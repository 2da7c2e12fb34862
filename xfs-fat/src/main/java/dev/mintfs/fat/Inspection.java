package dev.mintfs.fat;

import dev.mintfs.xfs.Options;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** What the parts of one walk through a volume share. */
final class Inspection {
  final Drive drive;
  final Findings findings;
  final Naming naming;
  final Attributes attributes;
  final Allocator allocator;
  final Directories directories;
  final Claims claims;

  /** The directories that a repair has reached, the root first. */
  final List<Folder> folders = new ArrayList<>();

  Inspection(Drive drive, Options options, Findings findings) throws IOException {
    this.drive = drive;
    this.findings = findings;
    naming = new Naming(options, drive.layout.tos);
    attributes = new Attributes(options, false);
    WriteOrder order = new WriteOrder(drive);
    allocator = new Allocator(drive, order, Layout.FIRST_CLUSTER);
    directories = new Directories(drive, naming, order, allocator);
    claims = new Claims(drive, findings.repairing);
  }

  /** Makes a cluster the last of its chain. It may have been marked free. */
  void endChain(int cluster) throws IOException {
    TableCursor table = new TableCursor(drive);
    if (table.get(cluster) == FatWidth.FREE) {
      allocator.forget();
    }
    table.put(cluster, drive.layout.width.end, WriteOrder.CUT);
  }
}
