package dev.mintfs.xfs;

import java.nio.charset.Charset;

/** The character sets of names on a disk. */
public final class CodePages {
  private CodePages() {}

  /** Returns the Atari ST's character set. */
  public static Charset atari() {
    return AtariCharset.INSTANCE;
  }

  /**
   * Returns a character set by name: {@code atari}, a DOS code page such as {@code 850}, or any
   * name that Java knows. Where IBM and Microsoft differ, as on 932, a number means Microsoft's.
   *
   * @throws IllegalArgumentException if there is none
   */
  public static Charset forName(String name) {
    if (name.equalsIgnoreCase("atari") || name.equalsIgnoreCase(AtariCharset.NAME)) {
      return atari();
    }
    String microsoft =
        switch (name.regionMatches(true, 0, "cp", 0, 2) ? name.substring(2) : name) {
          case "874", "949", "950" -> "x-windows-" + name.substring(name.length() - 3);
          case "932" -> "windows-31j";
          case "936" -> "x-mswin-936";
          default -> null;
        };
    if (microsoft != null) {
      return Charset.forName(microsoft);
    }
    boolean number = !name.isEmpty() && Character.isDigit(name.charAt(0));
    return Charset.forName(number && Charset.isSupported("cp" + name) ? "cp" + name : name);
  }
}
