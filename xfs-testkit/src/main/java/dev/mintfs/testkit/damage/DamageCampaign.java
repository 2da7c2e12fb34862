package dev.mintfs.testkit.damage;

import static java.nio.file.StandardOpenOption.APPEND;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import com.google.common.jimfs.Configuration;
import com.google.common.jimfs.Jimfs;
import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.PowerCutDisk;
import dev.mintfs.nio.MintFileSystem;
import dev.mintfs.nio.MintImage;
import dev.mintfs.testkit.damage.Spoiler.Damage;
import dev.mintfs.testkit.trial.Bytes;
import dev.mintfs.testkit.trial.Cases;
import dev.mintfs.testkit.trial.Counts;
import dev.mintfs.testkit.trial.Subject;
import dev.mintfs.testkit.trial.Trial;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;

/** Judges repairs, and writes to damaged volumes, by the files that can be read afterwards. */
public final class DamageCampaign {
  private static final int CASES_PER_VOLUME = 20;

  /** One repair in so many is also cut off, at up to {@link #CUTS} of its writes. */
  private static final int CASES_PER_CUT = 8;

  private static final int CUTS = 4;

  private final Trial trial;
  private long files;
  private long wholeFiles;
  private int clean;
  private int refusedRepairs;
  private int writes;
  private int cuts;

  private DamageCampaign(Trial trial) {
    this.trial = trial;
  }

  public static void addTo(Cases cases) {
    if (cases.subject.checks && cases.subject.writable) {
      cases.add(
          "neither a repair nor a write loses a file of a damaged volume",
          trial -> new DamageCampaign(trial).run());
    }
  }

  private void run() throws IOException {
    int cases = trial.subject.counts.damageCases();
    long end = Counts.firstSeed() + cases;
    for (long seed = Counts.firstSeed(); seed < end; ) {
      long group = seed / CASES_PER_VOLUME;
      trial.context(() -> "Filling the volume for seed " + group * CASES_PER_VOLUME);
      FullVolume volume = new FullVolume(trial, group);
      Spoiler spoiler = new Spoiler(trial, volume.disk);
      for (; seed < end && seed / CASES_PER_VOLUME == group; seed++) {
        tryOut(volume, spoiler, seed);
      }
    }
    trial.report(
        "%d damaged volumes: %.1f%% of files whole and %.1f%% of volumes clean after the repair; %d repairs refused, %d volumes written, %d cuts"
            .formatted(
                cases,
                100.0 * wholeFiles / files,
                100.0 * clean / cases,
                refusedRepairs,
                writes,
                cuts));
  }

  private void tryOut(FullVolume volume, Spoiler spoiler, long seed) throws IOException {
    SplittableRandom random = new SplittableRandom(seed);
    Damage damage = spoiler.spoil(random);
    trial.context(() -> "Seed: " + seed + "\nDamage: " + damage.description());
    BitSet before = volume.whole(damage.disk());

    MemoryDisk repaired = damage.disk().snapshot();
    refusedRepairs += repair(trial.plainImage(repaired)) ? 0 : 1;
    BitSet after = volume.whole(repaired);
    files += volume.paths.size();
    wholeFiles += after.cardinality();
    clean += isClean(repaired) ? 1 : 0;
    require(volume, before, after, "the repair");
    requireCorrectable(volume, spoiler, damage, repaired, new BitSet(), "the repair");

    MemoryDisk written = damage.disk().snapshot();
    BitSet touched = new BitSet();
    if (write(volume, written, touched, random)) {
      writes++;
      repair(trial.plainImage(written));
      after.andNot(touched);
      require(volume, after, volume.whole(written), "a write before the repair");
      requireCorrectable(volume, spoiler, damage, written, touched, "a write and the repair");
    }
    if (seed % CASES_PER_CUT == 0) {
      cutRepair(volume, damage.disk(), before, random);
    }
  }

  private static void requireCorrectable(
      FullVolume volume,
      Spoiler spoiler,
      Damage damage,
      MemoryDisk result,
      BitSet touched,
      String culprit)
      throws IOException {
    if (damage.headerBit() >= 0) {
      BitSet all = new BitSet();
      all.set(0, volume.paths.size());
      all.andNot(touched);
      BitSet left = volume.whole(spoiler.withHeaderCorrected(result, damage.headerBit()));
      require(volume, all, left, "believing the header, " + culprit);
    }
  }

  private static void require(FullVolume volume, BitSet expected, BitSet found, String culprit) {
    List<String> lost =
        expected.stream().filter(file -> !found.get(file)).mapToObj(volume.paths::get).toList();
    if (!lost.isEmpty()) {
      throw new AssertionError(culprit + " lost " + lost);
    }
  }

  /** Returns whether the repair was stored. */
  private static boolean repair(MintImage image) {
    try {
      return image.repair(progress -> {}).stored();
    } catch (IOException e) {
      return false;
    }
  }

  private boolean isClean(Disk disk) {
    try {
      return trial.plainImage(disk).check().isEmpty();
    } catch (IOException e) {
      return false;
    }
  }

  /** Removes a file, appends to one, and fills the volume. Returns whether it was let in. */
  private boolean write(FullVolume volume, Disk disk, BitSet touched, SplittableRandom random) {
    Subject subject = trial.subject;
    byte[] junk = Bytes.junk(2 * subject.space.blockSize());
    try (MintFileSystem fs = trial.plainImage(disk).open()) {
      fs.requireWritable();
      for (int i = 0; i < 2; i++) {
        int number = random.nextInt(volume.paths.size());
        Path file = fs.getPath(volume.paths.get(number));
        boolean removing = i == 0;
        attempt(
            () -> {
              // Damage may have led this name to another file, which is then the user's to change.
              if (volume.identify(file) == number) {
                touched.set(number);
                if (removing) {
                  Files.delete(file);
                } else {
                  Files.write(file, junk, APPEND);
                }
              }
            });
      }
      for (String directory : volume.directories) {
        attempt(() -> Files.write(fs.getPath(directory, subject.name(902)), junk));
      }
      attempt(() -> Subject.fill(fs.getPath(subject.name(903)), 1 << 20));
      return true;
    } catch (IOException e) {
      return !touched.isEmpty();
    }
  }

  /** After a cut, undo must restore every byte, and a second repair must keep every file. */
  private void cutRepair(
      FullVolume volume, MemoryDisk damaged, BitSet before, SplittableRandom random)
      throws IOException {
    try (FileSystem host = Jimfs.newFileSystem(Configuration.unix())) {
      Path saved = host.getPath("/saved");
      Path undo = host.getPath("/undo");
      PowerCutDisk disk = new PowerCutDisk(damaged.snapshot());
      repair(trial.plainImage(disk).undoFile(saved));
      for (int i = 0; i < Math.min(CUTS, disk.writes()); i++, cuts++) {
        MemoryDisk cut = disk.afterCut(1 + random.nextInt(disk.writes()), random.nextLong());
        Files.deleteIfExists(undo);
        Files.copy(saved, undo);
        if (i % 2 == 0) {
          trial.plainImage(cut).undoFile(undo).undo();
          assertArrayEquals(damaged.toByteArray(), cut.toByteArray(), "undo after a cut");
        } else {
          repair(trial.plainImage(cut).undoFile(undo));
          require(volume, before, volume.whole(cut), "a cut and a second repair");
        }
      }
    }
  }

  private static void attempt(Trial.Step step) {
    try {
      step.run();
    } catch (IOException e) {
      // A damaged or full volume may refuse anything.
    }
  }
}
