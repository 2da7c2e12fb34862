package dev.mintfs.fat.directory;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import dev.mintfs.fat.layout.Dialect;
import dev.mintfs.fat.layout.DirEntry;
import dev.mintfs.parts.WindowsNames;
import dev.mintfs.xfs.Options;
import java.util.Arrays;

/** A volume's rules for names: which are allowed, which are equal, and what 8.3 name each gets. */
public final class Naming {
  /** The names that a new 8.3 name must differ from. */
  public interface Taken {
    boolean contains(String key);
  }

  /** Aliases are numbered this far. Beyond, a hash keeps the search short. */
  private static final int NUMBERED_ALIASES = 4;

  public final ShortNames shortNames;

  /** Whether new names may be long. Existing ones are always read. */
  public final boolean longNames;

  private final Dialect dialect;

  public Naming(Options options, Dialect dialect) throws MintException {
    this.dialect = dialect;
    shortNames = new ShortNames(options.codePage().orElse(null), dialect);
    longNames = options.flag("longNames", dialect.knowsLongNames());
  }

  /** Returns what a name is looked up by: its upper case, character for character. */
  public static String key(String name) {
    char[] chars = name.toCharArray();
    boolean changed = false;
    for (int i = 0; i < chars.length; i++) {
      char c = chars[i];
      if (c >= 'a') {
        chars[i] = c <= 'z' ? (char) (c - ('a' - 'A')) : Character.toUpperCase(c);
        changed = true;
      }
    }
    return changed ? new String(chars) : name;
  }

  /** Returns the slots that a name will take, whether or not it is allowed. */
  public int slotsFor(String name) {
    return longNames && new Basis(name).needsLongName() ? LongName.slotsFor(name.length()) + 1 : 1;
  }

  /** Checks a name and chooses how to store it. */
  NewName prepare(String name, Taken taken) throws MintException {
    WindowsNames.requireValid(name, "a FAT name");
    Basis basis = new Basis(name);
    String key = key(name);
    boolean x68000 = dialect == Dialect.X68000;
    byte[] own = x68000 ? shortNames.encodeForX68000(name) : null;
    if (own != null) {
      return new NewName(name, "", own, 0, key, key);
    }
    if (!longNames) {
      if (basis.altered || basis.cut || x68000) {
        throw new MintException(
            basis.cut ? ErrorCode.ENAMETOOLONG : ErrorCode.EILSEQ,
            "'"
                + name
                + "' is not a valid "
                + (x68000 ? "18.3" : "8.3")
                + " name; the option longNames allows long names");
      }
      return new NewName(shortNames.spell(basis.bytes, 0), "", basis.bytes, 0, key, key);
    }
    if (!basis.needsLongName()) {
      return new NewName(name, "", basis.bytes, basis.lowerParts, key, key);
    }
    if (!basis.altered && !basis.cut) {
      return new NewName(name, name, basis.bytes, 0, key, key);
    }
    String aliasKey = basis.number(key.hashCode(), taken);
    return new NewName(name, name, shortNames.widened(basis.bytes), 0, key, aliasKey);
  }

  /** Returns a free 8.3 name that resembles any name. */
  public byte[] alias(String name, Taken taken) {
    Basis basis = new Basis(name);
    basis.number(name.hashCode(), taken);
    return shortNames.widened(basis.bytes);
  }

  /** Returns what an 8.3 name is looked up by. */
  public String aliasKey(byte[] shortName) {
    return key(shortNames.spell(shortName, 0));
  }

  /** The nearest 8.3 name to a name, and what was lost on the way. */
  private final class Basis {
    final byte[] bytes = new byte[DirEntry.NAME_LENGTH];

    /** Whether characters were dropped or replaced. */
    boolean altered;

    /** Whether a part was too long. */
    boolean cut;

    /** The case flags of the parts that have lower-case letters. */
    int lowerParts;

    private int upperParts;
    private boolean ascii = true;

    /** The offsets in {@link #bytes} at which a character of the stem ends, as bits. */
    private int stemEnds = 1;

    Basis(String name) {
      Arrays.fill(bytes, (byte) ' ');
      int start = 0;
      while (start < name.length() && (name.charAt(start) == '.' || name.charAt(start) == ' ')) {
        start++;
        altered = true;
      }
      int dot = name.lastIndexOf('.');
      int stemEnd = dot < start ? name.length() : dot;
      fill(name, start, stemEnd, 0, DirEntry.LOWER_CASE_STEM);
      fill(name, stemEnd + 1, name.length(), DirEntry.STEM_LENGTH, DirEntry.LOWER_CASE_EXTENSION);
    }

    /** Case flags came with long names, and other code pages would misread what is not ASCII. */
    boolean needsLongName() {
      return altered
          || cut
          || !ascii
          || (lowerParts & (dialect.knowsLongNames() ? upperParts : ~0)) != 0;
    }

    /** Gives the stem a tail that makes it unique, and returns the key of the result. */
    String number(int seed, Taken taken) {
      byte[] stem = Arrays.copyOf(bytes, DirEntry.STEM_LENGTH);
      int hash = seed;
      for (int attempt = 1; ; attempt++) {
        boolean hashed = attempt > NUMBERED_ALIASES;
        int at = 31 - Integer.numberOfLeadingZeros(stemEnds & (hashed ? 0b111 : 0b1111111));
        System.arraycopy(stem, 0, bytes, 0, at);
        hash = hash * 0x2C9277B5 + 0x3C6EF35F;
        for (int shift = 28; hashed && shift >= 16; shift -= 4) {
          bytes[at++] = (byte) "0123456789ABCDEF".charAt((hash >>> shift) & 15);
        }
        bytes[at++] = '~';
        bytes[at++] = (byte) ('0' + (hashed ? 1 + attempt / 16 % 9 : attempt));
        Arrays.fill(bytes, at, DirEntry.STEM_LENGTH, (byte) ' ');
        String key = aliasKey(bytes);
        if (!taken.contains(key)) {
          return key;
        }
      }
    }

    private void fill(String name, int from, int to, int start, int caseFlag) {
      int limit = start == 0 ? DirEntry.STEM_LENGTH : DirEntry.NAME_LENGTH;
      int at = start;
      for (int i = from; i < to; i++) {
        char c = name.charAt(i);
        if (c == '.' || c == ' ') {
          altered = true;
          continue;
        }
        ascii &= c < 0x80;
        // Atari tools take bytes beyond ASCII for damage, so an alias does without them there.
        byte[] encoded =
            c < 0x80 || (dialect == Dialect.TOS && longNames) ? null : shortNames.encode(c);
        if (at + (encoded == null ? 1 : encoded.length) > limit) {
          cut = true;
          return;
        }
        if (encoded == null) {
          bytes[at++] = asciiByte(c, caseFlag);
        } else {
          System.arraycopy(encoded, 0, bytes, at, encoded.length);
          at += encoded.length;
        }
        stemEnds |= start == 0 ? 1 << at : 0;
      }
    }

    private byte asciiByte(char c, int caseFlag) {
      if (c >= 'a' && c <= 'z') {
        lowerParts |= caseFlag;
        return (byte) (c - ('a' - 'A'));
      }
      upperParts |= c >= 'A' && c <= 'Z' ? caseFlag : 0;
      if (ShortNames.isAllowed(c)) {
        return (byte) c;
      }
      altered = true;
      return '_';
    }
  }
}
