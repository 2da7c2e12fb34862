package dev.mintfs.cli.simulate;

import dev.mintfs.bio.Device;
import dev.mintfs.hdi.sim.Request;
import dev.mintfs.hdi.sim.SimulatedDisk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * The simulated disk as the cache's device, for tasks that take {@link Turns}.
 *
 * <p>The cache blocks a thread in two places, and neither may be reached. One is a block that
 * another thread is reading, so callers wait for that here, beforehand. The other is the lock that
 * writers hold, so a write is only queued, and callers wait here for room in the queue.
 */
final class Link implements Device {
  /** The disk's number for write-back. Callers count from 1. */
  static final int WRITE_BACK = -1;

  /** The disk's number for read-ahead. */
  static final int READ_AHEAD = 0;

  /** How much of the start of a run is kept for the chart of head movement. */
  static final Duration RECORDED = Duration.ofSeconds(3);

  private static final int QUEUED_WRITES = 64;

  private record Reading(long start, long end) {}

  private final SimulatedDisk disk;
  private final Turns turns;
  private final List<Reading> readings = new ArrayList<>();
  private final List<Request> writes = new ArrayList<>();
  private final List<Request> recorded = new ArrayList<>();
  private int reader;

  Link(SimulatedDisk disk, Turns turns) {
    this.disk = disk;
    this.turns = turns;
  }

  /** Says whose the next read is. That holds until the task waits. */
  void readFor(int caller) {
    reader = caller;
  }

  /** Waits until nobody is reading the block and, for a writer, until the queue has room. */
  void awaitAccess(long block, boolean writing) {
    turns.await(() -> !isBeingRead(block) && (!writing || hasRoom()));
  }

  /** Returns the requests that were made in the {@link #RECORDED} time. */
  List<Request> recorded() {
    return recorded;
  }

  @Override
  public void read(long sector, ByteBuffer buffer) throws IOException {
    int caller = reader;
    Reading reading = new Reading(sector, sector + buffer.remaining() / StampedDisk.BLOCK);
    Request request = note(disk.submitRead(caller, sector, buffer));
    readings.add(reading);
    turns.await(request::isDone);
    readings.remove(reading);
    reader = caller;
    request.await();
  }

  /** Leaves the outcome to the check of the whole disk at the end of the run. */
  @Override
  public void write(long sector, ByteBuffer buffer) throws IOException {
    writes.add(note(disk.submitWrite(WRITE_BACK, sector, buffer)));
  }

  /** Comes only when the tasks have ended, since no caller ranks its changes or syncs. */
  @Override
  public void flush() throws IOException {
    disk.flush();
  }

  private Request note(Request request) {
    if (disk.elapsed().compareTo(RECORDED) < 0) {
      recorded.add(request);
    }
    return request;
  }

  private boolean isBeingRead(long block) {
    for (Reading reading : readings) {
      if (block >= reading.start && block < reading.end) {
        return true;
      }
    }
    return false;
  }

  private boolean hasRoom() {
    writes.removeIf(Request::isDone);
    return writes.size() < QUEUED_WRITES;
  }
}
