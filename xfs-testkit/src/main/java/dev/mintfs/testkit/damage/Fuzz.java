package dev.mintfs.testkit.damage;

import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.testkit.model.Operation;
import dev.mintfs.testkit.model.Operation.Kind;
import dev.mintfs.testkit.model.SampleVolume;
import dev.mintfs.testkit.trial.Cases;
import dev.mintfs.testkit.trial.Counts;
import dev.mintfs.testkit.trial.Subject;
import dev.mintfs.testkit.trial.Trial;
import dev.mintfs.xfs.Feature;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/** One damaged volume, on which every step may fail, but only with a prompt IOException. */
public final class Fuzz {
  /** How many consecutive seeds damage the same sound volume. */
  private static final int CASES_PER_VOLUME = 100;

  private static final int MOST_CPU_SECONDS = 5;

  private final Trial trial;
  private int refusals;

  private Fuzz(Trial trial) {
    this.trial = trial;
  }

  public static void addTo(Cases cases) {
    cases.add("damaged metadata gives a prompt IOException or nothing", Fuzz::run);
  }

  private static void run(Trial trial) throws IOException {
    ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    int cases = trial.subject.counts.fuzzCases();
    int noticed = 0;
    long first = Counts.firstSeed();
    Mutator mutator = mutator(trial, first / CASES_PER_VOLUME);
    for (long seed = first; seed < first + cases; seed++) {
      if (seed % CASES_PER_VOLUME == 0 && seed != first) {
        mutator = mutator(trial, seed / CASES_PER_VOLUME);
      }
      List<String> log = new ArrayList<>();
      MemoryDisk disk = mutator.mutate(seed, log);
      long current = seed;
      trial.context(() -> "Seed: " + current + "\nMutations:\n  " + String.join("\n  ", log));
      long start = threads.getCurrentThreadCpuTime();
      Fuzz fuzz = new Fuzz(trial);
      fuzz.tryOut(disk, seed % 8 == 0);
      long seconds = TimeUnit.NANOSECONDS.toSeconds(threads.getCurrentThreadCpuTime() - start);
      if (seconds >= MOST_CPU_SECONDS) {
        throw new AssertionError("a damaged volume took " + seconds + " s of processor time");
      }
      noticed += fuzz.refusals > 0 ? 1 : 0;
    }
    trial.report(cases + " fuzz cases, " + noticed + " with an error");
  }

  private static Mutator mutator(Trial trial, long seed) throws IOException {
    trial.context(() -> "Making the sound volume for seed " + seed * CASES_PER_VOLUME);
    MemoryDisk sound = SampleVolume.populated(trial, seed);
    MetadataSearch search = new MetadataSearch(trial, sound);
    List<Long> walked = search.sectorsReadBy("mount", image -> new Fuzz(trial).use(image, false));
    List<Long> checked =
        search.sectorsReadBy("check", image -> trial.requireClean(image, "before any damage"));
    return new Mutator(sound, walked, checked);
  }

  /** A check reads all metadata, often an entry at a time, so watching each one is too slow. */
  private void tryOut(MemoryDisk damaged, boolean watchCheck) {
    attempt(() -> use(trial.image(damaged.snapshot()), true));
    if (trial.subject.checks) {
      MintImage image = watchCheck ? trial.image(damaged) : trial.plainImage(damaged);
      attempt(image::check);
      if (trial.subject.writable) {
        attempt(
            () -> {
              if (!image.repair().isEmpty()) {
                use(image, false);
              }
            });
      }
    }
  }

  private void use(MintImage image, boolean changing) throws IOException {
    try (MintFileSystem fs = image.open()) {
      Walk walk = Walk.over(fs);
      refusals += walk.refusals();
      if (changing && !fs.isReadOnly()) {
        change(fs, walk.directories(), walk.others());
      }
    }
  }

  private void change(MintFileSystem fs, List<Path> directories, List<Path> others) {
    Subject subject = trial.subject;
    int block = subject.space.blockSize();
    List<Operation> changes = new ArrayList<>();
    for (Path directory : directories.subList(0, Math.min(4, directories.size()))) {
      String fresh = directory.resolve(subject.name(902)).toString();
      changes.add(Operation.of(Kind.CREATE, fresh));
      changes.add(new Operation(Kind.APPEND, fresh, "", 0, 2 * block));
      if (subject.has(Feature.DIRECTORIES)) {
        changes.add(Operation.of(Kind.MKDIR, directory.resolve(subject.name(903)).toString()));
      }
    }
    for (int i = 0; i < others.size(); i++) {
      String path = others.get(i).toString();
      // Damage can turn a volume into a variant that has none.
      if (fs.supportedFileAttributeViews().contains("user")) {
        changes.add(new Operation(Kind.XATTR, path, "k" + i % 4, 0, i % 3 == 0 ? -1 : 100));
      }
      changes.add(
          switch (i % 4) {
            case 0 -> new Operation(Kind.APPEND, path, "", 0, block);
            case 1 -> new Operation(Kind.TRUNCATE, path, "", block / 2, 0);
            case 2 -> new Operation(Kind.WRITE, path, "", 2 * block, block);
            default -> new Operation(Kind.REPLACE, others.get(i - 1).toString(), path, 0, 0);
          });
      if (i % 4 < 2) {
        changes.add(Operation.of(Kind.DELETE, path));
      }
    }
    for (int i = directories.size() - 1; i > 0; i--) {
      String moved = "/" + subject.name(910 + i);
      changes.add(new Operation(Kind.MOVE, directories.get(i).toString(), moved, 0, 0));
      changes.add(Operation.of(Kind.DELETE, moved));
    }
    for (Operation change : changes) {
      try {
        change.applyTo(fs, Set.of());
      } catch (IOException expected) {
        // Many of these are refused on a sound volume too, so they are not counted.
      }
    }
  }

  private void attempt(Trial.Step step) {
    try {
      step.run();
    } catch (IOException e) {
      refusals++;
    }
  }
}
