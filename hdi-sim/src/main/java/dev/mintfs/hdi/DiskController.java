package dev.mintfs.hdi;

import dev.mintfs.hdi.controller.DriveMap;
import dev.mintfs.hdi.controller.TargetDevice;
import dev.mintfs.hdi.sector.Sectors;
import dev.mintfs.xhdi.DriveInfo;
import dev.mintfs.xhdi.Medium;
import dev.mintfs.xhdi.Target;
import dev.mintfs.xhdi.TargetInfo;
import dev.mintfs.xhdi.Xhdi;
import dev.mintfs.xhdi.XhdiError;
import dev.mintfs.xhdi.XhdiException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * An XHDI driver for any number of {@link Disk}s, attached and detached at run time. It never
 * closes a disk. Transfers take no lock here, and no lock is held while a table is read.
 */
public final class DiskController implements Xhdi {
  private static final int LARGEST_KEY = 0xFFFF;

  /** Guards all changes, here and in the devices. */
  private final Object lock = new Object();

  private final DriveMap drives = new DriveMap();

  /** By major number; replaced, never changed. */
  private volatile @Nullable TargetDevice[] devices = {};

  /** Counts across devices, so that a medium is not mistaken for one at a reused address. */
  private long lastSerial;

  private int lastKey;

  /** Makes a controller without devices. */
  public DiskController() {}

  /** Adds a device with a fixed medium, and reads its partition table. */
  public Attachment attach(Disk disk) {
    return add(disk, false);
  }

  /** Adds a device whose medium can be locked in, ejected and exchanged. */
  public Attachment attachRemovable(Disk disk) {
    return add(disk, true);
  }

  @Override
  public int getVersion() {
    return VERSION;
  }

  @Override
  public BitSet drvMap() {
    synchronized (lock) {
      return drives.served();
    }
  }

  @Override
  public DriveInfo inqDev(int drive) throws XhdiException {
    synchronized (lock) {
      return drives.describe(drive);
    }
  }

  @Override
  public TargetInfo inqTarget(Target target) throws XhdiException {
    synchronized (lock) {
      return device(target).describe();
    }
  }

  @Override
  public long getCapacity(Target target) throws XhdiException {
    return device(target).loaded().disk().sectors();
  }

  @Override
  public void read(Medium medium, long sector, ByteBuffer buffer) throws XhdiException {
    Disk disk = disk(medium);
    Sectors.checkRange(disk, sector, buffer);
    try {
      disk.read(sector, buffer);
    } catch (IOException e) {
      throw coded(e, XhdiError.READ_ERROR, "cannot read at sector " + sector);
    }
  }

  @Override
  public void write(Medium medium, long sector, ByteBuffer buffer) throws XhdiException {
    Disk disk = disk(medium);
    Sectors.checkWrite(disk, sector, buffer);
    try {
      disk.write(sector, buffer);
    } catch (IOException e) {
      throw coded(e, XhdiError.WRITE_ERROR, "cannot write at sector " + sector);
    }
  }

  @Override
  public void flush(Medium medium) throws XhdiException {
    try {
      disk(medium).flush();
    } catch (IOException e) {
      throw coded(e, XhdiError.WRITE_ERROR, "cannot flush the disk");
    }
  }

  @Override
  public void force(Medium medium) throws XhdiException {
    try {
      disk(medium).force();
    } catch (IOException e) {
      throw coded(e, XhdiError.WRITE_ERROR, "cannot flush the disk");
    }
  }

  @Override
  public int reserve(Target target) throws XhdiException {
    synchronized (lock) {
      lastKey = lastKey % LARGEST_KEY + 1;
      device(target).reserve(lastKey);
      return lastKey;
    }
  }

  @Override
  public void release(Target target, int key) throws XhdiException {
    synchronized (lock) {
      device(target).release(key);
    }
  }

  @Override
  public void lock(Target target, boolean lock, int key) throws XhdiException {
    synchronized (this.lock) {
      device(target).lock(lock, key);
    }
  }

  @Override
  public void stop(Target target, boolean stop, int key) throws XhdiException {
    synchronized (lock) {
      device(target).stop(stop, key);
    }
  }

