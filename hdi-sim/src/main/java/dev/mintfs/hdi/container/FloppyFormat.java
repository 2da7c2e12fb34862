package dev.mintfs.hdi.container;

import dev.mintfs.hdi.Container;
import dev.mintfs.hdi.floppy.DimFile;
import dev.mintfs.hdi.floppy.ImdFile;
import dev.mintfs.hdi.floppy.StxFile;
import dev.mintfs.hdi.host.ByteStore;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The floppy images that are only read. */
record FloppyFormat(Container container) implements ContainerFormat {
  @Override
  public @Nullable Payload open(ByteStore file, Access access) throws IOException {
    ByteStore disk =
        switch (container) {
          case STX -> StxFile.open(file);
          case IMD -> ImdFile.open(file);
          default -> DimFile.open(file);
        };
    return disk == null ? null : Payload.onlyRead(disk, container.name());
  }
}
