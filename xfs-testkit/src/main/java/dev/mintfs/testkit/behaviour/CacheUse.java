package dev.mintfs.testkit.behaviour;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.mintfs.bio.Bio;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.testkit.BioVersions;
import dev.mintfs.testkit.model.Comparison;
import dev.mintfs.testkit.model.Operation;
import dev.mintfs.testkit.model.RandomOperations;
import dev.mintfs.testkit.model.SampleVolume;
import dev.mintfs.testkit.model.Workload;
import dev.mintfs.testkit.trial.Cases;
import dev.mintfs.testkit.trial.Counts;
import dev.mintfs.testkit.trial.FileTree;
import dev.mintfs.testkit.trial.Sandbox;
import dev.mintfs.testkit.trial.Subject;
import dev.mintfs.testkit.trial.Trial;
import dev.mintfs.xfs.Feature;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.UnaryOperator;

/** The driver on a small cache, in write-through mode, and on each revision. */
public final class CacheUse {
  private static final int FREEMINT_CACHE = 100 << 10;

  private CacheUse() {}

  public static void addTo(Cases cases) {
    Subject subject = cases.subject;
    cases.add(
        "a " + (smallCache(subject) >> 10) + " KiB cache is enough",
        trial -> exercise(trial, 8, image -> image.cacheSize(smallCache(subject))));
    cases.add(
        "a "
            + (smallCache(subject) >> 10)
            + " KiB cache walks a tree 64 deep with every listing open",
        CacheUse::deepTree,
        Feature.WRITE,
        Feature.DIRECTORIES);
    cases.add(
        "in write-through mode each change is on disk when it returns",
        CacheUse::writeThrough,
        Feature.WRITE);
    for (int revision = subject.driver.bioRevision(); revision <= Bio.REVISION; revision++) {
      int offered = revision;
      cases.add("the driver works on revision " + offered, trial -> onRevision(trial, offered));
    }
    cases.add(
        "the driver is refused by another version",
        trial -> BioVersions.assertRefusedByOtherVersion(subject.driver));
    for (int revision = 0; revision < subject.driver.bioRevision(); revision++) {
      int offered = revision;
      cases.add(
          "the driver is refused by revision " + offered,
          trial -> BioVersions.assertRefusedByRevision(subject.driver, offered));
    }
  }

  /** FreeMiNT's cache has no blocks beyond 32 KiB, and could hold only one. */
  private static long smallCache(Subject subject) {
    return subject.space.blockSize() > 32 << 10 ? subject.tinyCache() : FREEMINT_CACHE;
  }

  private static void onRevision(Trial trial, int revision) throws IOException {
    String type = trial.subject.volume.type();
    if (type != null) {
      MintImage image = trial.image(trial.subject.freshDisk()).bioRevision(revision);
      image.type(type).force(true).format();
      trial.requireClean(image, "after formatting");
    }
    exercise(trial, 1 + revision, image -> image.bioRevision(revision));
  }

  private static void exercise(Trial trial, long seed, UnaryOperator<MintImage> settings)
      throws IOException {
    if (trial.subject.writable) {
      new RandomOperations(trial, seed, settings).run(120);
      return;
    }
    MemoryDisk disk = trial.subject.freshDisk();
    FileTree expected;
    try (MintFileSystem fs = trial.image(disk).open()) {
      expected = SampleVolume.everything(fs);
    }
    try (MintFileSystem fs = settings.apply(trial.image(disk)).open()) {
      SampleVolume.everything(fs).requireIdentical(expected, "with this cache");
    }
  }

  private static void deepTree(Trial trial) throws Exception {
    int depth = Math.min(64, trial.subject.roomFor(3 * 64) / 3);
    trial.on(
        trial.image(trial.subject.freshDisk()).cacheSize(smallCache(trial.subject)),
        fs -> {
          Sandbox box = new Sandbox(trial, fs);
          String path = "";
          for (int level = 0; level < depth; level++) {
            path += "k/";
            Files.createDirectory(box.path(path));
            box.put(path + "f", 100);
          }
          assertEquals(100L * depth, bytesBelow(box.path("k")));
        });
  }

  private static long bytesBelow(Path directory) throws IOException {
    long bytes = 0;
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(directory)) {
      for (Path entry : entries) {
        bytes += Files.isDirectory(entry) ? bytesBelow(entry) : Files.readAllBytes(entry).length;
      }
    }
    return bytes;
  }

  private static void writeThrough(Trial trial) throws IOException {
    MemoryDisk disk = trial.subject.freshDisk();
    try (Comparison comparison = new Comparison(trial, trial.image(disk).writeThrough(true))) {
      Workload workload = Workload.changes(trial.subject, Counts.firstSeed(), 10);
      for (int i = 0; i < 60; i++) {
        Operation operation = workload.next(comparison.model);
        comparison.apply(operation);
        try (MintFileSystem copy = trial.plainImage(disk.snapshot()).open()) {
          trial.tree(copy).requireSameFiles(comparison.expected(), "on disk after " + operation);
        }
      }
    }
  }
}
