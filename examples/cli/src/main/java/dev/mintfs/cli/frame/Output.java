package dev.mintfs.cli.frame;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.util.Arrays;

/**
 * Standard output or error, buffered. Names on a disk are strangers' text, so no control character
 * in a line gets through as it is.
 */
public final class Output {
  private static final int BUFFER = 16 << 10;

  private final OutputStream stream;
  private final Charset charset;

  /** Writes text to a stream in a character set. */
  public Output(OutputStream stream, Charset charset) {
    this.stream = new BufferedOutputStream(stream, BUFFER);
    this.charset = charset;
  }

  /** Spells out the characters that a terminal would act on, as {@code \x1b} or the like. */
  public static String visible(String text) {
    StringBuilder safe = null;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (isControl(c)) {
        if (safe == null) {
          safe = new StringBuilder(text.substring(0, i));
        }
        safe.append(c < 0x10 ? "\\x0" : c < 0x100 ? "\\x" : "\\u").append(Integer.toHexString(c));
      } else if (safe != null) {
        safe.append(c);
      }
    }
    return safe == null ? text : safe.toString();
  }

  /** Includes the line separators and the marks that reverse the direction of text. */
  static boolean isControl(char c) {
    return Character.isISOControl(c)
        || (c >= 0x2028 && c <= 0x202e)
        || (c >= 0x2066 && c <= 0x2069);
  }

  /** Writes one line, made {@link #visible}. */
  public void line(String text) throws IOException {
    bytes((visible(text) + "\n").getBytes(charset));
  }

  /** Writes text of our own, which may have several lines, as it is. */
  public void verbatim(String text) throws IOException {
    bytes(text.getBytes(charset));
  }

  /** Writes a value as {@link Json#of} spells it, in UTF-8, and ends the line. */
  public void json(Object value) throws IOException {
    bytes((Json.of(value) + "\n").getBytes(UTF_8));
  }

  void bytes(byte[] bytes) throws IOException {
    bytes(bytes, bytes.length);
  }

  /** Writes the start of an array as it is. */
  public void bytes(byte[] bytes, int length) throws IOException {
    try {
      stream.write(bytes, 0, length);
    } catch (IOException e) {
      throw new OutputException(e);
    }
  }

  /** Returns a stream that writes here. Closing it does nothing. */
  public OutputStream asStream() {
    return new OutputStream() {
      @Override
      public void write(int value) throws IOException {
        bytes(new byte[] {(byte) value});
      }

      @Override
      public void write(byte[] bytes, int from, int length) throws IOException {
        bytes(Arrays.copyOfRange(bytes, from, from + length));
      }
    };
  }

  /** Hands on what is buffered. The end of a command does so too. */
  public void flush() throws IOException {
    try {
      stream.flush();
    } catch (IOException e) {
      throw new OutputException(e);
    }
  }
}
