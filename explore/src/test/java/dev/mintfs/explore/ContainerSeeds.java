package dev.mintfs.explore;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.US_ASCII;

import com.github.luben.zstd.Zstd;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.zip.CRC32;
import java.util.zip.Deflater;

/** Containers that mintfs does not write, or not so small and varied. */
final class ContainerSeeds {
  private static final int PAGE = 4096;

  private ContainerSeeds() {}

  static byte[] anex86(byte[] disk, int perTrack, int heads) {
    int cylinders = disk.length / 512 / perTrack / heads;
    ByteBuffer file = ByteBuffer.allocate(PAGE + disk.length).order(LITTLE_ENDIAN);
    file.asIntBuffer().put(new int[] {0, 0x90, PAGE, disk.length, 512, perTrack, heads, cylinders});
    return file.put(PAGE, disk).array();
  }

  static byte[] nhd(byte[] disk) {
    ByteBuffer file = ByteBuffer.allocate(512 + disk.length).order(LITTLE_ENDIAN);
    return file.put(ascii("T98HDDIMAGE.R0")).putInt(0x110, 512).put(512, disk).array();
  }

  /**
   * Returns a dump that goes on behind a partition of eight pages: five for the disk, two for the
   * state, whose head has 32 or 64 bytes, and one of settings. The spare page has made two steps.
   */
  static byte[] esp32(int head) {
    ByteBuffer dump = ByteBuffer.allocate(9 * PAGE).order(LITTLE_ENDIAN).position(11);
    dump.putChar((char) PAGE).put((byte) 1).putChar((char) 1).put((byte) 1).putChar((char) 128);
    dump.putChar((char) 4).put((byte) 0xF8).putChar((char) 1);
    // The note of a page that is being rewritten.
    dump.putInt(3 * PAGE, 0x12345678).putInt(3 * PAGE + 4, 2);
    for (int at = 5 * PAGE; at < 7 * PAGE; at += PAGE) {
      Arrays.fill(dump.array(), at + head, at + PAGE, (byte) -1);
      dump.putInt(at + 4, 5).putInt(at + head - 4, esp32Sum(dump.slice(at, head - 4)));
      for (int word = 0; word < 8; word++) {
        ByteBuffer number = ByteBuffer.allocate(4).order(LITTLE_ENDIAN).putInt(0, word);
        dump.putInt(at + head + 4 * word, esp32Sum(number));
      }
    }
    return dump.position(7 * PAGE + 4).putInt(8 * PAGE).putInt(PAGE).putInt(PAGE).array();
  }

  private static int esp32Sum(ByteBuffer bytes) {
    CRC32 crc = new CRC32();
    crc.update(new byte[] {-1, -1, -1, -1});
    crc.update(bytes);
    return (int) crc.getValue();
  }

  /**
   * Returns a disk of a plain, a compressed and two empty clusters. The file's are: header, L1
   * table, L2 table, table of reference counts, plain data, compressed data.
   *
   * @param modern whether it has extended L2 entries and Zstandard
   */
  static byte[] qcow2(boolean modern) {
    int bits = modern ? 14 : 9;
    int cluster = 1 << bits;
    int entry = modern ? 16 : 8;
    long sole = 1L << 63;
    byte[] data = Exercise.contents(cluster);
    byte[] packed = modern ? Zstd.compress(data) : deflated(data);
    ByteBuffer file = ByteBuffer.allocate(5 * cluster + packed.length);
    file.putInt(0x514649FB).putInt(3).putInt(20, bits).putLong(24, 4L * cluster);
    file.putInt(36, 1).putLong(40, cluster).putLong(48, 3L * cluster).putInt(56, 1);
    file.putLong(72, modern ? 8 | 16 : 0).putInt(96, 4).putInt(100, 112);
    file.put(104, (byte) (modern ? 1 : 0));
    file.putLong(cluster, sole | 2L * cluster);
    file.putLong(2 * cluster, sole | 4L * cluster);
    file.putLong(2 * cluster + entry, 1L << 62 | 5L * cluster);
    if (modern) {
      file.putInt(2 * cluster + 8, 0xF0000000).putInt(2 * cluster + 12, 0x00FF00FF);
    } else {
      file.putLong(2 * cluster + 2 * entry, 1);
    }
    return file.put(4 * cluster, data).put(5 * cluster, packed).array();
  }

  private static byte[] deflated(byte[] data) {
    Deflater deflater = new Deflater(Deflater.DEFAULT_COMPRESSION, true);
    deflater.setInput(data);
    deflater.finish();
    byte[] packed = new byte[data.length];
    int length = deflater.deflate(packed);
    deflater.end();
    return Arrays.copyOf(packed, length);
  }

  /** Returns a dynamic disk of four blocks of 1 KiB, of which the first and third are stored. */
  static byte[] vhd() {
    ByteBuffer footer = ByteBuffer.allocate(512).put(ascii("conectix"));
    footer.putLong(16, 512).putLong(48, 4096).putInt(60, 3);
    ByteBuffer header = ByteBuffer.allocate(1024).put(ascii("cxsparse"));
    header.putLong(16, 1536).putInt(28, 4).putInt(32, 1024);
    byte[] sealed = vhdSealed(footer.array(), 64);
    ByteBuffer file = ByteBuffer.allocate(11 * 512).put(sealed).put(vhdSealed(header.array(), 36));
    file.putInt(4).putInt(-1).putInt(7).putInt(-1);
    for (int at : new int[] {4 * 512, 7 * 512}) {
      file.put(at, (byte) 0x80).put(at + 512, Exercise.contents(512));
    }
    return file.put(10 * 512, sealed).array();
  }

  static byte[] fixedVhd(byte[] disk) {
    ByteBuffer footer = ByteBuffer.allocate(512).put(ascii("conectix"));
    footer.putLong(48, disk.length).putInt(60, 2);
    return ByteBuffer.allocate(disk.length + 512)
        .put(disk)
        .put(vhdSealed(footer.array(), 64))
        .array();
  }

  private static byte[] vhdSealed(byte[] bytes, int sumAt) {
    int sum = 0;
    for (byte next : bytes) {
      sum += Byte.toUnsignedInt(next);
    }
    return ByteBuffer.wrap(bytes).putInt(sumAt, Seed.checksum(~sum)).array();
  }

  private static byte[] ascii(String text) {
    return text.getBytes(US_ASCII);
  }
}
