package dev.mintfs.exfat.layout;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.nio.ByteBuffer;

/** A volume's up-case table, by which names are compared and hashed. */
public final class UpCase {
  public static final int RECOMMENDED_SIZE = 5836;
  public static final int RECOMMENDED_CHECKSUM = 0xE619D30D;

  private static final int CODES = 0x10000;

  /** In the recommended table, every second code of these ranges maps to the one below it. */
  private static final String PAIRS =
      "101-12F 133-137 13A-148 14B-177 17A-17E 183-185 188 18C 192 199 1A1-1A5 1A8 1AD 1B0 "
          + "1B4-1B6 1B9 1BD 1CE-1DC 1DF-1EF 1F5 1F9-21F 223-233 23C 242 247-24F 3D9-3EF 3F8 3FB "
          + "461-481 48B-4BF 4C2-4CE 4D1-513 1E01-1E95 1EA1-1EF9 2184 2C61 2C68-2C6C 2C76 2C81-2CE3";

  /** These ranges are shifted: each with the image of its first code. */
  private static final String SHIFTS =
      "61-7A:41 E0-F6:C0 F8-FE:D8 FF:178 180:243 195:1F6 19A:23D 19E:220 1BF:1F7 1C6:1C4 1C9:1C7 "
          + "1CC:1CA 1DD:18E 1F3:1F1 23A:2C65 23E:2C66 253:181 254:186 256-257:189 259:18F 25B:190 "
          + "260:193 263:194 268:197 269:196 26B:2C62 26F:19C 272:19D 275:19F 27D:2C64 280:1A6 "
          + "283:1A9 288:1AE 289:244 28A-28B:1B1 28C:245 292:1B7 37B-37D:3FD 3AC:386 3AD-3AF:388 "
          + "3B1-3C1:391 3C2:3A3 3C3-3CB:3A3 3CC:38C 3CD-3CE:38E 3F2:3F9 430-44F:410 450-45F:400 "
          + "4CF:4C0 561-586:531 1D7D:2C63 1F00-1F07:1F08 1F10-1F15:1F18 1F20-1F27:1F28 "
          + "1F30-1F37:1F38 1F40-1F45:1F48 1F51:1F59 1F53:1F5B 1F55:1F5D 1F57:1F5F 1F60-1F67:1F68 "
          + "1F70-1F71:1FBA 1F72-1F75:1FC8 1F76-1F77:1FDA 1F78-1F79:1FF8 1F7A-1F7B:1FEA "
          + "1F7C-1F7D:1FFA 1F80-1F87:1F88 1F90-1F97:1F98 1FA0-1FA7:1FA8 1FB0-1FB1:1FB8 1FB3:1FBC "
          + "1FCC:1FC3 1FD0-1FD1:1FD8 1FE0-1FE1:1FE8 1FE5:1FEC 1FFC:1FF3 214E:2132 2170-217F:2160 "
          + "24D0-24E9:24B6 2C30-2C5E:2C00 2D00-2D25:10A0 FF41-FF5A:FF21";

  /** What is added to each code. */
  private final char[] shifts = new char[CODES];

  /** Expands a stored table, in which FFFF and a count stand for codes that map to themselves. */
  public UpCase(byte[] table) {
    for (int at = 0, code = 0; at + 1 < table.length && code < CODES; at += 2) {
      int word = (int) EntrySet.get(table, at, 2);
      if (word == 0xFFFF && at + 3 < table.length) {
        at += 2;
        code += (int) EntrySet.get(table, at, 2);
      } else {
        shifts[code] = word == 0xFFFF ? 0 : (char) (word - code);
        code++;
      }
    }
  }

  /** Returns the table of the specification, as it is stored. Java's upper case differs. */
  public static byte[] recommended() {
    char[] shifts = new char[CODES];
    for (String range : (PAIRS + " " + SHIFTS).split(" ", -1)) {
      String[] sides = range.split(":", -1);
      String[] ends = sides[0].split("-", -1);
      int first = Integer.parseInt(ends[0], 16);
      int last = Integer.parseInt(ends[ends.length - 1], 16);
      for (int code = first; code <= last; code += sides.length == 1 ? 2 : 1) {
        shifts[code] = (char) (sides.length == 1 ? -1 : Integer.parseInt(sides[1], 16) - first);
      }
    }
    ByteBuffer table = ByteBuffer.allocate(RECOMMENDED_SIZE).order(LITTLE_ENDIAN);
    int[] spelt = {0, 0x587, 0x1D7D, 0x2185, 0x24D0, 0x24EA, 0x2C30, 0x2D26, 0xFF41, CODES};
    for (int i = 0; i < spelt.length; i += 2) {
      if (i > 0) {
        table.putChar((char) 0xFFFF).putChar((char) (spelt[i] - spelt[i - 1]));
      }
      for (int code = spelt[i]; code < spelt[i + 1]; code++) {
        table.putChar((char) (code + shifts[code]));
      }
    }
    return table.array();
  }

  public static int checksum(byte[] table) {
    int sum = 0;
    for (byte value : table) {
      sum = (sum << 31 | sum >>> 1) + (value & 0xFF);
    }
    return sum;
  }

  public char of(char code) {
    return (char) (code + shifts[code]);
  }

  /** Returns what a name is looked up by. */
  public String key(String name) {
    char[] chars = name.toCharArray();
    for (int i = 0; i < chars.length; i++) {
      chars[i] = of(chars[i]);
    }
    return new String(chars);
  }

  /** Returns the hash that is stored with a name. */
  public int hash(String name) {
    int sum = 0;
    for (int i = 0; i < name.length(); i++) {
      char c = of(name.charAt(i));
      sum = ((sum << 15 | sum >>> 1) + (c & 0xFF)) & 0xFFFF;
      sum = ((sum << 15 | sum >>> 1) + (c >> 8)) & 0xFFFF;
    }
    return sum;
  }
}
