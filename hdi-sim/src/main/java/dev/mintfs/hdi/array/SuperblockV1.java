package dev.mintfs.hdi.array;

import static dev.mintfs.hdi.array.Mark.UNIT;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mintfs.hdi.Disk;
import dev.mintfs.hdi.sector.Sectors;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Arrays;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A superblock of version 1.0, 1.1 or 1.2, which differ only in their place. Immutable. */
final class SuperblockV1 implements Superblock {
  static final int NAME_BYTES = 32;

  private static final int VERSION = 4;
  private static final int FEATURES = 8;
  private static final int ARRAY = 16;
  private static final int NAME = 32;
  private static final int CREATED = 64;
  private static final int LEVEL = 72;
  private static final int LAYOUT = 76;
  private static final int USED = 80;
  private static final int CHUNK = 88;
  private static final int ROLES = 92;
  private static final int BITMAP_OFFSET = 96;
  private static final int DATA_OFFSET = 128;
  private static final int DATA_SIZE = 136;
  private static final int REBUILT = 152;
  private static final int DEVICE = 160;
  private static final int DEVICE_UUID = 168;
  private static final int BAD_SHIFT = 185;
  private static final int BAD_SECTORS = 186;
  private static final int BAD_OFFSET = 188;
  private static final int UPDATED = 192;
  private static final int EVENTS = 200;
  private static final int IN_STEP_BELOW = 208;
  private static final int CHECKSUM = 216;
  private static final int DEVICES = 220;
  private static final int TABLE = 256;

  private static final int BITMAP = 0x1;
  private static final int RESHAPE = 0x4 | 0x20 | 0x40;
  private static final int BAD_BLOCKS = 0x8;
  private static final int CLUSTERED = 0x100;
  private static final int JOURNAL = 0x200;
  private static final int PARITY_LOG = 0x400 | 0x800;
  private static final int ZONE_LAYOUT = 0x1000;

  /** Being rebuilt: at all, as the successor of another member, or by the bitmap. */
  private static final int PARTIAL = 0x2 | 0x10 | 0x80;

  private static final int READABLE = BITMAP | BAD_BLOCKS | PARITY_LOG | ZONE_LAYOUT | PARTIAL;

  /** The bits of a time that count seconds. */
  private static final long SECONDS = (1L << 40) - 1;

  private static final char FAULTY = 0xFFFE;
  private static final char SPARE = 0xFFFF;

  /** With so many, a superblock is one sector, and is written whole or not at all. */
  private static final int USUAL_DEVICES = 128;

  private static final int MAX_BAD_SECTORS = 8;

  private final ByteBuffer bytes;
  private final Mark mark;

  SuperblockV1(ByteBuffer bytes, Mark mark) {
    this.bytes = bytes;
    this.mark = mark;
  }

  /** Returns what the members of a new array have in common. Each device has its own role. */
  static SuperblockV1 ofNewArray(String name, Shape shape, long dataOffset, boolean dirty) {
    ByteBuffer bytes = ByteBuffer.allocate(Mark.BYTES).order(LITTLE_ENDIAN);
    bytes.putInt(0, Mark.MAGIC).putInt(VERSION, 1).put(NAME, name.getBytes(UTF_8));
    putRandomUuid(bytes, ARRAY);
    bytes.putInt(FEATURES, shape.level() == Level.RAID0 && shape.layout() != 0 ? ZONE_LAYOUT : 0);
    long now = Instant.now().getEpochSecond();
    bytes.putLong(CREATED, now);
    bytes.putInt(LEVEL, shape.number()).putInt(LAYOUT, shape.layout());
    bytes.putLong(USED, shape.used() / UNIT).putInt(CHUNK, (int) (shape.chunk() / UNIT));
    bytes.putInt(ROLES, shape.roles()).putLong(DATA_OFFSET, dataOffset / UNIT);
    int[] roles = new int[Math.max(USUAL_DEVICES, shape.roles())];
    for (int device = 0; device < roles.length; device++) {
      roles[device] = device < shape.roles() ? device : NO_ROLE;
    }
    return new SuperblockV1(bytes, Mark.V1_2).updated(0, now, dirty, roles);
  }

