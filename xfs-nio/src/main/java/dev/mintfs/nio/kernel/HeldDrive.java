package dev.mintfs.nio.kernel;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Config;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.cache.CacheStats;
import dev.mintfs.xfs.Feature;
import dev.mintfs.xfs.Options;
import dev.mintfs.xfs.Xfs;
import dev.mintfs.xhdi.Xhdi;
import java.io.Closeable;
import java.io.IOException;
import java.time.Clock;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A held partition or whole disk. */
public final class HeldDrive implements Closeable {
  private final AttachedDisk disk;
  private final int partition;
  private final Bio bio;
  private final Di di;
  private final boolean askedReadOnly;
  private final @Nullable String objection;
  private boolean ownsDisk;
  private boolean driverWrites = true;
  private volatile @Nullable CacheStats lastStats;

  HeldDrive(
      AttachedDisk disk, int partition, Di di, boolean askedReadOnly, @Nullable String objection) {
    this.disk = disk;
    this.partition = partition;
    this.askedReadOnly = askedReadOnly;
    this.objection = objection;
    this.bio = disk.cache().bio();
    this.di = di;
  }

  public Bio bio() {
    return bio;
  }

  public Di di() {
    return di;
  }

  public CachePool cache() {
    return disk.cache();
  }

  /** Returns the partition's number, or 0 for the whole disk. */
  public int partition() {
    return partition;
  }

  /** Says what is wrong with the table. A reader gets no refusal that would name an objection. */
  public Optional<String> tableDamage() {
    Optional<String> damage = partition == 0 ? Optional.empty() : disk.table().damage();
    if (!askedReadOnly || objection == null) {
      return damage;
    }
    return Optional.of(damage.isEmpty() ? objection : objection + "; " + damage.get());
  }

  /** Has the disk closed with this drive. */
  public void ownDisk() {
    ownsDisk = true;
  }

  /** Returns the DI as a driver is promised to find it, or refuses the driver. */
  public Di handTo(Xfs driver) throws MintException {
    try {
      bio.require(driver.bioVersion(), driver.bioRevision());
    } catch (MintException e) {
      throw new MintException(e.code(), driver.name() + ": " + e.getMessage(), e);
    }
    bio.setLshift(di, di.physicalSectorSize());
    return di;
  }

  public Mount mount(Xfs driver, Options options, Clock clock) throws IOException {
    Mount mount = new Mount(this, driver.mount(bio, handTo(driver), options), clock);
    driverWrites = mount.has(Feature.WRITE);
    return mount;
  }

  public void sync() throws IOException {
    bio.syncDrv(di);
    if (disk.savesOnForce()) {
      force();
    }
  }

  void force() throws IOException {
    Xhdi xhdi = cache().controller();
    xhdi.force(xhdi.inqDev(di.drive()).medium());
  }

  /** Gives up the changes that could not be written, and lets no more be made. */
  void abandon() throws IOException {
    bio.invalidate(di);
    bio.config(di.drive(), Config.WRITE_PROTECT, Config.Mode.ENABLE);
  }

  /** Says why the volume on this drive is read-only, given that it is. */
  public MintException whyReadOnly() {
    if (objection != null && !askedReadOnly) {
      return new MintException(
          ErrorCode.EROFS,
          driverWrites
              ? objection + "; to write anyway and risk what is there, use the option allowDamaged"
              : "the driver cannot write this volume, and " + objection);
    }
    String reason =
        askedReadOnly
            ? "the image was opened read-only"
            : di.isWriteProtected() ? disk.readOnlyReason() : "the driver cannot write this volume";
    return new MintException(ErrorCode.EROFS, reason);
  }

  public CacheStats stats() {
    CacheStats last = lastStats;
    return last == null ? cache().stats() : last;
  }

  /** Syncs and frees the drive. What cannot be written is given up, and reported. */
  @Override
  public void close() throws IOException {
    AttachedDisk owned = ownsDisk ? disk : null;
    try (owned) {
      try {
        if (!di.isWriteProtected()) {
          sync();
        }
        lastStats = cache().stats();
        bio.freeDi(di);
      } catch (IOException e) {
        lastStats = cache().stats();
        bio.invalidate(di);
        Failures.closeAfter(e, () -> bio.freeDi(di));
        throw e;
      }
    }
  }
}
