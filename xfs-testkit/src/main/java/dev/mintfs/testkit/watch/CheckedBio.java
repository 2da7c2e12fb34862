package dev.mintfs.testkit.watch;

import dev.mintfs.bio.Bio;
import dev.mintfs.bio.Config;
import dev.mintfs.bio.Device;
import dev.mintfs.bio.Di;
import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.LockedUnit;
import dev.mintfs.bio.Unit;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A cache that holds its caller to the rules of {@link Bio}, to the letter: the real one forgives
 * some mistakes for as long as a block happens to stay cached.
 *
 * <p>Its monitor guards the bookkeeping, and is not held while the real cache transfers anything.
 */
final class CheckedBio implements Bio {
  private final Bio real;
  private final Referee referee;
  private final Map<Thread, Visit> visits = new HashMap<>();

  /** The units that are valid: each thread's latest, and the locked and resident ones. */
  private final List<CheckedUnit> valid = new ArrayList<>();

  /** One call from the kernel into the driver. */
  private static final class Visit {
    final String method;
    final boolean reading;
    @Nullable CheckedUnit latest;

    Visit(String method, boolean reading) {
      this.method = method;
      this.reading = reading;
    }
  }

  CheckedBio(Bio real, Referee referee) {
    this.real = real;
    this.referee = referee;
  }

  /** Notes that this thread enters a method of the driver, which may be one that only reads. */
  synchronized void enter(String method, boolean reading) {
    visits.put(Thread.currentThread(), new Visit(method, reading));
  }

  /** Notes that the method has ended, normally or not. */
  synchronized void leave() {
    Visit visit = visit();
    visits.remove(Thread.currentThread());
    CheckedUnit latest = visit.latest;
    if (latest != null && !latest.isHeld()) {
      end(latest, "the end of " + visit.method, CallSite.UNKNOWN);
    }
    for (int i = 0; visits.isEmpty() && i < valid.size(); i++) {
      CallSite lock = valid.get(i).locks.peek();
      if (lock != null) {
        throw referee.mistake(
            "leaked lock: %s is still locked after %s. Lock it in a try-with-resources. It was locked%s"
                .formatted(valid.get(i), visit.method, lock.frames()));
      }
    }
  }

  /** Checks that no resident unit holds a change that a sync would miss. */
  synchronized void requireAllMarked() {
    for (CheckedUnit unit : valid) {
      requireMarked(unit, "the end of sync()", CallSite.UNKNOWN);
    }
  }

  /** Checks that the driver, which is done with the drive, holds nothing. */
  synchronized void requireNoneResident(String method) {
    for (CheckedUnit unit : valid) {
      if (unit.resident) {
        throw referee.mistake(
            "missing relResident: %s is still resident after %s(). It was obtained%s"
                .formatted(unit, method, unit.origin.frames()));
      }
    }
  }

  synchronized void requireValid(CheckedUnit unit, String use) {
    if (unit.endedBy != null) {
      throw referee.mistake(
          "unit used too late: %s on %s%s\nIt was valid only until %s%s\nLock it, or read it again. It was obtained%s"
              .formatted(
                  use,
                  unit,
                  CallSite.here().frames(),
                  unit.endedBy,
                  framesIfKnown(unit.endedAt),
                  unit.origin.frames()));
    }
  }

  @Override
  public int version() {
    return real.version();
  }

  @Override
  public int revision() {
    return real.revision();
  }

  @Override
  public int config(int drive, Config setting, Config.Mode mode) throws IOException {
    call("config()", null);
    return real.config(drive, setting, mode);
  }

  @Override
  public Di getDi(int drive) throws IOException {
    call("getDi()", null);
    return real.getDi(drive);
  }

  @Override
  public Di resDi(int drive, long start, long size, Device device) throws IOException {
    call("resDi()", null);
    return real.resDi(drive, start, size, device);
  }

  @Override
  public void freeDi(Di di) throws IOException {
    call("freeDi()", null);
    real.freeDi(di);
  }

