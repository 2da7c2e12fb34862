package dev.mintfs.cache;

import dev.mintfs.bio.Device;
import dev.mintfs.xhdi.Medium;
import dev.mintfs.xhdi.Xhdi;
import dev.mintfs.xhdi.XhdiError;
import dev.mintfs.xhdi.XhdiException;
import java.nio.ByteBuffer;

/** One medium of an XHDI device. The drives on it share one instance. */
final class XhdiDevice implements Device {
  final Medium medium;
  private final Xhdi xhdi;

  /** Whether the door is this medium's to lock. Guarded by the pool's monitor. */
  private boolean lockable;

  /** The drives that have unwritten changes. Guarded likewise. */
  private int holders;

  XhdiDevice(Xhdi xhdi, Medium medium, boolean lockable) {
    this.xhdi = xhdi;
    this.medium = medium;
    this.lockable = lockable;
  }

  @Override
  public void read(long sector, ByteBuffer buffer) throws XhdiException {
    xhdi.read(medium, sector, buffer);
  }

  @Override
  public void write(long sector, ByteBuffer buffer) throws XhdiException {
    xhdi.write(medium, sector, buffer);
  }

  @Override
  public void flush() throws XhdiException {
    xhdi.flush(medium);
  }

  @Override
  public boolean diskChanged() throws XhdiException {
    try {
      return xhdi.inqTarget(medium.target()).medium().serial() != medium.serial();
    } catch (XhdiException e) {
      if (e.error() == XhdiError.UNKNOWN_DEVICE || e.error() == XhdiError.NOT_READY) {
        return true;
      }
      throw e;
    }
  }

  /** Keeps the medium locked in as long as any drive asks for it. */
  void hold(boolean hold) {
    holders += hold ? 1 : -1;
    if (lockable && holders == (hold ? 1 : 0)) {
      lockDoor(hold);
    }
  }

  /** Leaves the door to the medium that has taken this one's place. */
  void giveWay() {
    if (lockable && holders > 0) {
      lockDoor(false);
    }
    lockable = false;
  }

  private void lockDoor(boolean lock) {
    try {
      xhdi.lock(medium.target(), lock, Xhdi.NO_KEY);
    } catch (XhdiException e) {
      // The lock is a courtesy. Every transfer names its medium, and so cannot reach another.
    }
  }
}
