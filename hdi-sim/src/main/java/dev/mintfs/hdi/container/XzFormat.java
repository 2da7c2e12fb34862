package dev.mintfs.hdi.container;

import dev.mintfs.hdi.host.ByteStore;
import dev.mintfs.hdi.host.ScratchSpace;
import java.io.IOException;
import org.tukaani.xz.XZIOException;

/** An .xz file, whose decoder gets two fifths of the heap at most. */
final class XzFormat extends CompressedFormat {
  XzFormat() {
    super("xz");
  }

  @Override
  ByteStore unpack(ByteStore file, ScratchSpace scratch) throws IOException {
    try {
      return new XzFile(file, Runtime.getRuntime().maxMemory() * 2 / 5).unpackTo(scratch);
    } catch (XZIOException e) {
      throw damaged(String.valueOf(e.getMessage()), e);
    }
  }
}
