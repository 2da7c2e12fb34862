package dev.mintfs.explore;

import com.github.luben.zstd.ZstdOutputStream;
import dev.mintfs.hdi.Packing;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveOutputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorOutputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorOutputStream;
import org.apache.commons.compress.compressors.gzip.GzipParameters;
import org.tukaani.xz.LZMA2Options;
import org.tukaani.xz.XZ;
import org.tukaani.xz.XZOutputStream;

/** Compressed files, by libraries that {@link Checksums} reaches, as it does not the JDK. */
final class PackedSeeds {
  private PackedSeeds() {}

  /** Returns a file with the bytes twice: in two streams, or as an image and a note. */
  static byte[] of(Packing packing, byte[] bytes) throws IOException {
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    if (packing == Packing.ZIP) {
      try (ZipArchiveOutputStream zip = new ZipArchiveOutputStream(file)) {
        for (String name : List.of("disk.img", "note.txt")) {
          ZipArchiveEntry entry = new ZipArchiveEntry(name);
          entry.setTime(1_000_000_000_000L);
          zip.putArchiveEntry(entry);
          zip.write(bytes);
          zip.closeArchiveEntry();
        }
      }
    } else {
      for (int i = 0; i < 2; i++) {
        try (OutputStream out = compressor(packing, file)) {
          out.write(bytes);
        }
      }
    }
    return file.toByteArray();
  }

  private static OutputStream compressor(Packing packing, OutputStream file) throws IOException {
    GzipParameters named = new GzipParameters();
    named.setFileName("disk");
    return switch (packing) {
      case GZIP -> new GzipCompressorOutputStream(file, named);
      case XZ -> new XZOutputStream(file, new LZMA2Options(0), XZ.CHECK_CRC32);
      case BZIP2 -> new BZip2CompressorOutputStream(file, 1);
      case ZSTD -> new ZstdOutputStream(file);
      default -> throw new IllegalArgumentException(packing + " is no stream");
    };
  }
}