  /** Returns the superblock of another member of this array, which has {@code length} bytes. */
  SuperblockV1 forMember(int device, long length) {
    ByteBuffer copy = copy();
    copy.put(REBUILT, new byte[UPDATED - REBUILT]).putInt(DEVICE, device);
    putRandomUuid(copy, DEVICE_UUID);
    long position = mark.position(length);
    long end = mark.isInFront() ? length : position + Math.min(0, bitmapOffset());
    copy.putLong(Mark.OWN_PLACE, position / UNIT).putLong(DATA_SIZE, (end - dataOffset()) / UNIT);
    return sealed(copy);
  }

  /** Returns this with another state. A device that loses its role is marked as faulty. */
  SuperblockV1 updated(long events, long time, boolean dirty, int[] roles) {
    ByteBuffer copy = copy();
    copy.putLong(UPDATED, time).putLong(EVENTS, events);
    copy.putLong(IN_STEP_BELOW, dirty ? 0 : -1).putInt(DEVICES, roles.length);
    for (int device = 0; device < roles.length; device++) {
      char vacant = isUnused(device) ? SPARE : FAULTY;
      copy.putChar(TABLE + 2 * device, roles[device] == NO_ROLE ? vacant : (char) roles[device]);
    }
    return sealed(copy);
  }

  void writeTo(Disk member) throws IOException {
    int size = member.sectorSize();
    int length = (TABLE + 2 * devices() + size - 1) / size * size;
    member.write(position() / size, copy().limit(length));
  }

  /** Returns whether the table has no trace of a device. */
  boolean isUnused(int device) {
    return entry(device) == SPARE;
  }

  long position() {
    return inBytes(Mark.OWN_PLACE);
  }

  /** Returns where the write-intent bitmap lies, counted from the superblock; 0 without one. */
  long bitmapOffset() {
    return has(BITMAP) ? (long) bytes.getInt(BITMAP_OFFSET) * UNIT : 0;
  }

  /** Returns the end of each run of bytes that is listed as bad, by its start. None overlap. */
  NavigableMap<Long, Long> badRuns(Disk member) throws IOException {
    NavigableMap<Long, Long> runs = new TreeMap<>();
    if (!has(BAD_BLOCKS)) {
      return runs;
    }
    ByteBuffer log = Sectors.peek(member, badLogPosition(), bytes.getChar(BAD_SECTORS) * UNIT);
    long[] entries = new long[log.capacity() / Long.BYTES];
    int count = 0;
    for (long entry; count < entries.length && (entry = log.getLong()) != -1; ) {
      entries[count++] = entry & Long.MAX_VALUE;
    }
    Arrays.sort(entries, 0, count);
    long end = 0;
    for (int i = 0; i < count; i++) {
      long start = Math.min(entries[i] >> 10, Shape.MAX_BYTES / UNIT) * UNIT;
      long stop = start + (entries[i] & 1023) * UNIT;
      if (stop > Math.max(start, end)) {
        runs.put(Math.max(start, end), stop);
        end = stop;
      }
    }
    return runs;
  }

  @Override
  public Mark mark() {
    return mark;
  }

  @Override
  public UUID array() {
    return new UUID(
        Long.reverseBytes(bytes.getLong(ARRAY)), Long.reverseBytes(bytes.getLong(ARRAY + 8)));
  }

  @Override
  public String name() {
    int length = 0;
    while (length < NAME_BYTES && bytes.get(NAME + length) != 0) {
      length++;
    }
    return UTF_8.decode(bytes.slice(NAME, length)).toString().replaceAll("\\p{Cc}", "?");
  }

  @Override
  public long created() {
    return bytes.getLong(CREATED) & SECONDS;
  }

  @Override
  public Shape shape() {
    int level = bytes.getInt(LEVEL);
    int layout = level == Level.RAID0.number && !has(ZONE_LAYOUT) ? 0 : bytes.getInt(LAYOUT);
    long chunk = Integer.toUnsignedLong(bytes.getInt(CHUNK)) * UNIT;
    return Shape.of(level, layout, chunk, bytes.getInt(ROLES), inBytes(USED));
  }

  @Override
  public long dataOffset() {
    return inBytes(DATA_OFFSET);
  }

  @Override
  public long dataSize() {
    return inBytes(DATA_SIZE);
  }

  @Override
  public int device() {
    return bytes.getInt(DEVICE);
  }

