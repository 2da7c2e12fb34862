package dev.mintfs.exfat.check;

import static dev.mintfs.xfs.Fault.Severity.BLOCKS_REPAIR;
import static dev.mintfs.xfs.Fault.Severity.BLOCKS_WRITING;
import static dev.mintfs.xfs.Fault.Severity.HARMLESS;

import dev.mintfs.exfat.directory.Directory;
import dev.mintfs.exfat.layout.BootSector;
import dev.mintfs.exfat.layout.EntrySet;
import dev.mintfs.exfat.layout.UpCase;
import dev.mintfs.exfat.layout.VolumeIo;
import dev.mintfs.exfat.layout.WriteOrder;
import dev.mintfs.exfat.recognition.BootRegions;
import dev.mintfs.exfat.recognition.RootTables;
import dev.mintfs.exfat.space.Allocator;
import dev.mintfs.exfat.space.ClusterChain;
import dev.mintfs.parts.Chain;
import dev.mintfs.parts.CheckLog;
import dev.mintfs.parts.FileData;
import dev.mintfs.parts.WindowsNames;
import dev.mintfs.xfs.Check;
import dev.mintfs.xfs.Options;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Objects;

/**
 * Runs the passes of a check: the boot regions, the tree, the bitmap, what is lost, and the names.
 */
public final class Checker {
  private final BootRegions regions;
  private final Options options;
  private final CheckLog log;

  public Checker(BootRegions regions, Options options, Check check) {
    this.regions = regions;
    this.options = options;
    log = new CheckLog(check);
  }

  public void run() throws IOException {
    VolumeIo io = regions.open();
    if (io.boot.tables() > 1) {
      log.stopRepairing();
    }
    boolean dirty = regions.main != null && io.isDirty();
    checkRegions(io);
    if (dirty) {
      log.suspectDamage();
    }
    long missing = io.boot.sectors() * io.sectorSize - io.driveSize;
    if (missing > 0) {
      log.report(
          HARMLESS,
          "truncated-volume",
          "volume",
          "the image or partition lacks its last " + missing + " bytes",
          "");
    }
    Chain.Links links = io.links();
    if (links.next(0) >>> 8 != VolumeIo.MEDIA >>> 8 || links.next(1) != VolumeIo.END) {
      log.mend(
          HARMLESS,
          "fat-header",
          "FAT",
          "entry 0 or 1 is invalid",
          "rewritten",
          () -> {
            io.link(0, 1, VolumeIo.MEDIA, WriteOrder.SPACE);
            io.link(1, 1, VolumeIo.END, WriteOrder.SPACE);
          });
    }
    RootTables tables = new RootTables(io);
    Claims claims = new Claims(io, log, new Allocator(io, tables.bitmap.chain()));
    TreeCheck tree = new TreeCheck(claims, tables);
    claimTables(claims, tables);
    Folder root = new Folder(null, 0, "", tables.root);
    tree.walk(root);
    ClusterChain upCase = tables.upCaseTable.chain();
    if (!tables.upCaseIsSound) {
      // A new table goes to the usual place, unless something else is there.
      boolean fits = upCase.bytes() >= UpCase.RECOMMENDED_SIZE && claims.isFree(upCase);
      upCase = fits ? upCase : new ClusterChain(io);
      claims.take(upCase);
    }
    LostClusters lost = new LostClusters(claims, tree, tables.upCase, options);
    if (!dirty || !log.isBeforeWriting()) {
      lost.findDirectories();
    }
    claims.finish();
    mendTables(claims, root, tables, upCase);
    lost.save(dirty);
    if (!log.isBeforeWriting()) {
      // The deepest come first, since a renamed directory's set may move.
      for (int i = tree.folders.size() - 1; i >= 0; i--) {
        checkNames(claims, tree.folders.get(i), tables.upCase);
      }
    }
    if (dirty) {
      log.mend(
          HARMLESS,
          "dirty",
          "volume",
          "it was not unmounted",
          "marked as clean",
          claims.allocator::markClean);
    } else if (log.hasChangedVolume()) {
      claims.allocator.markClean();
    }
  }

