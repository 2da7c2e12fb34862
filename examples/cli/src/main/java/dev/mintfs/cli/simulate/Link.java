package dev.mintfs.cli.simulate;

import dev.mintfs.bio.Device;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * The simulated disks as the cache's device, for tasks that take {@link Turns}.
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

  private static final int QUEUED_WRITES = 64;

  private record Reading(long start, long end) {}

  private final Rack rack;
  private final Turns turns;
  private final List<Reading> readings = new ArrayList<>();
  private final List<Rack.Job> writes = new ArrayList<>();

  private int reader;

  Link(Rack rack, Turns turns) {
    this.rack = rack;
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

  @Override
  public void read(long sector, ByteBuffer buffer) throws IOException {
    int caller = reader;
    Reading reading = new Reading(sector, sector + buffer.remaining() / StampedDisk.BLOCK);
    Rack.Job job = rack.read(caller, sector, buffer);
    readings.add(reading);
    turns.await(job::isDone);
    readings.remove(reading);
    reader = caller;
    job.check();
  }

  /** Leaves the outcome to the check of the whole disk at the end of the run. */
  @Override
  public void write(long sector, ByteBuffer buffer) throws IOException {
    writes.add(rack.write(WRITE_BACK, sector, buffer));
  }

  /** Comes only when the tasks have ended, since no caller ranks its changes or syncs. */
  @Override
  public void flush() throws IOException {
    rack.flush();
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
    writes.removeIf(Rack.Job::isDone);
    return writes.size() < QUEUED_WRITES;
  }
}
