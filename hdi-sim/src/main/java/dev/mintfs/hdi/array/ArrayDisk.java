package dev.mintfs.hdi.array;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.sector.Sectors;
import dev.mintfs.hdi.sector.Slice;
import dev.mintfs.xhdi.XhdiError;
import dev.mintfs.xhdi.XhdiException;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;

/**
 * An md array as one disk. Assembling and reading write nothing.
 *
 * <p>RAID 1 and 5 carry on when a member fails, which shows only in {@link #status}. A member that
 * misses a write is not believed again, here or in Linux, until it is rebuilt. A failed read is
 * served from the others. The members are marked as dirty from a write until the next {@link
 * #force} or {@link #close}, and an array that is found dirty is made consistent before its first
 * write.
 */
public final class ArrayDisk implements Disk {
  private interface Work<T> {
    T run() throws IOException;
  }

  private interface Action {
    void run() throws IOException;
  }

  private final int sectorSize;
  private final long sectors;
  private final String name;
  private final ReadWriteLock lock = new ReentrantReadWriteLock();

  // Changed only under the write lock.
  private final Assembly assembly;
  private final Roster roster;
  private final Layout layout;
  private final List<Disk> owned;
  private boolean dirtyAllowed;
  private boolean closed;

  ArrayDisk(Assembly assembly, List<? extends Disk> owned) {
    this.assembly = assembly;
    this.owned = new ArrayList<>(owned);
    roster = new Roster(assembly);
    sectorSize = assembly.sectorSize();
    layout =
        switch (assembly.shape.level()) {
          case LINEAR, RAID0 -> new Zones(assembly.shape, assembly.inUse());
          case RAID1 -> new Mirror(assembly.shape, roster, sectorSize);
          case RAID5 -> new Parity(assembly.shape, roster, sectorSize);
        };
    sectors = layout.capacity() / sectorSize;
    name = assembly.title();
  }

  /** Assembles the one array that all the disks are in; see {@link #assemble(List, int)}. */
  public static ArrayDisk assemble(List<? extends Disk> disks) throws IOException {
    return assemble(disks, 0);
  }

  /**
   * Assembles an array from disks in any order, each of which is a member or has one in a
   * partition. They are closed with the array, but stay open if this fails.
   *
   * @param partition names the array by its member on the first disk, if that has several; or 0
   * @throws MintException if a disk is not of the array, too many are missing, or the array is of a
   *     kind that cannot be read
   */
  public static ArrayDisk assemble(List<? extends Disk> disks, int partition) throws IOException {
    Assembly assembly = new Assembly(Gathering.of(disks, partition));
    String refusal = assembly.refusal();
    if (refusal != null) {
      throw new MintException(ErrorCode.ENXIO, refusal);
    }
    return new ArrayDisk(assembly, disks);
  }

  /** Returns the state of the array and its members, also after it is closed. */
  public ArrayStatus status() {
    lock.readLock().lock();
    try {
      return new ArrayStatus(assembly, sizeInBytes(), roster.isInDoubt(), null);
    } finally {
      lock.readLock().unlock();
    }
  }

  /** Says why the array cannot be written. */
  public Optional<String> readOnlyReason() {
    lock.readLock().lock();
    try {
      return Optional.ofNullable(objectionToWriting(dirtyAllowed));
    } finally {
      lock.readLock().unlock();
    }
  }

  /**
   * Lets an array be written and rebuilt although it is both dirty and degraded. On RAID 5, any
   * wrong bytes that the cut has left then pass for right ones.
   */
  public void allowDirty() {
    lock.writeLock().lock();
    try {
      dirtyAllowed = true;
    } finally {
      lock.writeLock().unlock();
    }
  }

  /**
   * Reads all members of a RAID 1 or 5, and compares copies or parity. Nothing is written.
   *
   * @param progress is told how far the work has come, from 0 to 1
   */
  public ArrayCheck check(DoubleConsumer progress) throws IOException {
    return under(lock.readLock(), () -> scrub(progress).compare(false));
  }

  /**
   * Checks, and rewrites copies, parity and unreadable sectors. A mirror's first member counts, and
   * RAID 5's data, so what the array reads stays the same. A dirty array becomes clean.
   *
   * <p>In an array that is not dirty, nothing tells which side of a mismatch is right, and the
   * other is gone afterwards. {@link #check} first.
   */
  public ArrayCheck repair(DoubleConsumer progress) throws IOException {
    return under(
        lock.writeLock(),
        () -> {
          requireWritable(dirtyAllowed);
          ArrayCheck found = resync(progress);
          roster.endWriting();
          return found;
        });
  }

  /**
   * Rebuilds the members that were given but are not believed, as far as roles are vacant. A copy
   * of a member in use is left alone, and so is one with a damaged superblock.
   *
   * @return how many were rebuilt
   */
  public int rebuild(DoubleConsumer progress) throws IOException {
    return under(
        lock.writeLock(),
        () -> {
          List<Member> stale = assembly.stale();
          int count = Math.min(stale.size(), roster.roles() - assembly.inUse().size());
          for (int i = 0; i < count; i++) {
            int done = i;
            replace(stale.get(i).disk, fraction -> progress.accept((done + fraction) / count));
          }
          return count;
        });
  }