  @Override
  public void setPshift(Di di, int physical) throws IOException {
    call("setPshift()", null);
    real.setPshift(di, physical);
  }

  @Override
  public void setLshift(Di di, int logical) {
    call("setLshift()", null);
    real.setLshift(di, logical);
  }

  @Override
  public @Nullable Unit lookup(Di di, long sector, int blockSize) throws IOException {
    CallSite site = call("lookup()", null);
    Unit unit = real.lookup(di, sector, blockSize);
    return unit == null ? null : hand(unit, site, false);
  }

  @Override
  public Unit getUnit(Di di, long sector, int blockSize) throws IOException {
    CallSite site = call("getUnit()", null);
    return hand(real.getUnit(di, sector, blockSize), site, false);
  }

  @Override
  public Unit read(Di di, long sector, int blockSize) throws IOException {
    CallSite site = call("read()", null);
    referee.mayFail(ErrorCode.EREAD);
    return hand(real.read(di, sector, blockSize), site, false);
  }

  @Override
  public void write(Unit unit) throws IOException {
    mark("write()", unit, real::write);
  }

  @Override
  public void lRead(Di di, long sector, int blocks, int blockSize, ByteBuffer buffer)
      throws IOException {
    call("lRead()", null);
    referee.mayFail(ErrorCode.EREAD);
    real.lRead(di, sector, blocks, blockSize, buffer);
  }

  @Override
  public void lWrite(Di di, long sector, int blocks, int blockSize, ByteBuffer buffer)
      throws IOException {
    call("lWrite()", null);
    requireWriting("lWrite()");
    referee.mayFail(ErrorCode.EWRITE);
    try {
      real.lWrite(di, sector, blocks, blockSize, buffer);
    } finally {
      accept(sector * di.logicalSectorSize(), (long) blocks * blockSize);
    }
  }

  @Override
  public void preRead(Di di, long[] sectors, int blockSize) {
    call("preRead()", null);
    real.preRead(di, sectors, blockSize);
  }

  @Override
  public synchronized LockedUnit lock(Unit unit) {
    CheckedUnit checked = (CheckedUnit) unit;
    CallSite site = call("lock()", checked);
    real.lock(checked.real);
    checked.locks.push(site);
    return checked;
  }

  @Override
  public synchronized void unlock(Unit unit) {
    CheckedUnit holder = holder("unlock()", (CheckedUnit) unit, held -> !held.locks.isEmpty());
    CallSite site = call("unlock()", (CheckedUnit) unit);
    holder.locks.pop();
    try {
      endIfLoose(holder, "unlock()", site);
    } finally {
      real.unlock(holder.real);
    }
  }

  @Override
  public void markModified(Unit unit) throws IOException {
    mark("markModified()", unit, real::markModified);
  }

  @Override
  public void markModified(Unit unit, int rank) throws IOException {
    mark("markModified()", unit, changed -> real.markModified(changed, rank));
  }

  @Override
  public void markModifiedIfClean(Unit unit) throws IOException {
    mark("markModifiedIfClean()", unit, real::markModifiedIfClean);
  }

  @Override
  public void syncDrv(Di di) throws IOException {
    call("syncDrv()", null);
    referee.mayFail(ErrorCode.EWRITE);
    real.syncDrv(di);
  }

  @Override
  public void syncIfWriteThrough(Di di) throws IOException {
    call("syncIfWriteThrough()", null);
    real.syncIfWriteThrough(di);
  }

  @Override
  public void validate(Di di, int maxBlockSize) throws IOException {
    call("validate()", null);
    real.validate(di, maxBlockSize);
  }

  @Override
  public void invalidate(Di di) {
    drop(unit -> true);
    call("invalidate()", null);
    real.invalidate(di);
  }

  @Override
  public Unit getResident(Di di, long sector, int blockSize) throws IOException {
    CallSite site = call("getResident()", null);
    referee.mayFail(ErrorCode.EREAD);
    return hand(real.getResident(di, sector, blockSize), site, true);
  }

