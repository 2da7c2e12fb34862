package dev.mintfs.hdi;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Locale;
import java.util.zip.ZipException;

/** Recognises compressed files and unpacks them into temporary ones. */
final class Unpacker {
  private Unpacker() {}

  static Packing packingOf(ByteStore file) throws IOException {
    ByteBuffer head = file.head(6);
    if (Sectors.holds(head, 0, "\037\213\010")) {
      return Packing.GZIP;
    }
    if (Sectors.holds(head, 0, "\3757zXZ\0")) {
      return Packing.XZ;
    }
    return Sectors.holds(head, 0, "PK\3\4") ? Packing.ZIP : Packing.NONE;
  }

  static ByteStore unpack(ByteStore file, Packing packing, long limit) throws IOException {
    ScratchSpace scratch = new ScratchSpace(limit);
    try {
      return switch (packing) {
        case NONE -> throw new IllegalArgumentException("the file is not compressed");
        case GZIP -> gunzip(file, scratch);
        case XZ -> XzFile.unpack(file, scratch);
        case ZIP -> ZipArchive.unpackImage(file, scratch);
      };
    } catch (EOFException e) {
      throw new IOException(damaged(packing, "it is cut short"), e);
    } catch (ZipException e) {
      throw new IOException(damaged(packing, String.valueOf(e.getMessage())), e);
    }
  }

  private static ByteStore gunzip(ByteStore file, ScratchSpace scratch) throws IOException {
    try (InputStream in = new GzipFile(file)) {
      return scratch.fill(in);
    }
  }

  static String damaged(Packing packing, String what) {
    return "cannot unpack the " + packing.name().toLowerCase(Locale.ROOT) + " file: " + what;
  }
}
