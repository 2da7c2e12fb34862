package dev.mintfs.xfs;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Locale;

/** Sizes as people write them. */
public final class Sizes {
  private static final String UNITS = "KMGT";

  private Sizes() {}

  /**
   * Reads a number of bytes such as {@code 4096}, {@code 720K}, {@code 1.5GB} or {@code 2GiB}.
   * Units are powers of 1024 in every spelling, and a fraction of a KiB is dropped. {@code 1.2M},
   * {@code 1.44M} and {@code 2.88M} are the floppies of those names: 1200, 1440 and 2880 KiB.
   *
   * @throws IllegalArgumentException if the text is no size
   */
  public static long parse(String text) {
    String upper = text.strip().toUpperCase(Locale.ROOT);
    int end = 0;
    while (end < upper.length() && "0123456789.".indexOf(upper.charAt(end)) >= 0) {
      end++;
    }
    String number = upper.substring(0, end);
    String unit = upper.substring(end).strip();
    try {
      if (unit.isEmpty() || unit.equals("B")) {
        return Long.parseLong(number);
      }
      int power = UNITS.indexOf(unit.charAt(0));
      String rest = unit.substring(1);
      if (power >= 0 && (rest.isEmpty() || rest.equals("B") || rest.equals("IB"))) {
        boolean floppy =
            power == 1 && (number.equals("1.2") || number.equals("1.44") || number.equals("2.88"));
        BigDecimal kib =
            new BigDecimal(number).multiply(BigDecimal.valueOf(floppy ? 1000 : 1L << (10 * power)));
        return Math.multiplyExact(kib.setScale(0, RoundingMode.DOWN).longValueExact(), 1024);
      }
    } catch (NumberFormatException | ArithmeticException e) {
      throw new IllegalArgumentException(notASize(text), e);
    }
    throw new IllegalArgumentException(notASize(text));
  }

  /** Writes a number of bytes briefly: {@code 512 B}, {@code 720 KiB}, {@code 1.4 MiB}. */
  public static String format(long bytes) {
    if (bytes < 1024) {
      return bytes + " B";
    }
    int power = Math.min(UNITS.length(), (63 - Long.numberOfLeadingZeros(bytes)) / 10);
    long tenths = Math.round(bytes * 10.0 / (1L << (10 * power)));
    String fraction = tenths % 10 == 0 ? "" : "." + tenths % 10;
    return tenths / 10 + fraction + " " + UNITS.charAt(power - 1) + "iB";
  }

  private static String notASize(String text) {
    return "'" + text + "' is not a size such as 4096, 720K, 1.44M or 2GiB";
  }
}
