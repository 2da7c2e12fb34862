package dev.mintfs.hdi.container;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.host.ByteStore;
import dev.mintfs.hdi.virtual.VhdFile;
import dev.mintfs.hdi.virtual.VhdWriter;
import java.io.IOException;

/** The dynamic disks of Virtual PC and Hyper-V. */
final class VhdFormat implements ContainerFormat {
  @Override
  public Payload open(ByteStore file, Access access) throws IOException {
    return Payload.onlyRead(VhdFile.open(file), "VHD");
  }

  @Override
  public void checkSize(long bytes) throws IOException {
    VhdWriter.checkSize(bytes);
  }

  @Override
  public void write(Disk source, ByteStore file) throws IOException {
    VhdWriter.write(source, file);
  }
}
