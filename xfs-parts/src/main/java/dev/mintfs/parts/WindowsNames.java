package dev.mintfs.parts;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;

/** The rules for names of up to 255 UTF-16 units, in the formats that come from Windows. */
public final class WindowsNames {
  private static final String FORBIDDEN = "\"*/:<>?\\|";

  private WindowsNames() {}

  /** Returns whether a name from the disk can be part of a path. */
  public static boolean isUsable(String name) {
    for (int i = 0; i < name.length(); i++) {
      char c = name.charAt(i);
      if (c < ' ' || c == '/' || c == '\\' || (c >= 0xD800 && isBrokenUnit(name, i))) {
        return false;
      }
    }
    return !name.isEmpty() && !name.equals(".") && !name.equals("..");
  }

  /** Returns a name with {@code ~number} before its extension, cut to a length if need be. */
  public static String numbered(String name, int number, int maxLength) {
    int dot = name.lastIndexOf('.');
    String tail = "~" + number + (dot > 0 && name.length() - dot <= 5 ? name.substring(dot) : "");
    int stem = dot > 0 && name.length() - dot <= 5 ? dot : name.length();
    stem = Math.min(stem, maxLength - tail.length());
    boolean splitsPair = stem > 0 && Character.isHighSurrogate(name.charAt(stem - 1));
    return (splitsPair ? name.substring(0, stem - 1) + '_' : name.substring(0, stem)) + tail;
  }

  /**
   * Refuses what cannot be a new name.
   *
   * @param what how the error begins, such as {@code a FAT name}
   */
  public static void requireValid(String name, String what) throws MintException {
    if (name.length() > 255) {
      throw new MintException(ErrorCode.ENAMETOOLONG, what + " has at most 255 characters");
    }
    for (int i = 0; i < name.length(); i++) {
      char c = name.charAt(i);
      if (c < ' ' || (c >= 0xD800 && isBrokenUnit(name, i))) {
        throw invalid(
            what, "contain the character U+" + Integer.toHexString(0x10000 | c).substring(1));
      }
      if ((c < 'a' || c > 'z') && FORBIDDEN.indexOf(c) >= 0) {
        throw invalid(what, "contain '" + c + "'");
      }
    }
    // Windows and Linux drop these before they look a name up, so they could not open the file.
    if (name.endsWith(".") || name.endsWith(" ")) {
      throw invalid(what, "end with a dot or a space");
    }
  }

  private static MintException invalid(String what, String rule) {
    return new MintException(ErrorCode.EILSEQ, what + " cannot " + rule);
  }

  /** Returns whether a unit is half a surrogate pair, or the value that pads long names. */
  private static boolean isBrokenUnit(String name, int i) {
    char c = name.charAt(i);
    if (Character.isHighSurrogate(c)) {
      return i + 1 == name.length() || !Character.isLowSurrogate(name.charAt(i + 1));
    }
    return Character.isLowSurrogate(c)
        ? i == 0 || !Character.isHighSurrogate(name.charAt(i - 1))
        : c == 0xFFFF;
  }
}
