package dev.mintfs.nio.tar;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.math.BigDecimal;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The contents of a pax header: records of the form {@code LENGTH KEY=VALUE\n}, where the length
 * counts itself. What is malformed gives an {@link IllegalArgumentException}.
 */
final class PaxRecords {
  static final String SPARSE = "GNU.sparse.";
  private static final String XATTR = "SCHILY.xattr.";
  private static final Pattern TIME = Pattern.compile("(-?)([0-9]{1,16})(?:\\.([0-9]*))?");

  /** What a global header can say about every member. */
  private static final List<String> SHARED = List.of("uid", "gid", "mtime");

  private final Map<String, String> values = new LinkedHashMap<>();

  /** The oldest sparse format repeats two keys in place of a map. */
  private final StringBuilder repeated = new StringBuilder();

  void parse(String text) {
    for (int at = 0; at < text.length() && text.charAt(at) != 0; ) {
      int space = text.indexOf(' ', at);
      int equals = text.indexOf('=', at);
      long end = space < 0 ? 0 : at + number(text.substring(at, space));
      if (equals <= space || equals >= end || end > text.length()) {
        throw new IllegalArgumentException("a pax record has a wrong length");
      }
      at = (int) end;
      if (text.charAt(at - 1) != '\n') {
        throw new IllegalArgumentException("a pax record has a wrong length");
      }
      String key = text.substring(space + 1, equals);
      String value = text.substring(equals + 1, at - 1);
      if (key.equals(SPARSE + "offset") || key.equals(SPARSE + "numbytes")) {
        repeated.append(value).append(',');
      } else {
        values.put(key, value);
      }
    }
  }

  void inherit(PaxRecords global) {
    for (String key : SHARED) {
      String value = global.values.get(key);
      if (value != null) {
        values.put(key, value);
      }
    }
  }

  boolean has(String key) {
    return !text(key, "").isEmpty();
  }

  /** An empty value stands for none. */
  String text(String key, String fallback) {
    String value = values.get(key);
    return value == null || value.isEmpty() ? fallback : value;
  }

  long number(String key, long fallback) {
    return has(key) ? number(text(key, "")) : fallback;
  }

  static long number(String digits) {
    if (digits.isEmpty()
        || digits.length() > 18
        || !digits.chars().allMatch(c -> c >= '0' && c <= '9')) {
      throw new IllegalArgumentException("a number is malformed");
    }
    return Long.parseLong(digits);
  }

  Instant time(String key, Instant fallback) {
    if (!has(key)) {
      return fallback;
    }
    Matcher time = TIME.matcher(text(key, ""));
    if (!time.matches()) {
      throw new IllegalArgumentException("a time is malformed");
    }
    String fraction = Objects.requireNonNullElse(time.group(3), "") + "000000000";
    int sign = time.group(1).isEmpty() ? 1 : -1;
    return Instant.ofEpochSecond(
        sign * number(time.group(2)), sign * number(fraction.substring(0, 9)));
  }

  /** Returns the positions and lengths of a sparse file's runs, with commas between. */
  String sparseMap() {
    return text(SPARSE + "map", repeated.toString());
  }

  Map<String, byte[]> xattrs() {
    Map<String, byte[]> xattrs = new TreeMap<>();
    values.forEach(
        (key, value) -> {
          if (key.startsWith(XATTR)) {
            String name = key.substring(XATTR.length()).replace("%3D", "=").replace("%25", "%");
            xattrs.put(TarNames.spell(name), value.getBytes(ISO_8859_1));
          } else if (key.equals("RHT.security.selinux")) {
            xattrs.putIfAbsent("security.selinux", (value + '\0').getBytes(ISO_8859_1));
          }
        });
    return xattrs.isEmpty() ? Map.of() : xattrs;
  }

  void put(String key, Object value) {
    values.put(key, value.toString());
  }

  void putTime(String key, Instant time) {
    BigDecimal seconds =
        BigDecimal.valueOf(time.getEpochSecond()).add(BigDecimal.valueOf(time.getNano(), 9));
    put(key, seconds.stripTrailingZeros().toPlainString());
  }

  void putXattr(String name, byte[] value) {
    String key = TarNames.bytesOf(name, true).replace("%", "%25").replace("=", "%3D");
    put(XATTR + key, new String(value, ISO_8859_1));
  }

  byte[] toBytes() {
    StringBuilder text = new StringBuilder();
    values.forEach(
        (key, value) -> {
          int rest = key.length() + value.length() + " =\n".length();
          int length = rest + String.valueOf(rest + String.valueOf(rest).length()).length();
          text.append(length).append(' ').append(key).append('=').append(value).append('\n');
        });
    return text.toString().getBytes(ISO_8859_1);
  }
}
