package dev.mintfs.ext.directory;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.nio.ByteBuffer;
import java.util.Arrays;

/** The three hashes by which directories are indexed. */
public final class NameHash {
  public static final int LEGACY = 0;
  public static final int HALF_MD4 = 1;
  public static final int TEA = 2;

  /** Above every hash. */
  public static final long END = 1L << 32;

  private static final int[] DEFAULT_SEED = {0x67452301, 0xEFCDAB89, 0x98BADCFE, 0x10325476};

  // By step of half MD4: which word it takes. By round: what it adds, and its rotations.
  private static final byte[] WORDS = {
    0, 1, 2, 3, 4, 5, 6, 7, 1, 3, 5, 7, 0, 2, 4, 6, 3, 7, 2, 6, 1, 5, 0, 4
  };
  private static final int[] ADDENDS = {0, 0x5A827999, 0x6ED9EBA1};
  private static final byte[] ROTATIONS = {3, 7, 11, 19, 3, 5, 9, 13, 3, 9, 11, 15};

  private final int[] seed = new int[4];

  /** Keeps a byte's sign, or takes it off. */
  private final int byteMask;

  public NameHash(byte[] seedBytes, boolean unsigned) {
    ByteBuffer.wrap(seedBytes).order(LITTLE_ENDIAN).asIntBuffer().get(seed);
    if ((seed[0] | seed[1] | seed[2] | seed[3]) == 0) {
      System.arraycopy(DEFAULT_SEED, 0, seed, 0, seed.length);
    }
    byteMask = unsigned ? 0xFF : -1;
  }

  /** Returns an even number below {@link #END}. */
  public long of(int version, byte[] name) {
    int hash = version == LEGACY ? legacy(name) : version == TEA ? tea(name) : halfMd4(name);
    // Linux keeps the highest for the end of a listing.
    return Math.min(Integer.toUnsignedLong(hash & ~1), END - 4);
  }

  private int legacy(byte[] name) {
    int older = 0x37ABE8F9;
    int last = 0x12A3FE2D;
    for (byte letter : name) {
      int next = older + (last ^ (7152373 * (letter & byteMask)));
      older = last;
      last = next < 0 ? next - Integer.MAX_VALUE : next;
    }
    return 2 * last;
  }

  private int halfMd4(byte[] name) {
    int[] state = seed.clone();
    int[] words = new int[8];
    for (int from = 0; from < name.length; from += 4 * words.length) {
      fill(words, name, from);
      int a = state[0];
      int b = state[1];
      int c = state[2];
      int d = state[3];
      for (int step = 0; step < WORDS.length; step++) {
        int round = step >> 3;
        int mix =
            round == 0 ? (b & c) | (~b & d) : round == 1 ? (b & c) | (d & (b | c)) : b ^ c ^ d;
        int sum = a + mix + words[WORDS[step]] + ADDENDS[round];
        a = d;
        d = c;
        c = b;
        b = Integer.rotateLeft(sum, ROTATIONS[4 * round + (step & 3)]);
      }
      state[0] += a;
      state[1] += b;
      state[2] += c;
      state[3] += d;
    }
    return state[1];
  }

  private int tea(byte[] name) {
    int first = seed[0];
    int second = seed[1];
    int[] words = new int[4];
    for (int from = 0; from < name.length; from += 4 * words.length) {
      fill(words, name, from);
      int x = first;
      int y = second;
      for (int round = 1; round <= 16; round++) {
        int delta = round * 0x9E3779B9;
        x += ((y << 4) + words[0]) ^ (y + delta) ^ ((y >>> 5) + words[1]);
        y += ((x << 4) + words[2]) ^ (x + delta) ^ ((x >>> 5) + words[3]);
      }
      first += x;
      second += y;
    }
    return first;
  }

  /** Takes the next piece of a name, padded with the count of the bytes that are left. */
  private void fill(int[] words, byte[] name, int from) {
    Arrays.fill(words, (name.length - from) * 0x01010101);
    for (int i = 0; i < 4 * words.length && from + i < name.length; i++) {
      words[i >> 2] = (words[i >> 2] << 8) + (name[from + i] & byteMask);
    }
  }
}
