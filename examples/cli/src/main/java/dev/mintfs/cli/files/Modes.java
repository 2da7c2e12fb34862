package dev.mintfs.cli.files;

import dev.mintfs.cli.frame.UsageException;

/** Unix modes as {@code ls} shows them and {@code chmod} takes them. */
final class Modes {
  private static final int ALL = 07777;

  private Modes() {}

  /** Returns nine characters, such as {@code rwsr-xr-x}. */
  static String spell(int mode) {
    StringBuilder text = new StringBuilder();
    for (int who = 0; who < 3; who++) {
      int bits = mode >> (6 - 3 * who);
      boolean special = (mode & (04000 >> who)) != 0;
      String execute = !special ? "-x" : who == 2 ? "Tt" : "Ss";
      text.append((bits & 4) == 0 ? '-' : 'r').append((bits & 2) == 0 ? '-' : 'w');
      text.append(execute.charAt(bits & 1));
    }
    return text.toString();
  }

  /**
   * Returns a mode after a change such as {@code 644} or {@code u+x,go=r}. An image has no umask,
   * so a clause that names nobody is for all.
   *
   * @throws UsageException if the change is malformed
   */
  static int apply(String change, int mode, boolean directory) {
    if (change.matches("0*[0-7]{1,4}")) {
      return Integer.parseInt(change, 8);
    }
    int result = mode;
    for (String clause : change.split(",", -1)) {
      if (!clause.matches("[ugoa]*([-+=]([ugo]|[rwxXst]*))+")) {
        throw new UsageException("'" + change + "' is not a mode such as 644, +x or u+w,go=r");
      }
      int who = 0;
      int at = 0;
      for (; "ugoa".indexOf(clause.charAt(at)) >= 0; at++) {
        who |= bitsOf(clause.charAt(at));
      }
      int mask = who == 0 ? ALL : who;
      for (String action : clause.substring(at).split("(?=[-+=])", -1)) {
        int bits = permissions(action.substring(1), result, directory) & mask;
        result =
            switch (action.charAt(0)) {
              case '+' -> result | bits;
              case '-' -> result & ~bits;
              default -> (result & ~mask) | bits;
            };
      }
    }
    return result;
  }

  private static int bitsOf(char who) {
    return switch (who) {
      case 'u' -> 04700;
      case 'g' -> 02070;
      case 'o' -> 01007;
      default -> ALL;
    };
  }

  private static int permissions(String letters, int mode, boolean directory) {
    int bits = 0;
    for (int i = 0; i < letters.length(); i++) {
      bits |=
          switch (letters.charAt(i)) {
            case 'r' -> 0444;
            case 'w' -> 0222;
            case 'x' -> 0111;
            case 'X' -> directory || (mode & 0111) != 0 ? 0111 : 0;
            case 's' -> 06000;
            case 't' -> 01000;
            case 'u' -> ((mode >> 6) & 7) * 0111;
            case 'g' -> ((mode >> 3) & 7) * 0111;
            default -> (mode & 7) * 0111;
          };
    }
    return bits;
  }
}