  /**
   * {@inheritDoc} Loading takes back the disk that was ejected, as a new medium: anything may have
   * happened to it meanwhile.
   */
  @Override
  public void eject(Target target, boolean eject, int key) throws XhdiException {
    TargetDevice device;
    TargetDevice.Stay stay;
    synchronized (lock) {
      device = device(target);
      device.checkRemovable();
      device.checkKey(key);
      stay = device.stay();
      if (eject) {
        device.checkUnlocked();
        device.change(new TargetDevice.Stay(stay.disk(), stay.table(), ++lastSerial, false));
      }
    }
    if (!eject && !stay.loaded()) {
      reload(device, stay);
    }
  }

  @Override
  public void mediumChanged(Target target) throws XhdiException {
    TargetDevice device = device(target);
    reload(device, device.loaded());
  }

  int drive(TargetDevice device, int partition) {
    synchronized (lock) {
      return drives.drive(device, partition);
    }
  }

  void insert(TargetDevice device, Disk disk, boolean evenIfLocked) throws XhdiException {
    device.checkRemovable();
    PartitionTable table = tableOf(disk);
    synchronized (lock) {
      if (!evenIfLocked) {
        device.checkUnlocked();
      }
      load(device, disk, table);
    }
  }

  void detach(TargetDevice device) {
    synchronized (lock) {
      if (isAttached(device)) {
        place(device.target().major(), null);
        drives.free(device);
      }
    }
  }

  private Attachment add(Disk disk, boolean removable) {
    Sectors.checkSize(disk.sectorSize());
    PartitionTable table = tableOf(disk);
    synchronized (lock) {
      int major = 0;
      while (major < devices.length && devices[major] != null) {
        major++;
      }
      TargetDevice.Stay stay = new TargetDevice.Stay(disk, table, ++lastSerial, true);
      TargetDevice device = new TargetDevice(new Target(major, 0), removable, stay);
      place(major, device);
      drives.assign(device);
      return new Attachment(this, device);
    }
  }

  /** Starts a new stay of the same disk, unless another change has come first. */
  private void reload(TargetDevice device, TargetDevice.Stay stay) throws XhdiException {
    PartitionTable table = tableOf(stay.disk());
    synchronized (lock) {
      if (device.stay().serial() == stay.serial()) {
        load(device, stay.disk(), table);
      }
    }
  }

  private void load(TargetDevice device, Disk disk, PartitionTable table) throws XhdiException {
    if (!isAttached(device)) {
      throw unknown(device.target());
    }
    device.change(new TargetDevice.Stay(disk, table, ++lastSerial, true));
    drives.assign(device);
  }

  private void place(int major, @Nullable TargetDevice device) {
    @Nullable TargetDevice[] next = Arrays.copyOf(devices, Math.max(devices.length, major + 1));
    next[major] = device;
    devices = next;
  }

  private boolean isAttached(TargetDevice device) {
    return devices[device.target().major()] == device;
  }

  private Disk disk(Medium medium) throws XhdiException {
    return device(medium.target()).access(medium);
  }

  private TargetDevice device(Target target) throws XhdiException {
    @Nullable TargetDevice[] all = devices;
    int major = target.major();
    TargetDevice device =
        target.minor() == 0 && major >= 0 && major < all.length ? all[major] : null;
    if (device == null) {
      throw unknown(target);
    }
    return device;
  }

  private static PartitionTable tableOf(Disk disk) {
    try {
      return PartitionTable.read(disk);
    } catch (IOException e) {
      return PartitionTable.unreadable(e);
    }
  }

  private static XhdiException unknown(Target target) {
    return new XhdiException(XhdiError.UNKNOWN_DEVICE, "there is no device " + target);
  }

  private static XhdiException coded(IOException e, XhdiError error, String what) {
    if (e instanceof XhdiException coded) {
      return coded;
    }
    String cause = e.getMessage() == null ? e.getClass().getSimpleName() : e.getMessage();
    return new XhdiException(error, what + ": " + cause, e);
  }
}