  @Override
  public void relResident(Unit unit) throws IOException {
    CheckedUnit holder;
    synchronized (this) {
      holder = holder("relResident()", (CheckedUnit) unit, held -> held.resident);
      CallSite site = call("relResident()", (CheckedUnit) unit);
      holder.resident = false;
      endIfLoose(holder, "relResident()", site);
    }
    real.relResident(holder.real);
  }

  @Override
  public void remove(Unit unit) {
    CheckedUnit checked = (CheckedUnit) unit;
    call("remove()", checked);
    drop(checked::isSameBlock);
    real.remove(checked.real);
  }

  private interface Marking {
    void mark(Unit unit) throws IOException;
  }

  private void mark(String method, Unit unit, Marking marking) throws IOException {
    CheckedUnit checked = (CheckedUnit) unit;
    call(method, checked);
    requireWriting(method);
    try {
      marking.mark(checked.real);
    } finally {
      accept(checked.start(), checked.size());
    }
  }

  /** Starts a call of the cache, which ends the thread's latest unit unless it is given. */
  private synchronized CallSite call(String method, @Nullable CheckedUnit given) {
    CallSite site = referee.site();
    if (given != null) {
      requireValid(given, method);
    }
    Visit visit = visit();
    CheckedUnit latest = visit.latest;
    if (latest != null && !latest.equals(given)) {
      visit.latest = null;
      endIfLoose(latest, method, site);
    }
    return site;
  }

  private synchronized Unit hand(Unit unit, CallSite site, boolean resident) {
    CheckedUnit checked = new CheckedUnit(this, unit, site);
    checked.resident = resident;
    valid.add(checked);
    visit().latest = checked;
    return checked;
  }

  /** Locks count by block, so the driver may undo one through another unit of that block. */
  private CheckedUnit holder(String method, CheckedUnit unit, Predicate<CheckedUnit> holds) {
    if (holds.test(unit)) {
      return unit;
    }
    for (CheckedUnit other : valid) {
      if (other.isSameBlock(unit) && holds.test(other)) {
        return other;
      }
    }
    throw referee.mistake("unmatched " + method + " of " + unit + CallSite.here().frames());
  }

  private void endIfLoose(CheckedUnit unit, String cause, CallSite site) {
    if (!unit.isHeld() && !unit.equals(visit().latest)) {
      end(unit, cause, site);
    }
  }

  private void end(CheckedUnit unit, String cause, CallSite site) {
    valid.remove(unit);
    unit.endedBy = cause;
    unit.endedAt = site;
    for (CheckedUnit other : valid) {
      if (other.isHeld() && other.isSameBlock(unit)) {
        return; // The change can still be marked through the other.
      }
    }
    requireMarked(unit, cause, site);
  }

  private void requireMarked(CheckedUnit unit, String deadline, CallSite site) {
    int offset = unit.unmarkedOffset();
    if (offset >= 0) {
      throw referee.mistake(
          "missing markModified: offset %d of %s was changed, but not marked before %s%s\nThe unit was obtained%s"
              .formatted(offset, unit, deadline, framesIfKnown(site), unit.origin.frames()));
    }
  }

  private synchronized void requireWriting(String method) {
    if (visit().reading) {
      throw referee.mistake(
          "%s must write nothing, but calls %s%s"
              .formatted(visit().method, method, CallSite.here().frames()));
    }
  }

  private synchronized void accept(long from, long length) {
    for (CheckedUnit unit : valid) {
      unit.accept(from, length);
    }
  }

  private synchronized void drop(Predicate<CheckedUnit> which) {
    for (CheckedUnit unit : valid) {
      unit.dropped |= which.test(unit);
    }
  }

  private Visit visit() {
    return visits.computeIfAbsent(
        Thread.currentThread(), thread -> new Visit("a thread of the driver's own", false));
  }

  private static String framesIfKnown(CallSite site) {
    return site.equals(CallSite.UNKNOWN) ? "" : site.frames();
  }
}
