package dev.mintfs.cli.frame;

import java.util.Collection;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Spells values as JSON. Objects and arrays that hold no others take one line. */
public final class Json {
  private final StringBuilder text = new StringBuilder();

  private Json() {}

  /** Spells a map, a collection, a number, a boolean or null as such, and the rest as a string. */
  public static String of(@Nullable Object value) {
    Json json = new Json();
    json.value(value, "\n");
    return json.text.toString();
  }

  private void value(@Nullable Object value, String newline) {
    if (value instanceof Map<?, ?> map) {
      members(map.entrySet(), isFlat(map.values()), '{', '}', newline);
    } else if (value instanceof Collection<?> items) {
      members(items, isFlat(items), '[', ']', newline);
    } else if (value instanceof Map.Entry<?, ?> entry) {
      string(String.valueOf(entry.getKey()));
      text.append(": ");
      value(entry.getValue(), newline);
    } else if (value instanceof Number number) {
      text.append(Double.isFinite(number.doubleValue()) ? number.toString() : "null");
    } else if (value == null || value instanceof Boolean) {
      text.append(value);
    } else {
      string(value.toString());
    }
  }

  private static boolean isFlat(Collection<?> values) {
    for (Object value : values) {
      if (value instanceof Map || value instanceof Collection) {
        return false;
      }
    }
    return true;
  }

  private void members(Collection<?> members, boolean flat, char open, char close, String newline) {
    String inner = newline + "  ";
    String separator = flat ? "" : inner;
    text.append(open);
    for (Object member : members) {
      text.append(separator);
      value(member, inner);
      separator = flat ? ", " : "," + inner;
    }
    text.append(flat ? "" : newline).append(close);
  }

  private void string(String value) {
    text.append('"');
    for (int i = 0; i < value.length(); i++) {
      char c = value.charAt(i);
      if (c == '"' || c == '\\') {
        text.append('\\').append(c);
      } else if (Output.isControl(c) || Character.isSurrogate(c)) {
        text.append("\\u").append(Integer.toHexString(0x10000 | c), 1, 5);
      } else {
        text.append(c);
      }
    }
    text.append('"');
  }
}
