package dev.mintfs.cli.files;

import dev.mintfs.xfs.Stat;

/** The letters of the four DOS flags. */
final class DosFlags {
  private static final String LETTERS = "rhsa";
  private static final int[] BITS = {Stat.READ_ONLY, Stat.HIDDEN, Stat.SYSTEM, Stat.ARCHIVE};

  private DosFlags() {}

  /** Returns four characters, such as {@code r--a}. */
  static String spell(int flags) {
    char[] text = new char[BITS.length];
    for (int i = 0; i < text.length; i++) {
      text[i] = (flags & BITS[i]) == 0 ? '-' : LETTERS.charAt(i);
    }
    return new String(text);
  }

  /** Returns the flags that these letters stand for in either case, or 0 if any is no flag's. */
  static int parse(String letters) {
    int flags = 0;
    for (int i = 0; i < letters.length(); i++) {
      int index = LETTERS.indexOf(Character.toLowerCase(letters.charAt(i)));
      if (index < 0) {
        return 0;
      }
      flags |= BITS[index];
    }
    return flags;
  }
}
