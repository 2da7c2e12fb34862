package dev.mintfs.xfs;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CharsetEncoder;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;

/** The Atari ST's character set: ASCII, and an upper half that differs from CP437 in 54 codes. */
final class AtariCharset extends Charset {
  static final String NAME = "x-AtariST";
  static final Charset INSTANCE = new AtariCharset();

  /** Codes 0x80 to 0xFF. The Hebrew letters are escaped so that editors keep the rows in order. */
  private static final String UPPER_HALF =
      "ÇüéâäàåçêëèïîìÄÅ"
          + "ÉæÆôöòûùÿÖÜ¢£¥ßƒ"
          + "áíóúñÑªº¿⌐¬½¼¡«»"
          + "ãõØøœŒÀÃÕ¨´†¶©®™"
          + "ĳĲ\u05d0\u05d1\u05d2\u05d3\u05d4\u05d5\u05d6\u05d7\u05d8\u05d9\u05db\u05dc\u05de\u05e0"
          + "\u05e1\u05e2\u05e4\u05e6\u05e7\u05e8\u05e9\u05ea\u05df\u05da\u05dd\u05e3\u05e5§∧∞"
          + "αβΓπΣσµτΦΘΩδ∮φ∈∩"
          + "≡±≥≤⌠⌡÷≈°∙·√ⁿ²³¯";

  private AtariCharset() {
    super(NAME, new String[0]);
  }

  @Override
  public boolean contains(Charset other) {
    return other instanceof AtariCharset || other.equals(StandardCharsets.US_ASCII);
  }

  @Override
  public CharsetDecoder newDecoder() {
    return new CharsetDecoder(this, 1, 1) {
      @Override
      protected CoderResult decodeLoop(ByteBuffer in, CharBuffer out) {
        while (in.hasRemaining() && out.hasRemaining()) {
          byte code = in.get();
          out.put(code >= 0 ? (char) code : UPPER_HALF.charAt(code & 0x7F));
        }
        return in.hasRemaining() ? CoderResult.OVERFLOW : CoderResult.UNDERFLOW;
      }
    };
  }

  @Override
  public CharsetEncoder newEncoder() {
    return new CharsetEncoder(this, 1, 1) {
      @Override
      protected CoderResult encodeLoop(CharBuffer in, ByteBuffer out) {
        while (in.hasRemaining() && out.hasRemaining()) {
          char next = in.charAt(0);
          int upper = next < 0x80 ? -1 : UPPER_HALF.indexOf(next);
          if (next >= 0x80 && upper < 0) {
            return CoderResult.unmappableForLength(1);
          }
          out.put((byte) (upper < 0 ? next : 0x80 + upper));
          in.position(in.position() + 1);
        }
        return in.hasRemaining() ? CoderResult.OVERFLOW : CoderResult.UNDERFLOW;
      }
    };
  }
}
