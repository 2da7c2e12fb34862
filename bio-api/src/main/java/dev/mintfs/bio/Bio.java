package dev.mintfs.bio;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The block cache, as a file system driver sees it.
 *
 * <ol>
 *   <li>A {@link Unit} is yours until your thread's next call of this interface, apart from calls
 *       that are given that unit. {@link #lock} keeps it for longer.
 *   <li>Change a unit's bytes first, then call {@link #markModified(Unit)}. The bytes as they are
 *       at that call are what gets written, so every further change needs another mark.
 *   <li>Marked changes are on disk once {@link #syncDrv} has returned. They may get there earlier,
 *       in any order, unless you {@linkplain #markModified(Unit, int) rank} them.
 *   <li>Every lock needs its unlock, and every resident unit its release.
 *   <li>Any thread may make any call. Keeping two threads from changing one block at the same time
 *       is the driver's job.
 * </ol>
 *
 * <pre>{@code
 * bio.require(3, 1);
 * Di di = bio.getDi(drive);
 * try {
 *   bio.setLshift(di, 1024);
 *   Unit unit = bio.read(di, 1, 1024);
 *   unit.data().putShort(18, (short) 1);
 *   bio.markModified(unit);
 * } finally {
 *   bio.freeDi(di); // syncs
 * }
 * }</pre>
 *
 * <p>A {@code sector} counts {@linkplain #setLshift logical sectors} from the start of the drive,
 * whatever the {@code blockSize}. A {@code blockSize} is in bytes and a multiple of the physical
 * sector size. A byte of the disk has one cached value: a marked change shows in every unit and
 * transfer that covers it.
 *
 * <p>What the disk or its contents can cause is a {@link MintException}. What only a mistake in the
 * driver can cause, such as a freed DI or a unit used too late, is an {@link IllegalStateException}
 * or {@link IllegalArgumentException} and leaves the cache unchanged. A call newer than {@link
 * #revision()} throws {@link UnsupportedOperationException}.
 */
public interface Bio {
  /** The version described here. Another version is incompatible. */
  int VERSION = 3;

  /** The newest revision described here. A revision only adds calls. */
  int REVISION = 3;

  /** The highest rank that {@link #markModified(Unit, int)} takes. */
  int MAX_RANK = 15;

  /** Returns the version that this cache implements. */
  int version();

  /** Returns the revision that this cache offers. */
  int revision();

  /**
   * Makes the check that a driver starts with. A mock makes it only if it calls real methods, as
   * {@code mock(Bio.class, CALLS_REAL_METHODS)} does.
   *
   * @throws MintException {@link ErrorCode#ENOSYS} on another version or a lower revision
   */
  default void require(int version, int revision) throws MintException {
    if (version() != version || revision() < revision) {
      throw new MintException(
          ErrorCode.ENOSYS,
          "the driver needs Bio version %d, revision %d or later, but the cache is version %d, revision %d"
              .formatted(version, revision, version(), revision()));
    }
  }

  /**
   * Asks for or changes a setting of a drive, which need not be held. A setting outlives the DI.
   * Switching write protection on or write-back off syncs the drive first.
   *
   * @return the value after the call: 1 or 0 for a switch, bytes for {@link Config#MAX_BLOCK}
   * @throws MintException {@link ErrorCode#EACCES} on lifting a protection that the medium imposes
   */
  int config(int drive, Config setting, Config.Mode mode) throws IOException;

  /**
   * Takes hold of an XHDI drive. Logical sectors start out as large as physical ones.
   *
   * @throws MintException {@link ErrorCode#EBUSY} if the drive is held or reserved, {@link
   *     ErrorCode#ENXIO} if there is none, {@link ErrorCode#ENOMEDIUM} if it is empty
   */
  Di getDi(int drive) throws IOException;

  /**
   * Takes hold of a drive number for a device of the caller's own. Both sector sizes start at 512.
   *
   * @param start the drive's first physical sector on the device
   * @param size the drive's length in physical sectors
   * @throws MintException {@link ErrorCode#EBUSY} if the number is held
   */
  Di resDi(int drive, long start, long size, Device device) throws IOException;

  /**
   * Syncs the drive, drops its units and ends the DI. If the sync fails the DI stays held; {@link
   * #invalidate} first to give up its changes.
   */
  void freeDi(Di di) throws IOException;

  /**
   * Sets the physical sector size of a DI from {@link #resDi}, in which its start and size count,
   * and makes logical sectors as large. Syncs the drive and drops its units.
   *
   * @param physical bytes, a power of two from 512
   * @throws IllegalArgumentException also if it differs from an XHDI drive's real sector size
   */
  void setPshift(Di di, int physical) throws IOException;

  /**
   * Sets the logical sector size, in which every {@code sector} argument counts. Cached units stay.
   *
   * @param logical bytes, a power of two no smaller than the physical sector size
   */
  void setLshift(Di di, int logical);

  /** Returns the unit with this start and size if it is cached. Never reads. */
  @Nullable Unit lookup(Di di, long sector, int blockSize) throws IOException;

  /**
   * Returns a unit without reading it, for a caller that sets all of its bytes. Until they are
   * marked, reads still see what the disk holds.
   */
  Unit getUnit(Di di, long sector, int blockSize) throws IOException;

  /**
   * Returns a unit with the block's contents.
   *
   * @throws MintException {@link ErrorCode#ESECTOR} outside the drive, {@link ErrorCode#ENOMEM} if
   *     the block is too large or locked units fill the cache, or the device's error
   */
  Unit read(Di di, long sector, int blockSize) throws IOException;

  /** Marks a unit as modified and, unless the drive is in write-back mode, writes it now. */
  void write(Unit unit) throws IOException;

  /**
   * Reads consecutive blocks into {@code buffer} and advances its position. Cached changes are
   * included. A large transfer goes straight from the device to the buffer.
   */
  void lRead(Di di, long sector, int blocks, int blockSize, ByteBuffer buffer) throws IOException;

  /**
   * Writes consecutive blocks from {@code buffer} and advances its position. A large transfer goes
   * straight to the device; a small one becomes modified units. Both count as changes of rank 0.
   */
  void lWrite(Di di, long sector, int blocks, int blockSize, ByteBuffer buffer) throws IOException;

  /** Hints that the blocks at these sectors will be read soon. Neither waits nor reports errors. */
  void preRead(Di di, long[] sectors, int blockSize);

  /**
   * Keeps a unit valid, for any thread, until a matching {@link #unlock}. Locks are counted.
   *
   * @return the unit, in a form that unlocks when closed
   */
  LockedUnit lock(Unit unit);

  /** Undoes one {@link #lock}. */
  void unlock(Unit unit);

  /**
   * Queues a changed unit for write-back, with rank 0. Writes nothing.
   *
   * @throws MintException {@link ErrorCode#EROFS} on a protected drive, where the cache drops the
   *     unit and the change with it; {@link ErrorCode#ECHMEDIA} after a media change
   */
  void markModified(Unit unit) throws IOException;

  /**
   * Queues a changed unit so that it reaches the disk only after every change of a lower rank that
   * was marked on this drive before it, with a device flush between. Revision 3.
   *
   * <p>Give the steps of an operation rising ranks, such as data 0, allocation map 1, directory
   * entry 2. The guarantee holds on every path that writes, and also when one unit takes part in
   * several steps: the cache remembers the bytes as they are at this call, and writes the unit more
   * than once if it must. Mark again after every further change.
   *
   * <p>Nothing holds a change of rank 0 back. Space that was freed must therefore stay unused until
   * a {@link #syncDrv} has taken the last reference to it off the disk.
   *
   * <p>The call may write, when too many changes are waiting.
   *
   * @param rank from 0 to {@link #MAX_RANK}
   */
  void markModified(Unit unit, int rank) throws IOException;

  /**
   * FreeMiNT's {@code bio_MARK_MODIFIED}, with the effect of {@link #markModified(Unit)}. Use it in
   * place of a test of {@link Unit#isDirty}: skipping the mark would lose the newer change.
   */
  default void markModifiedIfClean(Unit unit) throws IOException {
    markModified(unit);
  }

  /**
   * Writes every modified unit of the drive and flushes the device. Within a rank, units go out in
   * sector order and neighbours in one transfer.
   *
   * @throws MintException if a write fails, which leaves the unit modified, or if one has failed in
   *     the background since the last sync
   */
  void syncDrv(Di di) throws IOException;

  /** Syncs the drive unless it is in write-back mode. Meant for the end of each operation. */
  default void syncIfWriteThrough(Di di) throws IOException {
    if (!di.isWriteBack()) {
      syncDrv(di);
    }
  }

  /**
   * Checks that the cache can hold blocks of this size.
   *
   * @throws MintException {@link ErrorCode#ENOMEM} if it cannot
   */
  void validate(Di di, int maxBlockSize) throws IOException;

  /**
   * Drops all units of the drive, modified ones included, and writes nothing. Whoever holds a
   * locked or resident unit can still read and release it.
   */
  void invalidate(Di di);

  /**
   * Returns a unit that stays valid, for any thread and outside the cache's budget, until a
   * matching {@link #relResident}. Revision 1.
   */
  Unit getResident(Di di, long sector, int blockSize) throws IOException;

  /**
   * Undoes one {@link #getResident}. The last release writes the unit if it is modified; if that
   * fails, the unit is released all the same and waits for the next sync. Revision 1.
   */
  void relResident(Unit unit) throws IOException;

  /**
   * Drops a unit without writing it, to save the write of a block that was freed. Whoever holds it
   * locked or resident can still read and release it. Revision 2.
   *
   * <p>With ranked changes, call this only after marking the changes that take away the references
   * to the block, and for a block of pointers before the blocks that it points to. A modified unit
   * stays if an earlier state of any unit, which might refer to it, is still to be written.
   */
  void remove(Unit unit);
}
