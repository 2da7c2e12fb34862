package dev.mintfs.minix.recognition;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.minix.layout.Superblock;
import dev.mintfs.minix.layout.VolumeIo;
import dev.mintfs.xfs.Check;
import dev.mintfs.xfs.Fault;
import dev.mintfs.xfs.Fault.Severity;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether to believe the superblock, to correct it, or to leave the volume alone.
 *
 * <p>A rival is a {@link Correction} that leads to a root. If the stated numbers lead to one too,
 * the rival must also look no odder than they do, so that damage elsewhere is not explained away.
 * Rivals are tried with real checks, the least odd first, and one wins only if no equal does as
 * well.
 */
public final class LayoutSearch {
  static final String FAULT = "bad-geometry";

  private static final int MAX_TRIALS = 16;

  private final Bio bio;
  private final Di di;
  private final @Nullable Superblock stated;
  private final boolean confirmed;
  private final List<Rival> rivals = new ArrayList<>();

  /** A correction, and by how much it is less odd than the stated numbers. */
  private record Rival(Correction correction, int gain) {
    /** One bit outweighs one oddity. Among equals, formatters fill the inode table's last block. */
    int rank() {
      Superblock result = correction.result();
      boolean filled = result.inodes() * result.version().inodeSize % result.blockSize() == 0;
      return -(4 * gain + (correction.isOneBit() ? 6 : 0) + (filled ? 1 : 0));
    }
  }

  /** The worst that a check finds, apart from a dirty flag. */
  private enum Outcome {
    CLEAN,
    HARMLESS,
    GRAVE
  }

  /** Checks the volume as a superblock has it. */
  @FunctionalInterface
  public interface DryRun {
    void check(Superblock superblock, Check check) throws IOException;
  }

  public LayoutSearch(Bio bio, Di di) throws IOException {
    this.bio = bio;
    this.di = di;
    ByteBuffer bytes = Superblock.read(bio, di);
    stated = Superblock.find(bytes);
    Testimony own = stated == null ? null : Testimony.of(bio, di, stated);
    confirmed = own != null && own.confirm() && stated != null && isMapped(stated);
    int oddities = own == null ? 0 : own.oddities();
    if (confirmed && oddities == 0) {
      return;
    }
    for (Correction correction : Correction.all(bio, di, bytes)) {
      Superblock result = correction.result();
      Testimony testimony = fitsDrive(result) ? Testimony.of(bio, di, result) : null;
      if (testimony != null && testimony.confirm()) {
        int gain = oddities - testimony.oddities();
        if (!confirmed || gain >= (correction.shrinks() ? 1 : 0)) {
          rivals.add(new Rival(correction, gain));
        }
      }
    }
    rivals.sort(Comparator.comparingInt(Rival::rank));
  }

  boolean hasRivals() {
    return !rivals.isEmpty();
  }

  /** Returns the superblock with which files are best read. */
  public Superblock forReading(DryRun dryRun) throws IOException {
    Correction correction = choose(dryRun);
    if (correction != null) {
      return correction.result();
    }
    if (stated == null) {
      throw new MintException(ErrorCode.EMEDIUMTYPE, "not a Minix volume");
    }
    return stated;
  }

  /** Reports and mends the superblock. Returns the one to go on with, or null if there is none. */
  public @Nullable Superblock check(DryRun dryRun, Check check) throws IOException {
    Correction correction = choose(dryRun);
    if (correction != null) {
      if (check.repairing()) {
        correction.store(bio, di);
      }
      String remedy = check.repairing() ? "corrected it" : "";
      check.report(new Fault(FAULT, Superblock.PLACE, correction.problem(), remedy));
      return correction.result();
    }
    String objection = objection(dryRun);
    if (objection != null) {
      check.report(doubt(objection));
    }
    return objection == null ? stated : null;
  }

