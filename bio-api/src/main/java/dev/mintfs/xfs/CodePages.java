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
   * name that Java knows.
   *
   * @throws IllegalArgumentException if there is none
   */
  public static Charset forName(String name) {
    if (name.equalsIgnoreCase("atari") || name.equalsIgnoreCase(AtariCharset.NAME)) {
      return atari();
    }
    boolean number = !name.isEmpty() && Character.isDigit(name.charAt(0));
    return Charset.forName(number && Charset.isSupported("cp" + name) ? "cp" + name : name);
  }
}
