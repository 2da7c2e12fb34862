package dev.mintfs.testkit.model;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.testkit.TestVolume;
import dev.mintfs.testkit.model.Operation.Kind;
import dev.mintfs.testkit.trial.Cases;
import dev.mintfs.testkit.trial.Counts;
import dev.mintfs.testkit.trial.FileTree;
import dev.mintfs.testkit.trial.Trial;
import dev.mintfs.xfs.Feature;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Seeded sequences of operations, compared with Jimfs. */
public final class RandomOperations {
  private static final int SEQUENCE = 250;
  private static final Operation REMOUNT = Operation.of(Kind.REMOUNT, "/");

  private final Trial trial;
  private final long seed;
  private final UnaryOperator<MintImage> settings;

  /** The seed also chooses the cache, and whether the volume is nearly full. */
  public RandomOperations(Trial trial, long seed, UnaryOperator<MintImage> settings) {
    this.trial = trial;
    this.seed = seed;
    this.settings = settings;
  }

  public static void addTo(Cases cases) {
    cases.add("random operations agree with Jimfs", RandomOperations::agree, Feature.WRITE);
    TestVolume.Fsck fsck = cases.subject.volume.fsck();
    if (fsck != null) {
      cases.add(
          "an independent checker is content after random operations",
          trial -> {
            for (long seed = Counts.firstSeed(); seed < Counts.firstSeed() + 4; seed++) {
              submit(new RandomOperations(trial, seed, image -> image).run(SEQUENCE), fsck);
            }
          },
          Feature.WRITE);
    }
  }

  /** Hands a disk to an independent checker. */
  public static void submit(MemoryDisk disk, TestVolume.Fsck fsck) throws Exception {
    Path image = Files.createTempFile("xfs-testkit", ".img");
    try {
      fsck.check(Files.write(image, disk.toByteArray()));
    } finally {
      Files.delete(image);
    }
  }

  private static void agree(Trial trial) throws IOException {
    int total = trial.subject.counts.operations();
    long seed = Counts.firstSeed();
    for (int done = 0; done < total; done += SEQUENCE) {
      new RandomOperations(trial, seed++, image -> image).run(Math.min(SEQUENCE, total - done));
    }
    trial.report(total + " random operations agree with Jimfs");
  }

  /** Runs a sequence and returns the disk, or fails with the shortest sequence that it finds. */
  public MemoryDisk run(int length) throws IOException {
    trial.context(() -> "Seed: " + seed);
    List<Operation> operations = new ArrayList<>();
    MemoryDisk disk = disk();
    try (Comparison comparison = new Comparison(trial, image(disk))) {
      Workload workload = Workload.everything(trial.subject, seed);
      while (operations.size() <= length) {
        Operation next = operations.size() < length ? workload.next(comparison.model) : REMOUNT;
        operations.add(next);
        comparison.apply(next);
      }
    } catch (IOException | RuntimeException | AssertionError e) {
      List<Operation> shortest = Shrinker.shrink(operations, tried -> failure(tried) != null);
      Throwable again = failure(shortest);
      trial.context(() -> "Seed: " + seed + "\nShortest sequence:" + lines(shortest));
      throw new AssertionError(
          Trial.describe(again == null ? e : again), again == null ? e : again);
    }
    if (trial.subject.volume.prepared() != null) {
      foreignFiles(disk).requireSameFiles(foreignFiles(disk()), "among the prepared files");
    }
    return disk;
  }

  public static String lines(List<Operation> operations) {
    StringBuilder text = new StringBuilder();
    operations.forEach(operation -> text.append("\n  ").append(operation));
    return text.toString();
  }

  private @Nullable Throwable failure(List<Operation> operations) {
    try (Comparison comparison = new Comparison(trial, image(disk()))) {
      for (Operation operation : operations) {
        comparison.apply(operation);
      }
      return null;
    } catch (IOException | RuntimeException | AssertionError e) {
      return e;
    }
  }

  private FileTree foreignFiles(MemoryDisk disk) throws IOException {
    try (MintFileSystem fs = trial.image(disk).open()) {
      return FileTree.of(fs.getPath("/"), Set.copyOf(trial.tree(fs).children.keySet()));
    }
  }

  private MemoryDisk disk() throws IOException {
    return seed % 4 == 3 ? trial.subject.crowdedDisk() : trial.subject.freshDisk();
  }

  private MintImage image(MemoryDisk disk) {
    MintImage image = trial.image(disk).writeThrough(seed % 5 == 0);
    return settings.apply(seed % 3 == 0 ? image : image.cacheSize(trial.subject.tinyCache()));
  }
}
