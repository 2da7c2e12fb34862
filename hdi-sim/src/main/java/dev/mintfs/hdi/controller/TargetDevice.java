package dev.mintfs.hdi.controller;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.PartitionTable;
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
public final class TargetDevice {
  /**
   * One stay of a disk in the device, or the time after its eject. A transfer reads this once, so
   * one that races with a change still goes to the disk that it was meant for.
   */
  public record Stay(Disk disk, PartitionTable table, long serial, boolean loaded) {}

  private final Target target;
  private final boolean removable;
  private volatile Stay stay;
  private volatile boolean stopped;
  private boolean locked;
  private int key = Xhdi.NO_KEY;

  public TargetDevice(Target target, boolean removable, Stay stay) {
    this.target = target;
    this.removable = removable;
    this.stay = stay;
  }

  public Target target() {
    return target;
  }

  public Stay stay() {
    return stay;
  }

  public Stay loaded() throws XhdiException {
    Stay now = stay;
    if (!now.loaded()) {
      throw new XhdiException(XhdiError.NOT_READY, "device " + target + " holds no medium");
    }
    return now;
  }

  /** Returns the disk for a transfer, and starts the motor. */
  public Disk access(Medium medium) throws XhdiException {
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

  public TargetInfo describe() {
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

  public void change(Stay next) {
    stay = next;
  }

  public void reserve(int newKey) throws XhdiException {
    checkKey(Xhdi.NO_KEY);
    key = newKey;
  }

  public void release(int given) throws XhdiException {
    checkKey(given);
    key = Xhdi.NO_KEY;
  }

  public void lock(boolean lock, int given) throws XhdiException {
    checkRemovable();
    checkKey(given);
    locked = lock;
  }

  public void stop(boolean stop, int given) throws XhdiException {
    checkKey(given);
    stopped = stop;
  }

  public void checkKey(int given) throws XhdiException {
    if (key != Xhdi.NO_KEY && key != given) {
      throw new XhdiException(XhdiError.RESERVED, "device " + target + " is reserved");
    }
  }

  public void checkRemovable() throws XhdiException {
    if (!removable) {
      throw new XhdiException(
          XhdiError.INVALID_FUNCTION, "device " + target + " has a fixed medium");
    }
  }

  public void checkUnlocked() throws XhdiException {
    if (locked && stay.loaded()) {
      throw new XhdiException(
          XhdiError.REMOVAL_PREVENTED, "the medium is locked in device " + target);
    }
  }
}
