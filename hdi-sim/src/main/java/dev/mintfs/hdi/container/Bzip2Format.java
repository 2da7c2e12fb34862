package dev.mintfs.hdi.container;

import dev.mintfs.hdi.host.ByteStore;
import dev.mintfs.hdi.host.ScratchSpace;
import dev.mintfs.hdi.host.StoreStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.zip.ZipException;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.jspecify.annotations.Nullable;

/** A .bz2 file, of one stream or several. Only zeros may follow the last. */
final class Bzip2Format extends CompressedFormat {
  Bzip2Format() {
    super("bzip2");
  }

  @Override
  ByteStore unpack(ByteStore file, ScratchSpace scratch) throws IOException {
    StoreStream source = new StoreStream(file);
    try (InputStream in =
        new DecodedStream() {
          @Override
          @Nullable InputStream nextPart() throws IOException {
            return isAtEnd(source) ? null : new BZip2CompressorInputStream(source);
          }
        }) {
      return scratch.fill(in);
    }
  }

  private static boolean isAtEnd(StoreStream source) throws IOException {
    ByteBuffer ahead = source.ahead();
    if (ahead.hasRemaining() && ahead.get(ahead.position()) != 0) {
      return false;
    }
    long start = source.position();
    for (int next; (next = source.read()) >= 0; ) {
      if (next != 0) {
        throw new ZipException("it is damaged at byte " + start);
      }
    }
    return true;
  }
}