  private void checkRegions(VolumeIo io) throws IOException {
    BootRegions.Region main = regions.main;
    BootRegions.Region backup = regions.backup;
    BootRegions.Region believed = Objects.requireNonNull(regions.believed);
    if (!regions.hasWitness()) {
      log.stopRepairing();
      log.report(
          BLOCKS_REPAIR,
          "geometry",
          "boot region",
          "neither it nor its backup has a right checksum, and they differ",
          "");
      return;
    }
    ByteBuffer right = BootSector.sealed(believed.bytes());
    if (main == null || !main.sealed()) {
      log.mend(
          BLOCKS_WRITING,
          "boot-region",
          "boot region",
          "it is damaged",
          believed.sealed() ? "restored from the backup" : "checksum renewed",
          () -> io.sectors.writeBytes(0, right.clear()));
    }
    if (backup == null || !backup.sealed() || (believed.equals(main) && !regions.agree())) {
      log.mend(
          HARMLESS,
          "backup-boot-region",
          "backup boot region",
          "it is damaged, or describes another volume",
          "rewritten",
          () -> io.sectors.writeBytes(right.capacity(), right.clear()));
    }
  }

  private void claimTables(Claims claims, RootTables tables) throws IOException {
    ClusterChain root = tables.root.chain;
    claims.take(root);
    if (!root.isSound()) {
      log.mend(BLOCKS_WRITING, "broken-chain", "/", root.damage(), "ended there", root::end);
    }
    for (RootTables.Table table : List.of(tables.bitmap, tables.upCaseTable)) {
      String place = table.equals(tables.bitmap) ? "bitmap" : "up-case table";
      if (table.equals(tables.upCaseTable) && !tables.upCaseIsSound) {
        continue;
      } else if (!claims.isFree(table.chain())) {
        log.stopRepairing();
        log.report(BLOCKS_REPAIR, "geometry", place, "it overlaps the root or the bitmap", "");
      } else if (table.chain().isContiguous()) {
        log.mend(
            BLOCKS_WRITING,
            "broken-chain",
            place,
            "the FAT does not lead through it",
            "linked in one piece",
            table.chain()::link);
      }
      claims.take(table.chain());
    }
  }

  private void mendTables(Claims claims, Folder root, RootTables tables, ClusterChain upCase)
      throws IOException {
    for (RootTables.Table table : List.of(tables.bitmap, tables.upCaseTable)) {
      boolean bitmap = table.equals(tables.bitmap);
      if (!table.stated()) {
        log.mend(
            BLOCKS_WRITING,
            bitmap ? "bitmap" : "up-case-table",
            "/",
            (bitmap ? "the bitmap's entry" : "the up-case table") + " is damaged or missing",
            "rewritten",
            () -> {
              EntrySet entry =
                  bitmap || tables.upCaseIsSound ? table.entry() : storeUpCase(claims, upCase);
              if (table.slot() == Directory.NONE) {
                root.open(tables.upCase).add(entry, claims.allocator);
              } else {
                root.file.write(table.slot(), entry);
              }
            });
      }
    }
  }

  private static EntrySet storeUpCase(Claims claims, ClusterChain chain) throws IOException {
    VolumeIo io = claims.io;
    int missing = io.clustersFor(UpCase.RECOMMENDED_SIZE) - chain.count();
    claims.allocator.begin(missing);
    claims.allocator.extend(chain, missing);
    chain.link();
    new FileData(io.data, io.heapStart)
        .write(chain, 0, ByteBuffer.wrap(UpCase.recommended()), true);
    return EntrySet.ofTable(
        EntrySet.UP_CASE, chain.first(), UpCase.RECOMMENDED_SIZE, UpCase.RECOMMENDED_CHECKSUM);
  }

  private void checkNames(Claims claims, Folder folder, UpCase upCase) throws IOException {
    Directory directory = folder.open(upCase);
    for (int slot : List.copyOf(directory.aliases.keySet())) {
      EntrySet set = folder.file.read(slot);
      boolean usable = WindowsNames.isUsable(set.name());
      String name =
          set.name().equals(directory.aliases.get(slot))
              ? directory.spareName(slot)
              : Objects.requireNonNull(directory.aliases.get(slot));
      log.mend(
          HARMLESS,
          usable ? "duplicate-name" : "invalid-name",
          folder.path(directory.name(slot, set)),
          usable
              ? "an earlier entry has the same name"
              : "the stored name cannot be part of a path",
          "renamed to " + name,
          () -> directory.rename(slot, set, set.named(name, upCase), claims.allocator));
    }
    folder.close();
  }
}
