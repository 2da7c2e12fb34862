package dev.mintfs.fat.directory;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mintfs.fat.layout.DirEntry;
import dev.mintfs.fat.layout.Layout;
import dev.mintfs.xfs.CodePages;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/** The characters of 8.3 names and labels, in a volume's code page. */
public final class ShortNames {
  private static final String HEX = "0123456789ABCDEF";

  /** TOS is content with far more than DOS, but no program can open a name with these. */
  private static final String FORBIDDEN_ON_TOS = "*?:\\";

  private static final String FORBIDDEN_ON_PC = "\"*./:<>?\\|\u007F";

  private final @Nullable Charset chosen;
  private final boolean tos;

  ShortNames(@Nullable Charset chosen, boolean tos) {
    this.chosen = chosen;
    this.tos = tos;
  }

  /** Returns the code page. Names in ASCII, which is nearly all of them, never load it. */
  public Charset charset() {
    return chosen != null ? chosen : tos ? CodePages.atari() : Charset.forName("IBM437");
  }

  /** Returns whether an ASCII character may be part of a new 8.3 name. */
  public static boolean isAllowed(char c) {
    return (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || "_-!#$%&'()@^`{}~".indexOf(c) >= 0;
  }

  /** Bytes beyond ASCII are not judged, since nothing on the volume says what they mean. */
  public static boolean isValid(byte[] shortName, Layout layout) {
    boolean blank = true;
    for (int i = 0; i < shortName.length; i++) {
      char c = (char) (shortName[i] & 0xFF);
      boolean forbidden =
          layout.tos
              ? FORBIDDEN_ON_TOS.indexOf(c) >= 0
              : c < ' ' || FORBIDDEN_ON_PC.indexOf(c) >= 0;
      if (forbidden && !maybeSecondByte(shortName, i)) {
        return false;
      }
      blank &= c == ' ' || c == 0;
    }
    return layout.tos ? !blank : shortName[0] != ' ';
  }

  /** Returns whether a byte could be the second half of a character in some code page. */
  static boolean maybeSecondByte(byte[] name, int at) {
    return at > 0 && name[at - 1] < 0 && name[at] >= 0x40 && name[at] < 0x7F;
  }

  /** Returns the bytes of a character beyond ASCII, in upper case if the code page has that. */
  byte @Nullable [] encode(char c) {
    byte[] upper = encodeExactly(Character.toUpperCase(c));
    return upper != null ? upper : encodeExactly(c);
  }

  /**
   * Spells a name for a listing. A byte that cannot be decoded, or would be unsafe in a path, is
   * written as {@code %XX}.
   */
  public String spell(byte[] name, int caseFlags) {
    String stem = part(name, 0, DirEntry.STEM_LENGTH, (caseFlags & DirEntry.LOWER_CASE_STEM) != 0);
    boolean lowerExtension = (caseFlags & DirEntry.LOWER_CASE_EXTENSION) != 0;
    String extension = part(name, DirEntry.STEM_LENGTH, DirEntry.NAME_LENGTH, lowerExtension);
    stem = stem.isEmpty() ? "%20" : stem;
    return extension.isEmpty() ? stem : stem + '.' + extension;
  }

  /** Decodes a range without its padding. Bytes that make no sense become U+FFFD. */
  public String decode(byte[] name, int from, int to) {
    int end = trim(name, from, to);
    boolean ascii = true;
    for (int i = from; i < end; i++) {
      ascii &= name[i] >= 0;
    }
    return new String(name, from, end - from, ascii ? ISO_8859_1 : charset());
  }

  private String part(byte[] name, int from, int to, boolean lower) {
    int end = trim(name, from, to);
    boolean plain = !lower;
    boolean ascii = true;
    for (int i = from; i < end; i++) {
      ascii &= name[i] >= 0;
      plain &= name[i] >= 0 && isSafe((char) name[i]);
    }
    String bytes = new String(name, from, end - from, ISO_8859_1);
    if (plain) {
      return bytes;
    }
    String decoded = ascii ? bytes : decodeExactly(name, from, end);
    String text = decoded != null ? decoded : bytes;
    StringBuilder spelling = new StringBuilder();
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (isSafe(c) && (c < 0x80 || decoded != null)) {
        spelling.append(lower ? Character.toLowerCase(c) : c);
      } else {
        spelling.append('%').append(HEX.charAt(c >> 4)).append(HEX.charAt(c & 15));
      }
    }
    return spelling.toString();
  }

  private static boolean isSafe(char c) {
    return c >= ' ' && (c < 0x7F || c >= 0xA0) && c != '/' && c != '\\' && c != '.';
  }

  /** Some Atari programs pad with zeros. */
  private static int trim(byte[] name, int from, int to) {
    int end = to;
    while (end > from && (name[end - 1] == ' ' || name[end - 1] == 0)) {
      end--;
    }
    return end;
  }

  private @Nullable String decodeExactly(byte[] name, int from, int to) {
    try {
      return charset().newDecoder().decode(ByteBuffer.wrap(name, from, to - from)).toString();
    } catch (CharacterCodingException e) {
      return null;
    }
  }

  private byte @Nullable [] encodeExactly(char c) {
    Charset charset = charset();
    if (!charset.canEncode() || !isSafe(c)) {
      return null;
    }
    String text = String.valueOf(c);
    byte[] bytes = text.getBytes(charset);
    return new String(bytes, charset).equals(text) ? bytes : null;
  }
}
