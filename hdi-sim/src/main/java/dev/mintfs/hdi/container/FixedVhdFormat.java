package dev.mintfs.hdi.container;

import dev.mintfs.hdi.host.ByteStore;
import java.io.IOException;

/** The fixed disks of Virtual PC, Hyper-V and Azure: the sectors as they are, and a footer. */
final class FixedVhdFormat implements ContainerFormat {
  @Override
  public Payload open(ByteStore file, Access access) throws IOException {
    return new Payload(
        new MappedStore(file, file.size() - Containers.VHD_FOOTER) {
          @Override
          long place(long position) {
            return position;
          }

          @Override
          public long skipHole(long position) throws IOException {
            return Math.min(size(), file.skipHole(position));
          }
        },
        null);
  }
}
