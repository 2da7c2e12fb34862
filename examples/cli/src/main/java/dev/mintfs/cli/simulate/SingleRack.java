package dev.mintfs.cli.simulate;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.sim.Request;
import dev.mintfs.hdi.sim.SimulatedDisk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** One disk. */
final class SingleRack implements Rack {
  /** How much of the start of a run is kept for the chart of head movement. */
  static final Duration RECORDED = Duration.ofSeconds(3);

  private record Single(Request request) implements Job {
    @Override
    public boolean isDone() {
      return request.isDone();
    }

    @Override
    public void check() throws IOException {
      request.await();
    }
  }

  private final Disk medium;
  private final SimulatedDisk disk;
  private final List<Request> recorded = new ArrayList<>();

  SingleRack(Disk medium, Setup setup) {
    this.medium = medium;
    disk = setup.spin(medium);
  }

  @Override
  public Disk medium() {
    return medium;
  }

  @Override
  public List<SimulatedDisk> disks() {
    return List.of(disk);
  }

  @Override
  public Job read(int caller, long sector, ByteBuffer buffer) throws IOException {
    return note(disk.submitRead(caller, sector, buffer));
  }

  @Override
  public Job write(int caller, long sector, ByteBuffer buffer) throws IOException {
    return note(disk.submitWrite(caller, sector, buffer));
  }

  @Override
  public void flush() throws IOException {
    disk.flush();
  }

  @Override
  public boolean passUntilCompletion(Duration most) {
    return disk.passUntilCompletion(most);
  }

  @Override
  public List<Request> recorded() {
    return recorded;
  }

  private Job note(Request request) {
    if (disk.elapsed().compareTo(RECORDED) < 0) {
      recorded.add(request);
    }
    return new Single(request);
  }
}
