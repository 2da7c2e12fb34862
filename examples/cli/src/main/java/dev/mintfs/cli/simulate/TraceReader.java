package dev.mintfs.cli.simulate;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.util.stream.LongStream;
import java.util.zip.GZIPInputStream;
import org.tukaani.xz.XZInputStream;

/**
 * Reads a trace: one unsigned 64-bit decimal number a line, with blank lines and {@code #} comments
 * between. Compression and encoding are told by the first bytes.
 */
final class TraceReader {
  /** Longer text is no number, so no line is kept beyond this. */
  private static final int LONGEST_TEXT = 40;

  private static final int BUFFER = 16 << 10;
  private static final char BYTE_ORDER_MARK = '\uFEFF';

  private final LongStream.Builder blocks = LongStream.builder();
  private final StringBuilder text = new StringBuilder();
  private long line = 1;
  private boolean inComment;
  private char previous;

  private TraceReader() {}

  /** Returns at least one block number. The caller closes the stream. */
  static long[] read(InputStream source) throws IOException {
    TraceReader trace = new TraceReader();
    try {
      Reader reader = decode(unpack(source));
      char[] buffer = new char[BUFFER];
      for (int count = reader.read(buffer); count >= 0; count = reader.read(buffer)) {
        for (int i = 0; i < count; i++) {
          trace.accept(buffer[i]);
        }
      }
    } catch (EOFException e) {
      throw new IOException("the compressed file is cut short", e);
    }
    trace.endLine();
    long[] blocks = trace.blocks.build().toArray();
    if (blocks.length == 0) {
      throw new IOException("the trace has no block numbers");
    }
    return blocks;
  }

  private static InputStream unpack(InputStream source) throws IOException {
    InputStream in = new BufferedInputStream(source, BUFFER);
    if (startsWith(in, "\037\213")) {
      return new GZIPInputStream(in, BUFFER);
    }
    long heapKib = Math.min(Integer.MAX_VALUE, Runtime.getRuntime().maxMemory() >> 10);
    return startsWith(in, "\3757zXZ") ? new XZInputStream(in, (int) heapKib / 2) : in;
  }

  private static Reader decode(InputStream source) throws IOException {
    InputStream in = new BufferedInputStream(source, BUFFER);
    boolean wide = startsWith(in, "\377\376") || startsWith(in, "\376\377");
    return new InputStreamReader(in, wide ? UTF_16 : UTF_8);
  }

  private static boolean startsWith(InputStream in, String signature) throws IOException {
    in.mark(signature.length());
    String start = new String(in.readNBytes(signature.length()), ISO_8859_1);
    in.reset();
    return start.equals(signature);
  }

  private void accept(char c) throws IOException {
    if (c == '\r' || (c == '\n' && previous != '\r')) {
      endLine();
    } else if (c == '#' || inComment) {
      inComment = true;
    } else if (!isBlank(c)) {
      if (text.length() > 0 && isBlank(previous)) {
        text.append(' ');
      }
      if (text.length() >= LONGEST_TEXT) {
        throw bad(text + "...");
      }
      text.append(c);
    }
    previous = c;
  }

  private static boolean isBlank(char c) {
    return Character.isWhitespace(c) || Character.isSpaceChar(c) || c == BYTE_ORDER_MARK;
  }

  private void endLine() throws IOException {
    if (text.length() > 0) {
      try {
        blocks.add(Long.parseUnsignedLong(text, 0, text.length(), 10));
      } catch (NumberFormatException e) {
        throw bad(text.toString());
      }
    }
    text.setLength(0);
    inComment = false;
    line++;
  }

  private IOException bad(String found) {
    return new IOException(
        "line " + line + ": expected one block number from 0 to 2^64 - 1, not '" + found + "'");
  }
}
