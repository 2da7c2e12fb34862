package dev.mintfs.hdi.container;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.host.ByteStore;
import dev.mintfs.hdi.virtual.Qcow2File;
import dev.mintfs.hdi.virtual.Qcow2Writer;
import java.io.IOException;

/** The disks of QEMU. */
final class Qcow2Format implements ContainerFormat {
  @Override
  public Payload open(ByteStore file, Access access) throws IOException {
    return Payload.onlyRead(Qcow2File.open(file), "qcow2");
  }

  @Override
  public void checkSize(long bytes) throws IOException {
    Qcow2Writer.checkSize(bytes);
  }

  @Override
  public void write(Disk source, ByteStore file) throws IOException {
    Qcow2Writer.write(source, file);
  }
}
