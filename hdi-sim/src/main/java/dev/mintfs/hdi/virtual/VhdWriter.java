package dev.mintfs.hdi.virtual;

import static dev.mintfs.hdi.virtual.VhdHeaders.FOOTER_BYTES;
import static dev.mintfs.hdi.virtual.VhdHeaders.HEADER_BYTES;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.host.ByteStore;
import dev.mintfs.hdi.host.SparseWriter;
import dev.mintfs.hdi.sector.DataChunks;
import dev.mintfs.hdi.sector.Sectors;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.UUID;
import java.util.zip.CRC32;

/** Writes a dynamic VHD. It bears no time, and its identifier follows from its contents. */
public final class VhdWriter {
  private static final int BLOCK = 2 << 20;
  private static final int SECTOR = Sectors.MIN_SIZE;

  private VhdWriter() {}

  public static void checkSize(long bytes) throws IOException {
    if (bytes > VhdHeaders.MAX_SIZE) {
      throw new IOException("a VHD holds at most 2040 GiB");
    }
  }

  public static void write(Disk source, ByteStore file) throws IOException {
    checkSize(source.sizeInBytes());
    VhdHeaders headers =
        new VhdHeaders(source.sizeInBytes(), FOOTER_BYTES, FOOTER_BYTES + HEADER_BYTES, BLOCK);
    byte[] table = ones(((int) headers.blocks() * Integer.BYTES / SECTOR + 1) * SECTOR);
    byte[] bitmap = ones(headers.bitmapSize());
    long end = headers.tableAt() + table.length;
    SparseWriter out = new SparseWriter(file);
    out.appendZeros(end);
    CRC32 ofData = new CRC32();
    DataChunks blocks = new DataChunks(source, BLOCK);
    for (long number; (number = blocks.next()) >= 0; end += bitmap.length + BLOCK) {
      ByteBuffer.wrap(table).putInt((int) number * Integer.BYTES, (int) (end / SECTOR));
      out.append(bitmap, 0, bitmap.length);
      out.append(blocks.bytes(), 0, BLOCK);
      ofData.update(blocks.bytes());
    }
    CRC32 ofTable = new CRC32();
    ofTable.update(table);
    ByteBuffer name = ByteBuffer.allocate(3 * Long.BYTES);
    name.putLong(headers.size()).putLong(ofData.getValue()).putLong(ofTable.getValue());
    ByteBuffer footer = headers.encodeFooter(UUID.nameUUIDFromBytes(name.array()));
    file.write(0, footer.duplicate());
    file.write(headers.headerAt(), headers.encodeHeader());
    file.write(headers.tableAt(), ByteBuffer.wrap(table));
    file.write(end, footer);
  }

  private static byte[] ones(int length) {
    byte[] bytes = new byte[length];
    Arrays.fill(bytes, (byte) -1);
    return bytes;
  }
}
