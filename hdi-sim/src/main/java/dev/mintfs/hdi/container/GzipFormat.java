package dev.mintfs.hdi.container;

import dev.mintfs.hdi.host.ByteStore;
import dev.mintfs.hdi.host.ScratchSpace;
import java.io.IOException;
import java.io.InputStream;

/** A .gz file, of one member or several. */
final class GzipFormat extends CompressedFormat {
  GzipFormat() {
    super("gzip");
  }

  @Override
  ByteStore unpack(ByteStore file, ScratchSpace scratch) throws IOException {
    try (InputStream in = new GzipStream(file)) {
      return scratch.fill(in);
    }
  }
}
