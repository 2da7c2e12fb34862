package dev.mintfs.nio.copy;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.HexFormat;

/**
 * Carries the very bytes of a name that is not valid UTF-8 to and from a Linux host. A volume
 * spells such a byte as U+EF00 plus its value. The JDK has no string for it, but it has a URI.
 */
final class HostNames {
  private static final int ESCAPE = 0xEF00;

  private HostNames() {}

  /** Returns a name or link target of a Unix volume as a path of the host. */
  static Path toPath(FileSystem host, String text) {
    if (!hasEscapes(text) || text.indexOf(0) >= 0 || !takesBytes(host)) {
      return host.getPath(text);
    }
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    for (int c : text.codePoints().toArray()) {
      bytes.writeBytes(isEscape(c) ? new byte[] {(byte) c} : Character.toString(c).getBytes(UTF_8));
    }
    String encoded = HexFormat.of().withPrefix("%").formatHex(bytes.toByteArray());
    Path path = Path.of(URI.create("file:///" + encoded.replaceFirst("^(%2f)+", "")));
    return text.startsWith("/") ? path : path.subpath(0, path.getNameCount());
  }

  /** Returns the spelling on a Unix volume of a name or link target that the JDK cannot decode. */
  static String spell(Path path) {
    String raw = path.getFileSystem().getPath("/").resolve(path).toUri().getRawPath();
    // The URI of a directory ends with a slash.
    int end = raw.endsWith("/") ? raw.length() - 1 : raw.length();
    ByteBuffer bytes = ByteBuffer.allocate(end);
    int at = path.isAbsolute() ? 0 : 1;
    while (at < end) {
      boolean quoted = raw.charAt(at) == '%';
      bytes.put((byte) (quoted ? HexFormat.fromHexDigits(raw, at + 1, at + 3) : raw.charAt(at)));
      at += quoted ? 3 : 1;
    }
    bytes.flip();
    CharBuffer text = CharBuffer.allocate(end);
    CharsetDecoder decoder = UTF_8.newDecoder();
    while (decoder.decode(bytes, text, true).isError()) {
      text.put((char) (ESCAPE + Byte.toUnsignedInt(bytes.get())));
    }
    return text.flip().toString();
  }

  /** Returns whether a host's names can be any bytes. */
  static boolean takesBytes(FileSystem host) {
    return host.equals(FileSystems.getDefault())
        && System.getProperty("os.name", "").equals("Linux");
  }

  private static boolean hasEscapes(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (isEscape(text.charAt(i))) {
        return true;
      }
    }
    return false;
  }

  /** A slash within a name, and an empty name, must stay escaped. */
  private static boolean isEscape(int c) {
    return c >= ESCAPE + 0x80 && c <= ESCAPE + 0xFF;
  }
}