  /** Returns the fault of a superblock that the volume contradicts. */
  public static Fault doubt(String objection) {
    String problem = objection + ", and no single correction explains that";
    return new Fault(FAULT, Superblock.PLACE, problem, "", Severity.BLOCKS_REPAIR);
  }

  private @Nullable String objection(DryRun dryRun) throws IOException {
    if (stated == null) {
      if (rivals.isEmpty()) {
        throw new MintException(ErrorCode.EMEDIUMTYPE, "not a Minix volume");
      }
      return rivals.get(0).correction.problem();
    }
    stated.requireKnownFeatures();
    if (stated.flaw() != null) {
      return stated.flaw();
    }
    if (stated.firstZone() * stated.zoneSize() >= di.sizeInBytes()) {
      return "the drive ends before the first data zone, " + stated.firstZone();
    }
    Testimony testimony = new Testimony(new VolumeIo(bio, di, stated));
    String objection = testimony.objection();
    return objection != null
            || testimony.vouchForFirstZone()
            || tryOut(stated, dryRun) != Outcome.GRAVE
        ? objection
        : "nothing bears out the first data zone, " + stated.firstZone();
  }

  private @Nullable Correction choose(DryRun dryRun) throws IOException {
    if (rivals.isEmpty()) {
      return null;
    }
    Outcome own = confirmed && stated != null ? tryOut(stated, dryRun) : Outcome.GRAVE;
    // Numbers that lead to a root give way only to some that leave no fault at all.
    Outcome toBeat = confirmed ? Outcome.HARMLESS : Outcome.GRAVE;
    Rival best = null;
    boolean tied = false;
    int trials = 0;
    for (Rival rival : own == Outcome.CLEAN ? List.<Rival>of() : rivals) {
      boolean equal = best != null && rival.rank() == best.rank();
      if (toBeat == Outcome.CLEAN && !equal) {
        break;
      }
      if (own == Outcome.HARMLESS && signsFor(rival) < 2) {
        continue;
      }
      if (++trials > MAX_TRIALS) {
        return equal || tied || best == null ? null : best.correction;
      }
      Outcome outcome = tryOut(rival.correction.result(), dryRun);
      if (outcome.compareTo(toBeat) < 0) {
        best = rival;
        toBeat = outcome;
        tied = false;
      } else {
        tied |= equal && outcome == toBeat;
      }
    }
    return best == null || tied ? null : best.correction;
  }

  /** A leak or a cut image needs no explanation, so one sign is too few to blame the superblock. */
  private int signsFor(Rival rival) {
    Superblock result = rival.correction.result();
    boolean endsEarlierThanACut =
        stated != null
            && !fitsDrive(stated)
            && (result.zones() + 1) * result.zoneSize() <= di.sizeInBytes();
    return rival.gain + (rival.correction.isOneBit() ? 1 : 0) + (endsEarlierThanACut ? 1 : 0);
  }

  private Outcome tryOut(Superblock superblock, DryRun dryRun) throws IOException {
    Trial trial = new Trial();
    try {
      dryRun.check(superblock, trial);
    } catch (MintException e) {
      if (e.code() != ErrorCode.EFTYPE) {
        throw e;
      }
      return Outcome.GRAVE;
    }
    return trial.outcome;
  }

  private boolean fitsDrive(Superblock superblock) {
    return superblock.flaw() == null
        && isMapped(superblock)
        && superblock.zones() * superblock.zoneSize() <= di.sizeInBytes();
  }

  private static boolean isMapped(Superblock superblock) {
    return superblock.zones() == superblock.mappedZones();
  }

  private static final class Trial implements Check {
    Outcome outcome = Outcome.CLEAN;

    @Override
    public boolean repairing() {
      return false;
    }

    @Override
    public void report(Fault fault) {
      if (fault.severity() != Severity.HARMLESS) {
        outcome = Outcome.GRAVE;
      } else if (outcome == Outcome.CLEAN && !fault.kind().equals("dirty")) {
        outcome = Outcome.HARMLESS;
      }
    }
  }
}
