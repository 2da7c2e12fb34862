package dev.mintfs.nio.provider;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.util.HexFormat;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * A path's text in a URI: UTF-8 with escapes. A surrogate may also stand by itself, in three bytes.
 * FAT's long names can hold one, and the JDK's class loaders spell a pair as two of them.
 */
final class UriPath {
  private static final String PLAIN = "/-._~";
  private static final HexFormat ESCAPES = HexFormat.of().withPrefix("%").withUpperCase();
  private static final Pattern SURROGATE =
      Pattern.compile("(?i)%ED%([AB][0-9A-F])%([89AB][0-9A-F])");

  private UriPath() {}

  static String of(String path) {
    StringBuilder raw = new StringBuilder();
    for (int c : path.codePoints().toArray()) {
      if (c < 0x80 && (Character.isLetterOrDigit(c) || PLAIN.indexOf(c) >= 0)) {
        raw.append((char) c);
      } else {
        ESCAPES.formatHex(raw, bytesOf(c));
      }
    }
    return raw.toString();
  }

  static String textOf(String raw) {
    String paired = SURROGATE.matcher(raw).replaceAll(UriPath::surrogate);
    return URLDecoder.decode(paired.replace("+", "%2B"), UTF_8);
  }

  private static byte[] bytesOf(int c) {
    return Character.getType(c) == Character.SURROGATE
        ? new byte[] {(byte) 0xED, (byte) (0x80 | (c >> 6 & 0x3F)), (byte) (0x80 | (c & 0x3F))}
        : Character.toString(c).getBytes(UTF_8);
  }

  private static String surrogate(MatchResult bytes) {
    int high = HexFormat.fromHexDigits(bytes.group(1)) & 0x3F;
    int low = HexFormat.fromHexDigits(bytes.group(2)) & 0x3F;
    return Character.toString(0xD000 | high << 6 | low);
  }
}
