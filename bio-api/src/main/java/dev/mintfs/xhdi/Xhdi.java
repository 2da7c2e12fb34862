package dev.mintfs.xhdi;

import java.nio.ByteBuffer;
import java.util.BitSet;

/**
 * Hard disks, after the Atari's XHDI 1.30. A {@link Target} is a device; a drive is a numbered run
 * of sectors on one, usually a partition.
 *
 * <p>A transfer names the {@link Medium} that it is meant for, and fails with {@link
 * XhdiError#MEDIUM_CHANGED} if another is in the device. No caller can therefore miss a change.
 *
 * <p>Every call is safe from any thread, and an interrupt harms no other thread's calls.
 */
public interface Xhdi {
  /** The XHDI version that these calls follow, as in {@link #getVersion}. */
  int VERSION = 0x0130;

  /** The key for a device that nobody has {@linkplain #reserve reserved}. */
  int NO_KEY = 0;

  /** Returns the version, major number in the high byte. */
  int getVersion();

  /** Returns the numbers of the drives served, as a copy. */
  BitSet drvMap();

  /** Says where a drive is. */
  DriveInfo inqDev(int drive) throws XhdiException;

  /** Says what a device is and what state it is in. */
  TargetInfo inqTarget(Target target) throws XhdiException;

  /** Returns the number of sectors on the medium in a device. */
  long getCapacity(Target target) throws XhdiException;

  /** Fills the rest of {@code buffer}, a whole number of sectors, and advances its position. */
  void read(Medium medium, long sector, ByteBuffer buffer) throws XhdiException;

  /**
   * Writes the rest of {@code buffer}, a whole number of sectors, and advances its position. After
   * a failure any of the sectors may have been written.
   */
  void write(Medium medium, long sector, ByteBuffer buffer) throws XhdiException;

  /**
   * Makes sure that no later write reaches the medium before the earlier ones. Whether that holds
   * through a power cut, or only through the end of the process, is a setting of the device.
   */
  void flush(Medium medium) throws XhdiException;

  /** Flushes, and waits until the hardware has stored all earlier writes. */
  void force(Medium medium) throws XhdiException;

  /** Reserves a device, and returns the key that lock, stop and eject need from now on. */
  int reserve(Target target) throws XhdiException;

  /** Ends a reservation. */
  void release(Target target, int key) throws XhdiException;

  /** Locks the medium in, or unlocks it. */
  void lock(Target target, boolean lock, int key) throws XhdiException;

  /** Stops the motor, or starts it. Any transfer starts it too. */
  void stop(Target target, boolean stop, int key) throws XhdiException;

  /** Ejects the medium, unless it is locked in, or loads it. */
  void eject(Target target, boolean eject, int key) throws XhdiException;

  /** Treats the medium as a new one, and reads its partition table again. */
  void mediumChanged(Target target) throws XhdiException;
}
