package dev.mintfs.cache;

import dev.mintfs.bio.Config;
import dev.mintfs.bio.Device;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.cache.HeldDrive.Identity;
import dev.mintfs.cache.HeldDrive.Settings;
import dev.mintfs.xhdi.DriveInfo;
import dev.mintfs.xhdi.Medium;
import dev.mintfs.xhdi.Target;
import dev.mintfs.xhdi.TargetInfo;
import dev.mintfs.xhdi.TargetInfo.Flag;
import dev.mintfs.xhdi.Xhdi;
import dev.mintfs.xhdi.XhdiException;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The drive numbers of a cache: who holds which, and how each is configured. */
final class DriveTable {
  static final int MIN_SECTOR_SIZE = 512;

  private final @Nullable Xhdi xhdi;
  private final UnitPool pool;
  private final InstantSource clock;

  // Guarded by the pool's monitor.
  private final Map<Integer, HeldDrive> held = new TreeMap<>();
  private final Map<Integer, Settings> settings = new HashMap<>();
  private boolean closed;

  DriveTable(@Nullable Xhdi xhdi, UnitPool pool, InstantSource clock) {
    this.xhdi = xhdi;
    this.pool = pool;
    this.clock = clock;
  }

  HeldDrive open(int number) throws MintException {
    if (xhdi == null || number < 0) {
      throw noSuchDrive(number);
    }
    try {
      DriveInfo place = xhdi.inqDev(number);
      Target target = place.medium().target();
      TargetInfo info = xhdi.inqTarget(target);
      if (info.flags().contains(Flag.RESERVED)) {
        throw new MintException(ErrorCode.EBUSY, "drive " + number + " is reserved");
      }
      long present = Math.min(place.size(), xhdi.getCapacity(target) - place.start());
      Identity identity = new Identity(number, Math.max(0, present), place.id(), info.flags());
      synchronized (pool) {
        Device device = deviceFor(xhdi, place.medium(), info.flags());
        return hold(
            identity, new DevicePort(device, place.start(), info.sectorSize(), pool.counters));
      }
    } catch (XhdiException e) {
      throw new MintException(
          DevicePort.codeOf(e, ErrorCode.EIO), "drive " + number + ": " + e.getMessage(), e);
    }
  }

  HeldDrive reserve(int number, long start, long size, Device device) throws MintException {
    if (start < 0 || size < 0) {
      throw new IllegalArgumentException("no drive has " + size + " sectors from sector " + start);
    }
    synchronized (pool) {
      return hold(
          new Identity(number, size, "", Set.of()),
          new DevicePort(device, start, MIN_SECTOR_SIZE, pool.counters));
    }
  }

  void free(HeldDrive drive) throws MintException {
    drive.writeBack.lock.lock();
    try {
      while (!drive.freed) {
        boolean nothingToSave = drive.abandoned || drive.port.mediumChanged;
        synchronized (pool) {
          nothingToSave &= drive.queue.size() == 0;
        }
        if (!nothingToSave) {
          drive.writeBack.sync();
        }
        synchronized (pool) {
          // Another thread may have marked a unit meanwhile.
          drive.freed = drive.queue.size() == 0;
          while (drive.freed && drive.loading > 0) {
            pool.awaitLoad();
          }
        }
      }
      drive.dropAll();
      synchronized (pool) {
        held.remove(drive.drive(), drive);
      }
    } finally {
      drive.writeBack.lock.unlock();
    }
  }

  void setPhysicalSectorSize(HeldDrive drive, int bytes) throws MintException {
    HeldDrive.checkSectorSize(bytes, MIN_SECTOR_SIZE);
    if (drive.port.device instanceof XhdiDevice && bytes != drive.port.sectorSize) {
      throw new IllegalArgumentException(
          drive + " has sectors of " + drive.port.sectorSize + " bytes, not " + bytes);
    }
    drive.writeBack.sync();
    drive.dropAll();
    drive.port.sectorSize = bytes;
    drive.setLogicalSectorSize(bytes);
  }

