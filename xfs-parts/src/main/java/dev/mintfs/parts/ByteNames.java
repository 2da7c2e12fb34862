package dev.mintfs.parts;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.xfs.Options;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Spells names and link targets that a format stores as mere bytes. Any bytes but NUL have exactly
 * one spelling, so every file can be opened.
 *
 * <p>A byte that the character set cannot decode is spelt as the private-use character U+EF00 plus
 * its value. So is a slash within a name, and an empty name is U+EF00 itself.
 */
public final class ByteNames {
  private static final char ESCAPE = 0xEF00;
  private static final char SLASH = ESCAPE + '/';
  private static final String EMPTY = String.valueOf(ESCAPE);
  private static final String ASCII_SAMPLE = " ./09AZaz~";

  private final int maxLength;

  private final Charset charset;

  /** Makes one for a character set that includes ASCII, and names of so many bytes at most. */
  public ByteNames(Charset charset, int maxLength) {
    this.charset = charset;
    this.maxLength = maxLength;
  }

  /** Returns the most bytes in a name. */
  public int maxLength() {
    return maxLength;
  }

  /** Returns the character set that the option {@code codepage} asks for, by default UTF-8. */
  public static Charset charsetIn(Options options) throws MintException {
    Charset charset = options.codePage().orElse(UTF_8);
    if (!charset.canEncode()
        || !Arrays.equals(ASCII_SAMPLE.getBytes(charset), ASCII_SAMPLE.getBytes(US_ASCII))) {
      throw new MintException(
          ErrorCode.EINVAL, "codepage must include ASCII, which " + charset + " does not");
    }
    return charset;
  }

  /** Spells a name, which ends after {@code length} bytes or at a NUL. */
  public String spell(byte[] bytes, int length) {
    String text = spellPath(bytes, length);
    return text.isEmpty() ? EMPTY : text.replace('/', SLASH);
  }

  /**
   * Spells the target of a link in the same way, but leaves its slashes, and an empty one empty.
   */
  public String spellPath(byte[] bytes, int most) {
    int length = 0;
    boolean plain = true;
    for (; length < most && bytes[length] != 0; length++) {
      plain &= isPlain(bytes[length]);
    }
    if (plain) {
      return new String(bytes, 0, length, ISO_8859_1);
    }
    String text = decode(bytes, length);
    byte[] again = encode(text);
    if (again != null && Arrays.equals(again, 0, again.length, bytes, 0, length)) {
      return text;
    }
    // The text holds escape characters of its own, or the character set maps two codes to one.
    StringBuilder escaped = new StringBuilder();
    for (int i = 0; i < length; i++) {
      escaped.append(isPlain(bytes[i]) ? (char) bytes[i] : escape(bytes[i]));
    }
    return escaped.toString();
  }

  /** Returns the bytes that are spelt like this, or null if no entry can have that name. */
  public byte @Nullable [] bytesOf(String name) {
    byte[] bytes = unlimitedBytesOf(name);
    return bytes != null && bytes.length <= maxLength ? bytes : null;
  }

  /** Returns the bytes for a new entry, or refuses a name that is too long or cannot be stored. */
  public byte[] bytesOfNew(String name) throws MintException {
    byte[] bytes = unlimitedBytesOf(name);
    if (bytes == null || bytes.length == 0 || name.indexOf(SLASH) >= 0) {
      throw unwritable("name");
    }
    if (bytes.length > maxLength) {
      throw new MintException(
          ErrorCode.ENAMETOOLONG,
          "name too long: " + bytes.length + " bytes, and this volume takes " + maxLength);
    }
    return bytes;
  }

  /** Returns the bytes for the target of a new link, or refuses one that cannot be stored. */
  public byte[] bytesOfPath(String path) throws MintException {
    byte[] bytes = encode(path);
    if (bytes == null || !spellPath(bytes, bytes.length).equals(path)) {
      throw unwritable("link target");
    }
    return bytes;
  }

  private byte @Nullable [] unlimitedBytesOf(String name) {
    if (isPlain(name)) {
      return name.getBytes(ISO_8859_1);
    }
    byte[] bytes = name.equals(EMPTY) ? new byte[0] : encode(name);
    return bytes != null && spell(bytes, bytes.length).equals(name) ? bytes : null;
  }

  private String decode(byte[] bytes, int length) {
    CharsetDecoder decoder = charset.newDecoder();
    ByteBuffer in = ByteBuffer.wrap(bytes, 0, length);
    CharBuffer out = CharBuffer.allocate(length * (int) Math.ceil(decoder.maxCharsPerByte()));
    for (CoderResult result = decoder.decode(in, out, true);
        result.isError() && out.hasRemaining();
        result = decoder.decode(in, out, true)) {
      out.put(escape(in.get()));
    }
    return out.flip().toString();
  }

  private byte @Nullable [] encode(String text) {
    if (text.indexOf(0) >= 0 || text.indexOf(ESCAPE) >= 0) {
      return null;
    }
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    int start = 0;
    for (int i = 0; i <= text.length(); i++) {
      if (i == text.length() || (text.charAt(i) & 0xFF00) == ESCAPE) {
        try {
          ByteBuffer part = charset.newEncoder().encode(CharBuffer.wrap(text, start, i));
          out.write(part.array(), part.arrayOffset(), part.limit());
        } catch (CharacterCodingException e) {
          return null;
        }
        if (i < text.length()) {
          out.write(text.charAt(i) - ESCAPE);
        }
        start = i + 1;
      }
    }
    return out.toByteArray();
  }

  private MintException unwritable(String what) {
    return new MintException(
        ErrorCode.EILSEQ, "the " + what + " has a character that cannot be stored in " + charset);
  }

  private static char escape(byte value) {
    return (char) (ESCAPE + Byte.toUnsignedInt(value));
  }

  private static boolean isPlain(int code) {
    return code >= ' ' && code <= '~';
  }

  private static boolean isPlain(String name) {
    for (int i = 0; i < name.length(); i++) {
      if (!isPlain(name.charAt(i))) {
        return false;
      }
    }
    return true;
  }
}
