package dev.mintfs.fat.directory;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.mintfs.fat.layout.Dialect;
import dev.mintfs.fat.layout.DirEntry;
import dev.mintfs.fat.layout.Layout;
import dev.mintfs.xfs.CodePages;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The characters of 8.3 names and labels, in a volume's code page. */
public final class ShortNames {
  private static final String HEX = "0123456789ABCDEF";

  /** Other systems take far more than DOS, but no program can open a name with these. */
  private static final String FORBIDDEN_ELSEWHERE = "*?:\\";

  private static final String FORBIDDEN_ON_PC = "\"*./:<>?\\|\u007F";

  private static final int EXTENSION = DirEntry.NAME_LENGTH - DirEntry.STEM_LENGTH;
  private static final int STEM_TAIL = DirEntry.X68000_NAME_LENGTH - DirEntry.NAME_LENGTH;

  private final @Nullable Charset chosen;
  private final Dialect dialect;

  ShortNames(@Nullable Charset chosen, Dialect dialect) {
    this.chosen = chosen;
    this.dialect = dialect;
  }

  /** Returns the code page. Names in ASCII, which is nearly all of them, never load it. */
  public Charset charset() {
    return chosen != null ? chosen : CodePages.forName(dialect.codePage);
  }

  /** Returns whether an ASCII character may be part of a new 8.3 name. */
  public static boolean isAllowed(char c) {
    return (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || "_-!#$%&'()@^`{}~".indexOf(c) >= 0;
  }

  /** Bytes beyond ASCII are not judged, since nothing on the volume says what they mean. */
  public static boolean isValid(DirEntry entry, Layout layout) {
    byte[] shortName = inOrder(entry.name(layout.dialect));
    boolean strict = layout.dialect.followsSpecification();
    boolean blank = true;
    for (int i = 0; i < shortName.length; i++) {
      char c = (char) (shortName[i] & 0xFF);
      boolean forbidden =
          strict ? c < ' ' || FORBIDDEN_ON_PC.indexOf(c) >= 0 : FORBIDDEN_ELSEWHERE.indexOf(c) >= 0;
      if (forbidden && !maybeSecondByte(shortName, i)) {
        return false;
      }
      blank &= c == ' ' || c == 0;
    }
    return strict ? shortName[0] != ' ' : !blank;
  }

  /** Returns a name with all of its stem before the extension. */
  private static byte[] inOrder(byte[] name) {
    if (name.length == DirEntry.NAME_LENGTH) {
      return name;
    }
    byte[] ordered = name.clone();
    System.arraycopy(name, DirEntry.NAME_LENGTH, ordered, DirEntry.STEM_LENGTH, STEM_TAIL);
    System.arraycopy(name, DirEntry.STEM_LENGTH, ordered, name.length - EXTENSION, EXTENSION);
    return ordered;
  }

  /** Returns the bytes of an entry's name. */
  public byte[] of(DirEntry entry) {
    return entry.name(dialect);
  }

  /** Returns an 8.3 name at the length that entries have here. */
  byte[] widened(byte[] name) {
    return dialect == Dialect.X68000 ? Arrays.copyOf(name, DirEntry.X68000_NAME_LENGTH) : name;
  }

  /** Returns the bytes of a name of 18 and 3, in the case that it has; null if it is none. */
  byte @Nullable [] encodeForX68000(String name) {
    int dot = name.indexOf('.');
    byte[] stem = encodeAll(dot < 0 ? name : name.substring(0, dot));
    byte[] extension = encodeAll(dot < 0 ? "" : name.substring(dot + 1));
    if (stem == null
        || extension == null
        || stem.length == 0
        || stem.length > DirEntry.STEM_LENGTH + STEM_TAIL
        || extension.length > EXTENSION) {
      return null;
    }
    byte[] bytes = new byte[DirEntry.X68000_NAME_LENGTH];
    Arrays.fill(bytes, 0, DirEntry.NAME_LENGTH, (byte) ' ');
    for (int i = 0; i < stem.length; i++) {
      bytes[i < DirEntry.STEM_LENGTH ? i : i + EXTENSION] = stem[i];
    }
    System.arraycopy(extension, 0, bytes, DirEntry.STEM_LENGTH, extension.length);
    return bytes;
  }

  private byte @Nullable [] encodeAll(String text) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c < 0x80 ? !isAllowed(Character.toUpperCase(c)) : encodeExactly(c) == null) {
        return null;
      }
    }
    return text.getBytes(charset());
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
    boolean longer = name.length > DirEntry.NAME_LENGTH && name[DirEntry.NAME_LENGTH] != 0;
    int flags = longer ? 0 : caseFlags;
    byte[] bytes = inOrder(name);
    int end = bytes.length - EXTENSION;
    String stem = part(bytes, 0, end, (flags & DirEntry.LOWER_CASE_STEM) != 0);
    String extension = part(bytes, end, bytes.length, (flags & DirEntry.LOWER_CASE_EXTENSION) != 0);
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
      // An extension of Human68k allows more dots in a name.
      boolean dot = c == '.' && dialect == Dialect.X68000 && from == 0 && !"..".contains(text);
      if ((isSafe(c) || dot) && (c < 0x80 || decoded != null)) {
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
