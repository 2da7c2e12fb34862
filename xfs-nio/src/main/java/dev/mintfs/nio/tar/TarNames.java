package dev.mintfs.nio.tar;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;

/**
 * Turns the bytes of a name into the text that a Unix volume has for them, and back. That is UTF-8,
 * with U+EF00 plus its value for each byte that is not.
 */
public final class TarNames {
  private static final int ESCAPE = 0xEF00;

  private TarNames() {}

  static String spell(String bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes.getBytes(ISO_8859_1));
    CharBuffer out = CharBuffer.allocate(bytes.length());
    CharsetDecoder decoder = UTF_8.newDecoder();
    int escaped = 0;
    for (; decoder.decode(in, out, true).isError(); escaped++) {
      out.put((char) (ESCAPE + Byte.toUnsignedInt(in.get())));
    }
    String text = out.flip().toString();
    if (text.chars().filter(c -> (c & 0xFF00) == ESCAPE).count() == escaped) {
      return text;
    }
    // The name has escape characters of its own, so all but plain ASCII is escaped.
    StringBuilder plain = new StringBuilder();
    bytes.chars().forEach(c -> plain.append((char) (isPlain(c) ? c : ESCAPE + c)));
    return plain.toString();
  }

  /** Returns whether a spelling stands for bytes that are not text. */
  public static boolean hasEscapes(String text) {
    return text.chars().anyMatch(TarNames::isEscape);
  }

  /** With {@code escapes}, the text is a Unix volume's. */
  static String bytesOf(String text, boolean escapes) {
    StringBuilder bytes = new StringBuilder();
    for (int c : text.codePoints().toArray()) {
      if (escapes && isEscape(c)) {
        bytes.append((char) (c - ESCAPE));
      } else if (c < 0x80) {
        bytes.append((char) c);
      } else {
        bytes.append(new String(Character.toString(c).getBytes(UTF_8), ISO_8859_1));
      }
    }
    return bytes.toString();
  }

  /** A slash within a name, and an empty name, must stay escaped. */
  private static boolean isEscape(int c) {
    return c > ESCAPE && c <= ESCAPE + 0xFF && !isPlain(c - ESCAPE);
  }

  private static boolean isPlain(int c) {
    return c >= ' ' && c <= '~';
  }
}
