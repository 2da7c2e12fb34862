package dev.mintfs.hdi.host;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdException;
import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import com.github.luben.zstd.util.Native;
import java.io.IOException;
import java.io.InputStream;

/**
 * The reference decoder of Zstandard, which is native code. The one in pure Java, aircompressor,
 * reads neither long windows nor skippable frames, relies on {@code sun.misc.Unsafe}, and is no
 * module.
 */
public final class Zstandard {
  private Zstandard() {}

  /** Returns the contents of all frames. A window above 128 MiB is refused, as zstd does. */
  public static InputStream decode(InputStream frames) throws IOException {
    load();
    return new ZstdInputStreamNoFinalizer(frames);
  }

  /** Returns whether the first frames, which anything may follow, fill an array exactly. */
  public static boolean fill(byte[] frames, byte[] contents) throws IOException {
    load();
    int filled = 0;
    try {
      for (int at = 0; filled < contents.length && at < frames.length; ) {
        int length = (int) Zstd.findFrameCompressedSize(frames, at, frames.length - at);
        filled +=
            (int)
                Zstd.decompressByteArray(
                    contents, filled, contents.length - filled, frames, at, length);
        at += length;
      }
    } catch (ZstdException damaged) {
      return false;
    }
    return filled == contents.length;
  }

  private static void load() throws IOException {
    try {
      Native.load();
    } catch (LinkageError e) {
      throw new IOException(
          "the Zstandard decoder does not load: it needs a common platform, and leave to write and"
              + " run code in "
              + System.getProperty("java.io.tmpdir"),
          e);
    }
  }
}
