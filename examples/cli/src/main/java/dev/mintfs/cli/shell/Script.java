package dev.mintfs.cli.shell;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mintfs.cli.frame.Errors;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.nio.charset.Charset;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The commands of a script as editors save it: any line ends; UTF-8, or UTF-16 or UTF-32 in either
 * byte order; with or without a byte-order mark.
 */
final class Script {
  private static final char MARK = '\ufeff';
  private static final char UNDECODED = '\ufffd';
  private static final char DOS_END = 0x1a;
  private static final int MAX_LINE = 1 << 20;

  private final BufferedReader reader;
  private int number;
  private boolean afterReturn;

  Script(InputStream in) throws IOException {
    PushbackInputStream stream = new PushbackInputStream(in, 4);
    reader = new BufferedReader(new InputStreamReader(stream, encoding(stream)));
  }

  /** A script starts with the mark or with ASCII, so the first bytes tell. */
  private static Charset encoding(PushbackInputStream stream) throws IOException {
    byte[] start = stream.readNBytes(2);
    stream.unread(start);
    if (start.length < 2) {
      return UTF_8;
    }
    if (start[0] == 0 || (start[0] == (byte) 0xfe && start[1] == (byte) 0xff)) {
      return start[1] == 0 ? Charset.forName("UTF-32BE") : UTF_16BE;
    }
    if (start[1] == 0 || (start[0] == (byte) 0xff && start[1] == (byte) 0xfe)) {
      start = stream.readNBytes(4);
      stream.unread(start);
      boolean wide = start.length == 4 && start[2] == 0 && start[3] == 0;
      return wide ? Charset.forName("UTF-32LE") : UTF_16LE;
    }
    return UTF_8;
  }

  /** Returns what to say before an error in the current line. */
  String place() {
    return "line " + number + ": ";
  }

  /** Returns the words of the next command, or null at the end. */
  @Nullable List<String> next() throws IOException {
    try {
      for (String line; (line = readLine()) != null; ) {
        List<String> words = new Words(line).all();
        for (String word : words) {
          if (word.indexOf(UNDECODED) >= 0) {
            throw new IOException("'" + word + "' is not in UTF-8; save the script as UTF-8");
          }
        }
        if (!words.isEmpty()) {
          return words;
        }
      }
      return null;
    } catch (IOException e) {
      throw new IOException(place() + Errors.describe(e), e);
    }
  }

  /** Unlike the reader's own, it does not fill the heap with a file that has no lines. */
  private @Nullable String readLine() throws IOException {
    number++;
    StringBuilder line = new StringBuilder();
    for (int c; (c = reader.read()) >= 0; ) {
      boolean secondHalf = afterReturn && c == '\n';
      afterReturn = c == '\r';
      if (secondHalf || c == DOS_END || (c == MARK && line.isEmpty())) {
        continue;
      }
      if (c == '\n' || c == '\r') {
        return line.toString();
      }
      if (c == 0 || line.length() == MAX_LINE) {
        throw new IOException("the script is not text");
      }
      line.append((char) c);
    }
    return line.isEmpty() ? null : line.toString();
  }
}
