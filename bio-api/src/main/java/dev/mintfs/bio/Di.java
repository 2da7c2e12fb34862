package dev.mintfs.bio;

import java.io.IOException;

/** A held drive, from {@link Bio#getDi} or {@link Bio#resDi} until {@link Bio#freeDi}. */
public interface Di {
  /** Returns the drive number. */
  int drive();

  /** Returns the drive's first physical sector on its device. */
  long start();

  /**
   * Returns the drive's length in physical sectors. Where a medium ends before its partition does,
   * as in a cut image, only the sectors present count.
   */
  long size();

  /** Returns the drive's length in bytes. */
  default long sizeInBytes() {
    return size() * physicalSectorSize();
  }

  /** Returns the bytes in a physical sector, the smallest transfer. */
  int physicalSectorSize();

  /** Returns the bytes in a logical sector, in which {@code sector} arguments count. */
  int logicalSectorSize();

  /** Returns the partition's id as in {@link dev.mintfs.xhdi.DriveInfo#id}; empty without one. */
  String id();

  /** Returns whether the medium or {@link Config#WRITE_PROTECT} forbids changes. */
  boolean isWriteProtected();

  /** Returns whether {@link Config#WRITE_BACK} is on. */
  boolean isWriteBack();

  /** Returns whether the medium can be taken out. */
  boolean isRemovable();

  /**
   * Asks the device whether the medium has changed since this DI was made. Once that is known, from
   * here or from a transfer, every access fails with {@link ErrorCode#ECHMEDIA}: invalidate and
   * free the DI, and get a new one.
   */
  boolean diskChanged() throws IOException;
}
