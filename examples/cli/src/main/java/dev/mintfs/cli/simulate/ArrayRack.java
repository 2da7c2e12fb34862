package dev.mintfs.cli.simulate;

import static dev.mintfs.cli.simulate.StampedDisk.BLOCK;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.ForwardingDisk;
import dev.mintfs.hdi.MemoryDisk;
import dev.mintfs.hdi.array.ArrayPlan;
import dev.mintfs.hdi.array.Level;
import dev.mintfs.hdi.sim.Request;
import dev.mintfs.hdi.sim.SimulatedDisk;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * An array of disks that work side by side.
 *
 * <p>The real array does each transfer at once, on members in memory. What it has asked of them is
 * then queued on simulated disks, which only take the time: all reads together, and when they have
 * ended, the writes that depend on them.
 */
final class ArrayRack implements Rack {
  private static final long ROOM_FOR_SUPERBLOCK = 1 << 20;

  private record Step(SimulatedDisk disk, boolean reads, long sector, int bytes) {}

  private final Disk medium;
  private final List<SimulatedDisk> disks = new ArrayList<>();

  /** What the array has asked of its members since the last job began. */
  private final List<Step> asked = new ArrayList<>();

  /** The jobs whose writes wait for their reads. */
  private final List<ArrayJob> reading = new ArrayList<>();

  private final List<ArrayJob> open = new ArrayList<>();

  ArrayRack(long blocks, Level level, Setup setup) throws IOException {
    int count = setup.members();
    int sharing = level == Level.RAID1 ? 1 : level == Level.RAID5 ? count - 1 : count;
    long chunks = (blocks * BLOCK - 1) / (setup.chunk() * sharing) + 1;
    long bytes = chunks * setup.chunk() + ROOM_FOR_SUPERBLOCK;
    List<Disk> members = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      disks.add(setup.spin(new Hollow(bytes)));
      members.add(new Tapped(new MemoryDisk(bytes), disks.get(i)));
    }
    ArrayPlan plan = ArrayPlan.of(level).assumeClean(true);
    if (level == Level.RAID0 || level == Level.RAID5) {
      plan.chunk(setup.chunk());
    }
    medium = StampedDisk.over(plan.create(members));
  }

  @Override
  public Disk medium() {
    return medium;
  }

  @Override
  public List<SimulatedDisk> disks() {
    return disks;
  }

  @Override
  public Job read(int caller, long sector, ByteBuffer buffer) throws IOException {
    asked.clear();
    medium.read(sector, buffer);
    return begin(caller);
  }

  @Override
  public Job write(int caller, long sector, ByteBuffer buffer) throws IOException {
    asked.clear();
    medium.write(sector, buffer);
    return begin(caller);
  }

  @Override
  public void flush() {
    while (!open.isEmpty()) {
      passUntilCompletion(Duration.ofDays(1));
    }
  }

  @Override
  public boolean passUntilCompletion(Duration most) {
    boolean any = SimulatedDisk.passUntilCompletion(disks, most);
    goOn();
    return any;
  }

  private Job begin(int caller) {
    ArrayJob job = new ArrayJob(caller, List.copyOf(asked));
    job.submit(true);
    reading.add(job);
    open.add(job);
    goOn();
    return job;
  }

  private void goOn() {
    reading.removeIf(ArrayJob::startsWriting);
    open.removeIf(ArrayJob::isDone);
  }

  private static final class ArrayJob implements Job {
    private final int caller;
    private final List<Step> steps;
    private final List<Request> requests = new ArrayList<>();

    /** How many of the first requests are known to be done. Every waiting caller keeps asking. */
    private int ended;

    ArrayJob(int caller, List<Step> steps) {
      this.caller = caller;
      this.steps = steps;
    }

    @Override
    public boolean isDone() {
      return requests.size() == steps.size() && allHaveEnded();
    }

    private boolean allHaveEnded() {
      while (ended < requests.size() && requests.get(ended).isDone()) {
        ended++;
      }
      return ended == requests.size();
    }

    boolean startsWriting() {
      boolean ready = allHaveEnded();
      if (ready) {
        submit(false);
      }
      return ready;
    }

    void submit(boolean reads) {
      try {
        for (Step step : steps) {
          if (step.reads == reads) {
            ByteBuffer buffer = ByteBuffer.allocate(step.bytes);
            requests.add(
                reads
                    ? step.disk.submitRead(caller, step.sector, buffer)
                    : step.disk.submitWrite(caller, step.sector, buffer));
          }
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  /** A member that notes its transfers. */
  private final class Tapped extends ForwardingDisk {
    private final SimulatedDisk timing;

    Tapped(Disk contents, SimulatedDisk timing) {
      super(contents);
      this.timing = timing;
    }

    @Override
    public void read(long sector, ByteBuffer buffer) throws IOException {
      asked.add(new Step(timing, true, sector, buffer.remaining()));
      super.read(sector, buffer);
    }

    @Override
    public void write(long sector, ByteBuffer buffer) throws IOException {
      asked.add(new Step(timing, false, sector, buffer.remaining()));
      super.write(sector, buffer);
    }
  }

  /** A medium that keeps nothing. */
  private static final class Hollow extends ForwardingDisk {
    Hollow(long bytes) {
      super(new MemoryDisk(bytes));
    }

    @Override
    public void write(long sector, ByteBuffer buffer) {
      buffer.position(buffer.limit());
    }
  }
}
