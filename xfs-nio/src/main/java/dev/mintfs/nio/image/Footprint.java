package dev.mintfs.nio.image;

import dev.mintfs.nio.kernel.AttachedDisk;
import dev.mintfs.nio.kernel.Mount;
import dev.mintfs.xfs.Space;
import dev.mintfs.xfs.Volume;
import java.io.IOException;

/** How far a volume reaches on its drive, and its first free run from a given place on. */
final class Footprint implements Volume.SpaceVisitor {
  private final long from;
  private long end;
  private long freeStart;
  private long freeEnd;

  private Footprint(long from) {
    this.from = from;
  }

  /** Measures a volume. One that cannot tell is taken to fill its drive, with nothing free. */
  static Footprint of(AttachedDisk disk, ProbedVolume candidate, long from) {
    Footprint footprint = new Footprint(from);
    try (Mount mount = candidate.mount(disk.read(candidate.number()), new Settings())) {
      mount.volume().mapSpace(footprint);
      return footprint;
    } catch (IOException e) {
      return new Footprint(from);
    }
  }

  /** Returns the byte after its last. */
  long end() {
    return end > 0 ? end : Long.MAX_VALUE;
  }

  long freeStart() {
    return freeStart;
  }

  long freeEnd() {
    return freeEnd;
  }

  @Override
  public void visit(Space.Use use, long bytes) {
    if (use == Space.Use.FREE && freeEnd == 0 && end + bytes > from) {
      freeStart = Math.max(from, end);
      freeEnd = end + bytes;
    }
    end += bytes;
  }
}
