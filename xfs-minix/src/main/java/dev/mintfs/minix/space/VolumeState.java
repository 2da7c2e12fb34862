package dev.mintfs.minix.space;

import dev.mintfs.bio.Unit;
import dev.mintfs.minix.layout.Superblock;
import dev.mintfs.minix.layout.VolumeIo;
import dev.mintfs.parts.DirtyFlag;
import java.io.IOException;

/** What a volume says about itself: the clean flag, which is off while it is being changed. */
public final class VolumeState extends DirtyFlag {
  private final VolumeIo io;
  private final Unit resident;

  /** Whether an operation has begun to change the volume and has not ended. */
  private boolean changing;

  /** Makes the superblock resident until {@link #close}. */
  public VolumeState(VolumeIo io) throws IOException {
    super(io);
    this.io = io;
    resident = io.bio.getResident(io.di, Superblock.sector(io.di), Superblock.unitSize(io.di));
  }

  /** Comes before an operation's first change, once nothing but the device can make it fail. */
  public void begin() throws IOException {
    raise();
    if (changing) {
      keep();
    }
    changing = true;
  }

  /** Comes after an operation's last change. */
  public void end() {
    changing = false;
  }

  /** Sets the clean flag again, if it was set at first and every operation ran to its end. */
  public void unmount() throws IOException {
    if (!changing) {
      restore();
    }
  }

  public void store(int state) throws IOException {
    io.superblock.storeState(Superblock.view(resident), state);
    io.bio.markModified(resident);
  }

  public void close() throws IOException {
    io.bio.relResident(resident);
  }

  @Override
  protected boolean set() throws IOException {
    if (io.superblock.isClean()) {
      store(io.superblock.state() & ~Superblock.CLEAN);
      io.barrier();
    }
    return io.superblock.isClean();
  }

  @Override
  protected void clear() throws IOException {
    store(io.superblock.state());
  }
}
