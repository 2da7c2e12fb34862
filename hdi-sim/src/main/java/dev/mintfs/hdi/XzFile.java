package dev.mintfs.hdi;

import java.io.IOException;
import java.io.InputStream;
import org.tukaani.xz.XZInputStream;

/** Unpacks an .xz file. */
final class XzFile {
  private XzFile() {}

  static Store unpack(Store file, Spool spool) throws IOException {
    int limit = (int) Math.min(Integer.MAX_VALUE, Runtime.getRuntime().maxMemory() / 2048);
    try (InputStream in = new XZInputStream(new StoreStream(file), limit)) {
      return spool.fill(in);
    }
  }
}
