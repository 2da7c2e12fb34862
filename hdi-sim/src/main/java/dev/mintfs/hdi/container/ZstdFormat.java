package dev.mintfs.hdi.container;

import dev.mintfs.hdi.host.ByteStore;
import dev.mintfs.hdi.host.ScratchSpace;
import dev.mintfs.hdi.host.StoreStream;
import dev.mintfs.hdi.host.Zstandard;
import java.io.IOException;
import java.io.InputStream;

/** A .zst file, of one frame or several. */
final class ZstdFormat extends CompressedFormat {
  ZstdFormat() {
    super("Zstandard");
  }

  @Override
  ByteStore unpack(ByteStore file, ScratchSpace scratch) throws IOException {
    try (InputStream in = DecodedStream.of(Zstandard.decode(new StoreStream(file)))) {
      return scratch.fill(in);
    }
  }
}
