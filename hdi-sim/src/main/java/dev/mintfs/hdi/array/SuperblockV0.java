package dev.mintfs.hdi.array;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A superblock of version 0.90: 32-bit words in the byte order of the machine that wrote it. */
final class SuperblockV0 implements Superblock {
  private static final int MINOR_VERSION = 2;
  private static final int UUID_FIRST = 5;
  private static final int CREATED = 6;
  private static final int LEVEL = 7;
  private static final int USED_KIB = 8;
  private static final int ROLES = 10;
  private static final int UUID_REST = 13;
  private static final int UPDATED = 32;
  private static final int STATE = 33;
  private static final int CHECKSUM = 38;
  private static final int EVENTS = 39;
  private static final int LAYOUT = 64;
  private static final int CHUNK = 65;
  private static final int TABLE = 128;
  private static final int OWN_ENTRY = 992;

  private static final int ENTRIES = 27;
  private static final int ENTRY_WORDS = 32;
  private static final int ENTRY_ROLE = 3;
  private static final int ENTRY_STATE = 4;
  private static final int FAULTY = 1;
  private static final int IN_STEP = 4;
  private static final int CLEAN = 1;

  private final ByteBuffer bytes;
  private final long position;

  SuperblockV0(ByteBuffer bytes, long position) {
    this.bytes = bytes.getInt(0) == Mark.MAGIC ? bytes : bytes.order(ByteOrder.BIG_ENDIAN);
    this.position = position;
  }

  @Override
  public Mark mark() {
    return Mark.V0_90;
  }

  @Override
  public UUID array() {
    return new UUID(
        unsigned(UUID_FIRST) << 32 | unsigned(UUID_REST),
        unsigned(UUID_REST + 1) << 32 | unsigned(UUID_REST + 2));
  }

  @Override
  public String name() {
    return "";
  }

  @Override
  public long created() {
    return unsigned(CREATED);
  }

  @Override
  public Shape shape() {
    return Shape.of(
        word(LEVEL), word(LAYOUT), unsigned(CHUNK), word(ROLES), unsigned(USED_KIB) << 10);
  }

  @Override
  public long dataOffset() {
    return 0;
  }

  @Override
  public long dataSize() {
    return position;
  }

  @Override
  public int device() {
    return word(OWN_ENTRY);
  }

  @Override
  public int devices() {
    return ENTRIES;
  }

  @Override
  public int roleOf(int device) {
    if (device < 0 || device >= ENTRIES) {
      return NO_ROLE;
    }
    int entry = TABLE + device * ENTRY_WORDS;
    int role = word(entry + ENTRY_ROLE);
    boolean inStep = (word(entry + ENTRY_STATE) & (FAULTY | IN_STEP)) == IN_STEP;
    return inStep && role >= 0 && role < word(ROLES) ? role : NO_ROLE;
  }

  @Override
  public long events() {
    return bytes.getLong(4 * EVENTS);
  }

  @Override
  public long eventTime() {
    return unsigned(UPDATED);
  }

  @Override
  public boolean isDirty() {
    return (word(STATE) & CLEAN) == 0;
  }

  @Override
  public boolean isPartial() {
    return false;
  }

  @Override
  public @Nullable String damage() {
    if (word(CHECKSUM) != Superblock.checksum(bytes, Mark.BYTES, 4 * CHECKSUM)) {
      return "its checksum is wrong";
    }
    return events() < 0 || position > Shape.MAX_BYTES
        ? "a number in it is impossible"
        : shape().flaw(position);
  }

  @Override
  public @Nullable String unsupported() {
    int minor = word(MINOR_VERSION);
    return minor == 90 ? null : minor == 91 ? "a reshape in progress" : "the version 0." + minor;
  }

  @Override
  public String unwritable() {
    return "a superblock of version 0.90";
  }

  private int word(int index) {
    return bytes.getInt(4 * index);
  }

  private long unsigned(int index) {
    return Integer.toUnsignedLong(word(index));
  }
}
