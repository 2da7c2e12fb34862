package dev.mintfs.testkit.trial;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.Arrays;

/** Contents for files and for free space, which share no byte value with each other or zeros. */
public final class Bytes {
  private static final byte[] JUNK = "JUNK".getBytes(US_ASCII);
  private static final int LOWEST_DATA = 0x80;
  private static final int DATA_VALUES = 64;

  private Bytes() {}

  /** Returns contents for a file. Those of another seed differ in nearly every byte. */
  public static byte[] data(long seed, int length) {
    byte[] bytes = new byte[length];
    long state = seed * 0x9E3779B97F4A7C15L;
    for (int i = 0; i < length; i++) {
      state = state * 6364136223846793005L + 1442695040888963407L;
      bytes[i] = (byte) (LOWEST_DATA + (state >>> 58));
    }
    return bytes;
  }

  public static byte[] junk(int length) {
    byte[] bytes = Arrays.copyOf(JUNK, length);
    for (int done = JUNK.length; done < length; done *= 2) {
      System.arraycopy(bytes, 0, bytes, done, Math.min(done, length - done));
    }
    return bytes;
  }

  public static boolean isData(byte value) {
    return ((value - LOWEST_DATA) & 0xFF) < DATA_VALUES;
  }

  public static boolean isJunk(byte value) {
    return value == 'J' || value == 'U' || value == 'N' || value == 'K';
  }

  public static String describe(byte value) {
    if (value == 0) {
      return "a zero";
    }
    return "0x%02X".formatted(value) + (isJunk(value) ? " (junk from free space)" : "");
  }
}
