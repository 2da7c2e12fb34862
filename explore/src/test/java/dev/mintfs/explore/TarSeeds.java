package dev.mintfs.explore;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.List;

/** Tar files with each kind of header and of sparse file. */
final class TarSeeds {
  private static final int BLOCK = 512;
  private static final String DATA = String.valueOf((char) Seed.FILLER).repeat(2 * BLOCK);

  private final ByteArrayOutputStream file = new ByteArrayOutputStream();
  private final String magic;

  private TarSeeds(String magic) {
    this.magic = magic;
  }

  static List<byte[]> all() {
    return List.of(posix(), sparse(), gnu());
  }

  private static byte[] posix() {
    return new TarSeeds("ustar\00000")
        .pax('g', "uid=7", "mtime=0000001000000000.5")
        .member('5', "d/", "", "")
        .pax('x', "path=d/Ä", "size=1024", "gid=70000", "SCHILY.xattr.user.a%3D=b")
        .member('0', "f", "", DATA)
        .pax('x', "linkpath=d/Ä", "SCHILY.acl.access=mask::r--", "RHT.security.selinux=c")
        .member('1', "d/hard", "f", "")
        .member('2', "soft", "d", "")
        .pax('x', "SCHILY.devmajor=0000000300", "mtime=-1.25")
        .member('3', "./e/device", "", "")
        .member('6', "d/pipe", "", "")
        .end();
  }

  private static byte[] sparse() {
    String key = "GNU.sparse.";
    String map = "2\n512\n512\n8192\n512\n";
    return new TarSeeds("ustar\00000")
        .pax('x', key + "size=0000000000009000", key + "offset=4096", key + "numbytes=1024")
        .member('0', "0.0", "", DATA)
        .pax('x', key + "size=0000000000009000", key + "map=0,512,4096,512", key + "name=0.1")
        .member('0', "x", "", DATA)
        .pax('x', key + "major=1", key + "realsize=0000000000009000", key + "name=1.0")
        .member('0', "x", "", map + "\0".repeat(BLOCK - map.length()) + DATA)
        .end();
  }

  private static byte[] gnu() {
    TarSeeds tar = new TarSeeds("ustar  \0");
    tar.member('V', "label", "", "");
    tar.member('L', "././@LongLink", "", "d/long\0").member('K', "././@LongLink", "", "holes\0");
    tar.member('2', "d/l", "h", "");
    // One run is in the header, and the other in a block that extends it.
    ByteBuffer header = ByteBuffer.wrap(tar.header('S', "holes", "", DATA.length()));
    header.put(386, bytes("%011o\0%011o", 512, 512)).put(482, bytes("\1%011o", 9000));
    tar.addHeader(header.array());
    tar.addPadded(bytes("%011o\0%011o", 4096, 512));
    tar.addPadded(DATA.getBytes(UTF_8));
    return tar.end();
  }

  private TarSeeds pax(char type, String... records) {
    StringBuilder text = new StringBuilder();
    for (String record : records) {
      text.append("%03d %s\n".formatted(record.getBytes(UTF_8).length + 5, record));
    }
    return member(type, "pax", "", text.toString());
  }

  private TarSeeds member(char type, String name, String target, String data) {
    byte[] bytes = data.getBytes(UTF_8);
    addHeader(header(type, name, target, bytes.length));
    addPadded(bytes);
    return this;
  }

  private byte[] header(char type, String name, String target, int size) {
    return ByteBuffer.allocate(BLOCK)
        .put(bytes("%s", name))
        .put(100, bytes("%07o\0%07o\0%07o\0%011o\0%011o\0", 0755, 1, 1, size, 1_000_000_000))
        .put(148, bytes("        %c%s", type, target))
        .put(257, bytes("%s", magic))
        .put(329, bytes("%07o\0%07o", 1, 3))
        .array();
  }

  private void addHeader(byte[] header) {
    int sum = 0;
    for (byte next : header) {
      sum += Byte.toUnsignedInt(next);
    }
    addPadded(ByteBuffer.wrap(header).put(148, bytes("%06o\0", sum)).array());
  }

  private void addPadded(byte[] bytes) {
    file.writeBytes(bytes);
    file.writeBytes(new byte[-bytes.length & (BLOCK - 1)]);
  }

  private byte[] end() {
    addPadded(new byte[3 * BLOCK]);
    return file.toByteArray();
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private static byte[] bytes(String format, Object... values) {
    return format.formatted(values).getBytes(UTF_8);
  }
}
