package dev.mintfs.nio.image;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ForwardingDisk;
import dev.mintfs.nio.kernel.AttachedDisk;
import dev.mintfs.nio.kernel.Failures;
import dev.mintfs.nio.kernel.Mount;
import dev.mintfs.xfs.Check;
import dev.mintfs.xfs.Fault;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The check before a volume's first change.
 *
 * <p>The driver's own check runs on a cache of its own, over a layer that counts what it reads. A
 * check that uses up its allowance without a fault is cut off, and the volume is taken for healthy.
 * Any fault is a sign of trouble and lifts the limit; a grave one ends the check.
 */
final class WriteGate implements Mount.Action {
  /** In transfers, where a long one counts once more for each {@link #BYTES_PER_TRANSFER}. */
  private static final int ALLOWANCE = 1024;

  private static final int BYTES_PER_TRANSFER = 32 << 10;

  private final Disk disk;
  private final ProbedVolume volume;
  private final Settings settings;
  private @Nullable String refusal;

  WriteGate(Disk disk, ProbedVolume volume, Settings settings) {
    this.disk = disk;
    this.volume = volume;
    this.settings = settings.forOwnCheck();
  }

  /** Returns if the volume may be written. After a failure of the device, it can be asked again. */
  @Override
  public void run() throws IOException {
    if (refusal == null) {
      refusal = findDamage(new Look(disk));
    }
    if (refusal != null) {
      throw new MintException(ErrorCode.EROFS, refusal);
    }
  }

  /** Returns whether the check finds no fault at all. */
  boolean isFlawless() throws IOException {
    Look look = new Look(disk);
    return findDamage(look) == null && !look.faulty;
  }

  private @Nullable String findDamage(Look look) throws IOException {
    try (AttachedDisk attached = settings.attach(look, null)) {
      look.requireNoFailure();
      VolumeCheck.run(attached, volume, settings, look);
    } catch (IOException e) {
      ErrorCode code = Failures.coded(e).code();
      if (!look.stopped && code != ErrorCode.ENOSYS) {
        look.requireNoFailure();
        if (Failures.isOfDevice(e)) {
          throw e;
        }
        return refusal("it cannot be checked (" + e.getMessage() + ")", false);
      }
    }
    look.requireNoFailure();
    Fault grave = look.grave;
    return grave == null
        ? null
        : refusal(
            grave.place() + ": " + grave.problem(),
            grave.severity() == Fault.Severity.BLOCKS_WRITING);
  }

  private static String refusal(String cause, boolean mendable) {
    return "the volume is damaged, and writing could make it worse: "
        + cause
        + (mendable
            ? "; run check --repair"
            : "; check --repair cannot mend that: save the files with get")
        + ", or write anyway with the option allowDamaged";
  }

  /** Both ends of one check: what it reads, and what it finds. */
  private static final class Look extends ForwardingDisk implements Check {
    private long allowance = ALLOWANCE;
    private @Nullable IOException failure;
    @Nullable Fault grave;
    boolean faulty;

    /** Whether reads fail because enough has been seen. What is reported then means nothing. */
    boolean stopped;

    Look(Disk disk) {
      super(disk);
    }

    @Override
    public void read(long sector, ByteBuffer buffer) throws IOException {
      allowance -= 1 + buffer.remaining() / BYTES_PER_TRANSFER;
      stopped |= allowance < 0;
      if (stopped) {
        throw new IOException("the check before writing has seen enough");
      }
      try {
        super.read(sector, buffer);
      } catch (IOException e) {
        failure = e;
        throw e;
      }
    }

    /** What was made of a failed read says nothing about the volume. */
    void requireNoFailure() throws MintException {
      if (failure != null) {
        throw new MintException(
            ErrorCode.EREAD,
            "cannot check the volume before writing: " + failure.getMessage(),
            failure);
      }
    }

    @Override
    public boolean isReadOnly() {
      return true;
    }

    @Override
    public boolean repairing() {
      return false;
    }

    @Override
    public boolean isBeforeWriting() {
      return true;
    }

    @Override
    public void suspectDamage() {
      allowance = Long.MAX_VALUE;
    }

    @Override
    public void report(Fault fault) {
      if (!stopped) {
        faulty = true;
        allowance = Long.MAX_VALUE;
        stopped = fault.severity() != Fault.Severity.HARMLESS;
        grave = stopped ? fault : null;
      }
    }
  }
}
