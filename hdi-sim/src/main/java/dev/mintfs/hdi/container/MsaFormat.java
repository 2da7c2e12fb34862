package dev.mintfs.hdi.container;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.host.ByteStore;
import dev.mintfs.hdi.host.DraftFile;
import dev.mintfs.hdi.sector.Sectors;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The floppy images of the Magic Shadow Archiver. */
final class MsaFormat implements ContainerFormat {
  @Override
  public @Nullable Payload open(ByteStore file, Access access) throws IOException {
    MsaGeometry geometry = MsaGeometry.read(file);
    if (geometry == null) {
      return null;
    }
    Path real = access.writable() ? access.path().toRealPath() : access.path();
    MsaFile msa = new MsaFile(real, file, geometry);
    String damage = msa.damage();
    if (access.writable() && damage == null) {
      // Better now than when all the changes are to be saved.
      DraftFile.checkReplaceable(access.path());
    }
    return new Payload(msa, damage);
  }

  @Override
  public void checkSize(long bytes) throws IOException {
    MsaGeometry.guess(bytes);
  }

  @Override
  public void write(Disk source, ByteStore file) throws IOException {
    long bytes = source.sizeInBytes();
    byte[] boot = Sectors.peek(source, 0, Sectors.MIN_SIZE).array();
    MsaGeometry stated = MsaGeometry.statedBy(boot, bytes / Sectors.MIN_SIZE);
    MsaGeometry geometry = stated != null ? stated : MsaGeometry.guess(bytes);
    byte[] data = Sectors.read(source, 0, (int) source.sectors()).array();
    file.write(0, MsaTracks.encode(geometry, data));
  }
}
