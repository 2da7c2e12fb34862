package dev.mintfs.cli.simulate;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.sim.Request;
import dev.mintfs.hdi.sim.SimulatedDisk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;

/** The simulated disks of one run, with one clock. */
interface Rack {
  /** A transfer that is under way. */
  interface Job {
    boolean isDone();

    /** Throws the failure of a job that is done, if it has one. */
    default void check() throws IOException {}
  }

  /** Returns the blocks, to be read outside of time. They start as a {@link StampedDisk}'s do. */
  Disk medium();

  List<SimulatedDisk> disks();

  Job read(int caller, long sector, ByteBuffer buffer) throws IOException;

  Job write(int caller, long sector, ByteBuffer buffer) throws IOException;

  /** Lets time pass until all jobs are done. */
  void flush() throws IOException;

  /** Lets at most this much time pass, and returns true as soon as any request has ended. */
  boolean passUntilCompletion(Duration most);

  /** Returns the first requests, for the chart of head movement. */
  default List<Request> recorded() {
    return List.of();
  }

  default Duration elapsed() {
    return disks().get(0).elapsed();
  }
}
