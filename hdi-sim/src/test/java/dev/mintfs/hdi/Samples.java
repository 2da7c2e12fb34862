package dev.mintfs.hdi;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mintfs.xhdi.XhdiError;
import dev.mintfs.xhdi.XhdiException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** Bytes and files for tests. Table entries are laid out here without the code under test. */
public final class Samples {
  public static final int MIB = 1 << 20;

  private Samples() {}

  public static byte[] noise(int length, long seed) {
    byte[] bytes = new byte[length];
    new Random(seed).nextBytes(bytes);
    return bytes;
  }

  public static byte[] contents(Disk disk) throws IOException {
    return contents(disk, 0, (int) disk.sectors());
  }

  public static byte[] contents(Disk disk, long sector, int count) throws IOException {
    ByteBuffer buffer = ByteBuffer.allocate(count * disk.sectorSize());
    disk.read(sector, buffer);
    return buffer.array();
  }

  public static byte[] swapped(byte[] bytes) {
    byte[] result = new byte[bytes.length];
    for (int at = 0; at < bytes.length; at++) {
      result[at] = bytes[at ^ 1];
    }
    return result;
  }

  public static Path blankFile(Path file, long size) throws IOException {
    try (RandomAccessFile out = new RandomAccessFile(file.toFile(), "rw")) {
      out.setLength(size);
    }
    return file;
  }

  public static List<String> filesIn(Path directory) throws IOException {
    try (Stream<Path> files = Files.list(directory)) {
      return files.map(file -> file.getFileName().toString()).sorted().toList();
    }
  }

  /** Spells partitions as {@code id@start+sectors}, with a blank between. */
  public static String layout(PartitionTable table) {
    return String.join(
        " ",
        table.partitions().stream()
            .map(p -> p.id() + "@" + p.start() + "+" + p.sectors())
            .toList());
  }

  public static void putMbr(byte[] image, int sector, int slot, int type, int start, int sectors) {
    ByteBuffer bytes = ByteBuffer.wrap(image).order(ByteOrder.LITTLE_ENDIAN);
    int at = sector * 512 + 0x1BE + 16 * slot;
    bytes.put(at + 4, (byte) type).putInt(at + 8, start).putInt(at + 12, sectors);
    bytes.put(sector * 512 + 510, (byte) 0x55).put(sector * 512 + 511, (byte) 0xAA);
  }

  /** Slots from 4 on are the ICD ones. */
  public static void putAhdi(
      byte[] image, int sector, int slot, String id, int start, int sectors) {
    ByteBuffer.wrap(image)
        .position(sector * 512 + (slot < 4 ? 0x1C6 + 12 * slot : 0x156 + 12 * (slot - 4)))
        .put((byte) 1)
        .put(id.getBytes(ISO_8859_1))
        .putInt(start)
        .putInt(sectors);
  }

  public static void assertFails(XhdiError error, ThrowingCallable call) {
    assertThatThrownBy(call)
        .isInstanceOfSatisfying(XhdiException.class, e -> assertThat(e.error()).isEqualTo(error));
  }
}