  @Override
  public int devices() {
    return Math.max(0, Math.min(Shape.MAX_ROLES, bytes.getInt(DEVICES)));
  }

  @Override
  public int roleOf(int device) {
    return entry(device) < bytes.getInt(ROLES) ? entry(device) : NO_ROLE;
  }

  @Override
  public long events() {
    return bytes.getLong(EVENTS);
  }

  @Override
  public long eventTime() {
    return bytes.getLong(UPDATED) & SECONDS;
  }

  @Override
  public boolean isDirty() {
    return bytes.getLong(IN_STEP_BELOW) != -1;
  }

  @Override
  public boolean isPartial() {
    return has(PARTIAL);
  }

  @Override
  public @Nullable String damage() {
    if (devices() != bytes.getInt(DEVICES) || bytes.getInt(CHECKSUM) != checksum(bytes)) {
      return "its checksum is wrong";
    }
    if (dataOffset() < 0 || dataSize() <= 0 || events() < 0 || events() > Long.MAX_VALUE / 2) {
      return "a number in it is impossible";
    }
    long dataEnd = dataOffset() + dataSize();
    if (mark.isInFront() ? dataOffset() < position() + Mark.BYTES : dataEnd > position()) {
      return "it lies within the data";
    }
    if (has(BAD_BLOCKS) && (badLogPosition() < 0 || bytes.getChar(BAD_SECTORS) > MAX_BAD_SECTORS)) {
      return "its list of bad blocks is impossible";
    }
    return shape().flaw(dataSize());
  }

  @Override
  public @Nullable String unsupported() {
    int unknown = bytes.getInt(FEATURES) & ~READABLE;
    if (bytes.getInt(VERSION) != 1) {
      return "a superblock of version " + Integer.toUnsignedString(bytes.getInt(VERSION));
    } else if (has(RESHAPE)) {
      return "a reshape in progress";
    } else if (has(JOURNAL)) {
      return "a journal device";
    } else if (has(CLUSTERED)) {
      return "a clustered bitmap";
    } else if (has(BAD_BLOCKS) && bytes.get(BAD_SHIFT) != 0) {
      return "a list of bad blocks in larger units";
    }
    return unknown == 0 ? null : "the feature 0x" + Integer.toHexString(unknown);
  }

  @Override
  public @Nullable String unwritable() {
    if (has(BAD_BLOCKS)) {
      return "a list of bad blocks";
    }
    long bitmap = position() + bitmapOffset();
    boolean inPlace =
        mark.isInFront()
            ? bitmap > position() && bitmap < dataOffset()
            : bitmap < position() && bitmap >= dataOffset() + shape().used();
    if (has(BITMAP) && !inPlace) {
      return "a write-intent bitmap in an unusual place";
    }
    return has(PARITY_LOG) ? "a partial parity log" : null;
  }

  private boolean has(int features) {
    return (bytes.getInt(FEATURES) & features) != 0;
  }

  private char entry(int device) {
    return device < 0 || device >= devices() ? SPARE : bytes.getChar(TABLE + 2 * device);
  }

  /** Returns a field that counts sectors; -1 if it is too large. */
  private long inBytes(int field) {
    long units = bytes.getLong(field);
    return units < 0 || units > Shape.MAX_BYTES / UNIT ? -1 : units * UNIT;
  }

  private long badLogPosition() {
    return position() + (long) bytes.getInt(BAD_OFFSET) * UNIT;
  }

  private ByteBuffer copy() {
    return ByteBuffer.allocate(Mark.BYTES).put(0, bytes, 0, Mark.BYTES).order(LITTLE_ENDIAN);
  }

  private SuperblockV1 sealed(ByteBuffer changed) {
    return new SuperblockV1(changed.putInt(CHECKSUM, checksum(changed)), mark);
  }

  private static int checksum(ByteBuffer bytes) {
    return Superblock.checksum(bytes, TABLE + 2 * bytes.getInt(DEVICES), CHECKSUM);
  }

  private static void putRandomUuid(ByteBuffer bytes, int at) {
    UUID uuid = UUID.randomUUID();
    bytes
        .putLong(at, uuid.getMostSignificantBits())
        .putLong(at + 8, uuid.getLeastSignificantBits());
  }
}
