package dev.mintfs.hdi.container;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mintfs.hdi.host.ByteStore;
import dev.mintfs.hdi.host.ScratchSpace;
import dev.mintfs.hdi.host.StoreStream;
import dev.mintfs.hdi.sector.Sectors;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.ZipException;

/**
 * The directory at the end of a .zip archive. It alone has the sizes of members that were written
 * to a pipe. The JDK reads it only from a named file of the host, and then verifies no checksum.
 */
final class ZipDirectory {
  private static final int MAX_ENTRIES = 1000;
  private static final int END_BYTES = 22;
  private static final int LOCATOR_BYTES = 20;
  private static final int END64_BYTES = 56;
  private static final int ENTRY_BYTES = 46;
  private static final int LOCAL_BYTES = 30;
  private static final int MAX_COMMENT = 0xFFFF;
  private static final long IN_ZIP64 = 0xFFFFFFFFL;
  private static final int STORED = 0;
  private static final int DEFLATED = 8;

  /** A file in the archive, whose own header is at {@code position}. */
  record Member(String name, boolean encrypted, int method, int crc, long size, long position) {}

  private final ByteStore file;

  ZipDirectory(ByteStore file) {
    this.file = file;
  }

  List<Member> members() throws IOException {
    long endAt = findEnd();
    ByteBuffer end = read(endAt, END_BYTES);
    long count = end.getChar(10);
    long at = Integer.toUnsignedLong(end.getInt(16));
    ByteBuffer locator = read(Math.max(0, endAt - LOCATOR_BYTES), LOCATOR_BYTES);
    if (Sectors.holds(locator, 0, "PK\6\7")) {
      ByteBuffer end64 = record(locator.getLong(8), END64_BYTES, "PK\6\6");
      count = end64.getLong(32);
      at = end64.getLong(48);
    }
    if (count < 0 || count > MAX_ENTRIES) {
      throw new ZipException("it holds more than " + MAX_ENTRIES + " files");
    }
    List<Member> members = new ArrayList<>();
    while (members.size() < count) {
      ByteBuffer entry = record(at, ENTRY_BYTES, "PK\1\2");
      ByteBuffer name = read(at + ENTRY_BYTES, entry.getChar(28));
      ByteBuffer extra = read(at + ENTRY_BYTES + name.limit(), entry.getChar(30));
      ByteBuffer wide = zip64Field(extra);
      long size = widened(entry.getInt(24), wide);
      widened(entry.getInt(20), wide);
      members.add(
          new Member(
              ISO_8859_1.decode(name).toString(),
              (entry.getChar(8) & 1) != 0,
              entry.getChar(10),
              entry.getInt(16),
              size,
              widened(entry.getInt(42), wide)));
      at += ENTRY_BYTES + name.limit() + extra.limit() + entry.getChar(32);
    }
    return members;
  }

  /** Returns a temporary file with a member's verified contents. */
  ByteStore unpack(Member member, ScratchSpace scratch) throws IOException {
    if (member.encrypted) {
      throw new ZipException("the image in it is encrypted");
    }
    if (member.method != STORED && member.method != DEFLATED) {
      throw new ZipException("it uses compression method " + member.method + "; extract it first");
    }
    scratch.expect(member.size);
    ByteBuffer local = record(member.position, LOCAL_BYTES, "PK\3\4");
    StoreStream source =
        new StoreStream(
            file, member.position + LOCAL_BYTES + local.getChar(26) + local.getChar(28));
    try (InflatingStream in =
        member.method == STORED
            ? InflatingStream.stored(source, member.size)
            : InflatingStream.deflated(source)) {
      ByteStore contents = scratch.fill(in);
      try {
        in.verify(member.crc, in.length() == member.size);
        return contents;
      } catch (ZipException e) {
        contents.closeAfter(e);
        throw e;
      }
    }
  }

  /** A comment may follow the record, and so may the padding of an old transfer protocol. */
  private long findEnd() throws IOException {
    long start = Math.max(0, file.size() - END_BYTES - MAX_COMMENT);
    ByteBuffer tail = read(start, (int) (file.size() - start));
    for (int at = tail.limit() - END_BYTES; at >= 0; at--) {
      if (Sectors.holds(tail, at, "PK\5\6")) {
        return start + at;
      }
    }
    throw new EOFException();
  }

  private static ByteBuffer zip64Field(ByteBuffer extra) {
    for (int at = 0; at + 4 <= extra.limit(); at += 4 + extra.getChar(at + 2)) {
      if (extra.getChar(at) == 1) {
        int length = Math.min(extra.getChar(at + 2), extra.limit() - at - 4);
        return extra.slice(at + 4, length).order(ByteOrder.LITTLE_ENDIAN);
      }
    }
    return ByteBuffer.allocate(0);
  }

  /** Returns a number of an entry, or the next of the Zip64 field if the entry points there. */
  private static long widened(int narrow, ByteBuffer wide) throws ZipException {
    long value = Integer.toUnsignedLong(narrow);
    if (value == IN_ZIP64 && wide.remaining() >= Long.BYTES) {
      value = wide.getLong();
    }
    if (value < 0) {
      throw damaged();
    }
    return value;
  }

  private ByteBuffer record(long position, int length, String signature) throws IOException {
    ByteBuffer bytes = read(position, length);
    if (!Sectors.holds(bytes, 0, signature)) {
      throw damaged();
    }
    return bytes;
  }

  private ByteBuffer read(long position, int length) throws IOException {
    if (position < 0 || position > file.size() - length) {
      throw damaged();
    }
    ByteBuffer bytes = ByteBuffer.allocate(length).order(ByteOrder.LITTLE_ENDIAN);
    file.read(position, bytes);
    return bytes.clear();
  }

  private static ZipException damaged() {
    return new ZipException("its directory is damaged");
  }
}
