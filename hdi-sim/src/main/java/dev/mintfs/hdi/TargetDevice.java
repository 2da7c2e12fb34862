package dev.mintfs.hdi;

import dev.mintfs.xhdi.Medium;
import dev.mintfs.xhdi.Target;
import dev.mintfs.xhdi.TargetInfo;
import dev.mintfs.xhdi.TargetInfo.Flag;
import dev.mintfs.xhdi.Xhdi;
import dev.mintfs.xhdi.XhdiError;
import dev.mintfs.xhdi.XhdiException;
import java.util.EnumSet;
import java.util.Set;

/**
 * The mechanics of one XHDI target: its medium, door, motor and reservation. Changes need the
 * controller's lock; transfers take none.
 */
final class TargetDevice {
  /**
   * One stay of a disk in the device, or the time after its eject. A transfer reads this once, so
   * one that races with a change still goes to the disk that it was meant for.
   */
  record Stay(Disk disk, PartitionTable table, long serial, boolean loaded) {}

  private final Target target;
  private final boolean removable;
  private volatile Stay stay;
  private volatile boolean stopped;
  private boolean locked;
  private int key = Xhdi.NO_KEY;

  TargetDevice(Target target, boolean removable, Stay stay) {
    this.target = target;
    this.removable = removable;
    this.stay = stay;
  }

  Target target() {
    return target;
  }

  Stay stay() {
    return stay;
  }

  Stay loaded() throws XhdiException {
    Stay now = stay;
    if (!now.loaded()) {
      throw new XhdiException(XhdiError.NOT_READY, "device " + target + " holds no medium");
    }
    return now;
  }

  /** Returns the disk for a transfer, and starts the motor. */
  Disk access(Medium medium) throws XhdiException {
    Stay now = loaded();
    if (now.serial() != medium.serial()) {
      throw new XhdiException(
          XhdiError.MEDIUM_CHANGED, "the medium in device " + target + " has changed");
    }
    if (stopped) {
      stopped = false;
    }
    return now.disk();
  }

  TargetInfo describe() {
    Stay now = stay;
    Set<Flag> flags = EnumSet.of(Flag.STOPPABLE);
    if (removable) {
      flags.addAll(EnumSet.of(Flag.REMOVABLE, Flag.LOCKABLE, Flag.EJECTABLE));
    }
    if (locked) {
      flags.add(Flag.LOCKED);
    }
    if (stopped) {
      flags.add(Flag.STOPPED);
    }
    if (key != Xhdi.NO_KEY) {
      flags.add(Flag.RESERVED);
    }
    if (now.loaded() && now.disk().isReadOnly()) {
      flags.add(Flag.WRITE_PROTECTED);
    }
    return new TargetInfo(
        now.disk().name(), now.disk().sectorSize(), new Medium(target, now.serial()), flags);
  }

  void change(Stay next) {
    stay = next;
  }

  void reserve(int newKey) throws XhdiException {
    checkKey(Xhdi.NO_KEY);
    key = newKey;
  }

  void release(int given) throws XhdiException {
    checkKey(given);
    key = Xhdi.NO_KEY;
  }

  void lock(boolean lock, int given) throws XhdiException {
    checkRemovable();
    checkKey(given);
    locked = lock;
  }

  void stop(boolean stop, int given) throws XhdiException {
    checkKey(given);
    stopped = stop;
  }

  void checkKey(int given) throws XhdiException {
    if (key != Xhdi.NO_KEY && key != given) {
      throw new XhdiException(XhdiError.RESERVED, "device " + target + " is reserved");
    }
  }

  void checkRemovable() throws XhdiException {
    if (!removable) {
      throw new XhdiException(
          XhdiError.INVALID_FUNCTION, "device " + target + " has a fixed medium");
    }
  }

  void checkUnlocked() throws XhdiException {
    if (locked && stay.loaded()) {
      throw new XhdiException(
          XhdiError.REMOVAL_PREVENTED, "the medium is locked in device " + target);
    }
  }
}
