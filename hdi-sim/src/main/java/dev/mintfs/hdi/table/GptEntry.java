package dev.mintfs.hdi.table;

import static java.nio.charset.StandardCharsets.UTF_16LE;

import java.nio.ByteBuffer;
import java.util.UUID;

/** An entry of a GUID partition table, in a little-endian buffer. {@code last} is inclusive. */
record GptEntry(UUID type, UUID id, long first, long last, long attributes, String name) {
  static final int SIZE = 128;
  static final int NAME_LENGTH = 36;
  static final long BIOS_BOOTABLE = 1 << 2;

  private static final int NAME_AT = 56;

  static GptEntry read(ByteBuffer entries, int at) {
    int length = 0;
    while (length < NAME_LENGTH && entries.getChar(at + NAME_AT + 2 * length) != 0) {
      length++;
    }
    byte[] name = new byte[2 * length];
    entries.get(at + NAME_AT, name);
    return new GptEntry(
        getGuid(entries, at),
        getGuid(entries, at + 16),
        entries.getLong(at + 32),
        entries.getLong(at + 40),
        entries.getLong(at + 48),
        new String(name, UTF_16LE));
  }

  void write(ByteBuffer entries, int at) {
    putGuid(entries, at, type);
    putGuid(entries, at + 16, id);
    entries.putLong(at + 32, first).putLong(at + 40, last).putLong(at + 48, attributes);
    entries.put(at + NAME_AT, name.getBytes(UTF_16LE));
  }

  boolean exists() {
    return type.getMostSignificantBits() != 0 || type.getLeastSignificantBits() != 0;
  }

  /** The first three groups of a GUID are stored little-endian, the rest as written. */
  static UUID getGuid(ByteBuffer bytes, int at) {
    long high =
        ((long) bytes.getInt(at) << 32)
            | ((long) bytes.getChar(at + 4) << 16)
            | bytes.getChar(at + 6);
    return new UUID(high, Long.reverseBytes(bytes.getLong(at + 8)));
  }

  static void putGuid(ByteBuffer bytes, int at, UUID guid) {
    long high = guid.getMostSignificantBits();
    bytes.putInt(at, (int) (high >> 32));
    bytes.putShort(at + 4, (short) (high >> 16)).putShort(at + 6, (short) high);
    bytes.putLong(at + 8, Long.reverseBytes(guid.getLeastSignificantBits()));
  }
}