  /**
   * Overwrites a disk, whatever it holds, with a missing member. Once that is done, the disk is
   * closed with the array.
   */
  public void rebuildOnto(Disk disk, DoubleConsumer progress) throws IOException {
    change(
        () -> {
          if (assembly.inUse().stream().anyMatch(member -> member.disk.equals(disk))) {
            throw new IllegalArgumentException(disk.name() + " is in use");
          }
          replace(disk, progress);
          owned.add(disk);
        });
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public int sectorSize() {
    return sectorSize;
  }

  @Override
  public long sectors() {
    return sectors;
  }

  @Override
  public boolean isReadOnly() {
    return readOnlyReason().isPresent();
  }

  @Override
  public void read(long sector, ByteBuffer buffer) throws IOException {
    Sectors.checkRead(this, sector, buffer);
    under(
        lock.readLock(),
        () -> {
          layout.read(sector * sectorSize, buffer.slice());
          return buffer.position(buffer.limit());
        });
  }

  @Override
  public void write(long sector, ByteBuffer buffer) throws IOException {
    Sectors.checkRange(this, sector, buffer);
    change(
        () -> {
          requireWritable(dirtyAllowed);
          prepareWriting();
          layout.write(sector * sectorSize, buffer.slice());
          buffer.position(buffer.limit());
        });
  }

  @Override
  public void flush() throws IOException {
    change(() -> roster.onEach((role, member) -> member.disk.flush()));
  }

  @Override
  public void force() throws IOException {
    change(roster::endWriting);
  }

  /** Marks the array as clean if it was written, and closes the disks. */
  @Override
  public void close() throws IOException {
    lock.writeLock().lock();
    try {
      if (!closed) {
        closed = true;
        Closeable disks = this::closeDisks;
        try (disks) {
          if (roster.isWriting()) {
            roster.endWriting();
          }
        }
      }
    } finally {
      lock.writeLock().unlock();
    }
  }

  /** RAID 1 and 5 have forced all that they wrote, and a member that has failed may fail again. */
  private void closeDisks() throws IOException {
    IOException first = null;
    for (Disk disk : owned) {
      try {
        disk.close();
      } catch (IOException e) {
        first = first == null ? e : first;
      }
    }
    if (first != null && !roster.isDegraded()) {
      throw first;
    }
  }

  private void replace(Disk disk, DoubleConsumer progress) throws IOException {
    Redundancy redundancy = redundancy();
    if (!roster.isDegraded()) {
      throw new MintException(ErrorCode.EINVAL, "no member of " + name + " is missing");
    }
    // Any one copy of a mirror is what a cut could have left of a plain disk.
    requireWritable(dirtyAllowed || layout instanceof Mirror);
    Rebuild rebuild = new Rebuild(assembly, redundancy, disk);
    if (roster.isInDoubt()) {
      prepareWriting();
    }
    roster.endWriting();
    rebuild.run(progress);
  }

  private void prepareWriting() throws IOException {
    if (roster.isInDoubt() && !roster.hasRedundancy()) {
      roster.endDoubt();
    } else if (roster.isInDoubt()) {
      resync(fraction -> {});
    }
    if (roster.isInDoubt()) {
      throw new XhdiException(
          XhdiError.WRITE_ERROR, name + " is dirty, and has sectors that cannot be read");
    }
    roster.beginWriting();
  }

  private ArrayCheck resync(DoubleConsumer progress) throws IOException {
    ArrayCheck found = scrub(progress).compare(true);
    if (roster.isInDoubt() && found.lost() == 0) {
      roster.beginWriting();
      roster.onEach((role, member) -> member.disk.force());
      roster.endDoubt();
    }
    return found;
  }

  private Scrub scrub(DoubleConsumer progress) throws MintException {
    Redundancy redundancy = redundancy();
    for (Member member : assembly.inUse()) {
      if (member.isCutShort()) {
        throw new MintException(ErrorCode.ESECTOR, member.disk.name() + " is cut short");
      }
    }
    return new Scrub(redundancy, assembly.inUse(), progress);
  }

  private Redundancy redundancy() throws MintException {
    if (layout instanceof Redundancy redundancy) {
      return redundancy;
    }
    throw new MintException(ErrorCode.EINVAL, name + " has neither copies nor parity");
  }

  private void requireWritable(boolean evenIfDirty) throws XhdiException {
    String objection = objectionToWriting(evenIfDirty);
    if (objection != null) {
      throw new XhdiException(XhdiError.WRITE_PROTECTED, objection);
    }
  }

  private @Nullable String objectionToWriting(boolean evenIfDirty) {
    if (assembly.mixture != null) {
      return name + " " + assembly.mixture;
    }
    for (Member member : assembly.inUse()) {
      String feature = member.superblock.unwritable();
      if (feature != null) {
        return name + " has " + feature + ", and is only read";
      } else if (member.isCutShort()) {
        return "the member " + member.disk.name() + " is cut short, so the array is only read";
      } else if (member.disk.isReadOnly()) {
        String why = Slice.readOnlyReason(member.disk);
        return "the member " + member.disk.name() + " cannot be written: " + why;
      }
    }
    return roster.isInDoubt() && roster.isDegraded() && !evenIfDirty
        ? name
            + " is both dirty and degraded; name all its members,"
            + " or write anyway with the option allowDamaged"
        : null;
  }

  private void change(Action action) throws IOException {
    under(
        lock.writeLock(),
        () -> {
          action.run();
          return this;
        });
  }

  private <T> T under(Lock held, Work<T> work) throws IOException {
    held.lock();
    try {
      if (closed) {
        throw new XhdiException(XhdiError.NOT_READY, "the array is closed");
      }
      return work.run();
    } finally {
      held.unlock();
    }
  }
}