  boolean writeProtect(int number, Config.Mode mode) throws MintException {
    Settings switches = settingsOf(number);
    HeldDrive drive = holderOf(number);
    boolean imposed = drive != null ? drive.isMediumProtected() : isMediumProtected(number);
    if (mode == Config.Mode.DISABLE && imposed) {
      throw new MintException(ErrorCode.EACCES, "the medium itself is write-protected");
    }
    if (mode == Config.Mode.ENABLE && drive != null) {
      protect(drive);
    } else if (mode != Config.Mode.ASK) {
      switches.writeProtect = mode == Config.Mode.ENABLE;
    }
    return imposed || switches.writeProtect;
  }

  boolean writeBack(int number, Config.Mode mode) throws MintException {
    Settings switches = settingsOf(number);
    HeldDrive drive = holderOf(number);
    if (mode == Config.Mode.DISABLE && drive != null) {
      drive.writeBack.sync();
    }
    if (mode != Config.Mode.ASK) {
      switches.writeBack = mode == Config.Mode.ENABLE;
    }
    return switches.writeBack;
  }

  List<HeldDrive> all() {
    synchronized (pool) {
      return new ArrayList<>(held.values());
    }
  }

  /** Frees every drive that can be synced, and hands out no more. */
  void close() throws MintException {
    synchronized (pool) {
      closed = true;
    }
    MintException failure = null;
    for (HeldDrive drive : all()) {
      try {
        free(drive);
      } catch (MintException e) {
        if (failure == null) {
          failure = e;
        } else {
          failure.addSuppressed(e);
        }
      }
    }
    if (failure != null) {
      throw failure;
    }
  }

  static void checkNumber(int number) throws MintException {
    if (number < 0) {
      throw noSuchDrive(number);
    }
  }

  private Settings settingsOf(int number) throws MintException {
    checkNumber(number);
    synchronized (pool) {
      Settings found = settings.get(number);
      if (found == null) {
        found = new Settings();
        settings.put(number, found);
      }
      return found;
    }
  }

  /** Switches protection on at a moment when nothing is left to write. */
  private void protect(HeldDrive drive) throws MintException {
    drive.writeBack.lock.lock();
    try {
      while (!drive.settings.writeProtect) {
        drive.writeBack.sync();
        synchronized (pool) {
          drive.settings.writeProtect = drive.queue.size() == 0;
        }
      }
    } finally {
      drive.writeBack.lock.unlock();
    }
  }

  private boolean isMediumProtected(int number) {
    try {
      return xhdi != null
          && xhdi.inqTarget(xhdi.inqDev(number).medium().target())
              .flags()
              .contains(Flag.WRITE_PROTECTED);
    } catch (XhdiException e) {
      return false; // A drive without a medium can be configured all the same.
    }
  }

  private @Nullable HeldDrive holderOf(int number) {
    synchronized (pool) {
      return held.get(number);
    }
  }

  private HeldDrive hold(Identity identity, DevicePort port) throws MintException {
    if (closed) {
      throw new IllegalStateException("the cache is closed");
    }
    if (held.containsKey(identity.number())) {
      throw new MintException(ErrorCode.EBUSY, "drive " + identity.number() + " is in use");
    }
    HeldDrive drive = new HeldDrive(pool, port, identity, settingsOf(identity.number()), clock);
    held.put(identity.number(), drive);
    return drive;
  }

  private Device deviceFor(Xhdi xhdi, Medium medium, Set<Flag> flags) {
    for (HeldDrive drive : held.values()) {
      if (drive.port.device instanceof XhdiDevice device) {
        if (device.medium.equals(medium)) {
          return device;
        }
        if (device.medium.target().equals(medium.target())) {
          device.giveWay();
        }
      }
    }
    return new XhdiDevice(
        xhdi, medium, flags.contains(Flag.REMOVABLE) && flags.contains(Flag.LOCKABLE));
  }

  private static MintException noSuchDrive(int number) {
    return new MintException(ErrorCode.ENXIO, "there is no drive " + number);
  }
}
