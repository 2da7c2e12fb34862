package dev.mintfs.parts;

import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.zone.ZoneRules;
import org.jspecify.annotations.Nullable;

/**
 * Converts between instants and stamps: local times from 1980 to 2107 in steps of two seconds, with
 * the date in the high 16 bits. What lies outside that range, or is no date at all, is clamped.
 */
public final class DosTime {
  private static final int DAY = 86400;
  private static final int FIRST_YEAR = 1980;

  /** The first and the last second that a stamp covers, in local seconds since 1970. */
  private static final long FIRST = 315532800L;

  private static final long LAST = 4354819199L;

  private final ZoneRules rules;
  private final @Nullable ZoneOffset fixed;

  // Successive files mostly share their dates. Each field holds a whole pair, since readers race.
  private volatile long lastEncodedDate = -1;
  private volatile long lastDecodedDate = -1;

  /** Makes one for the local times of a zone. Any number of threads may use it. */
  public DosTime(ZoneId zone) {
    rules = zone.getRules();
    fixed = rules.isFixedOffset() ? rules.getOffset(Instant.EPOCH) : null;
  }

  /** Returns the stamp of a time, rounded down. */
  public int stamp(Instant time) {
    long local = Math.max(FIRST, Math.min(LAST, localSeconds(time)));
    int second = (int) (local % DAY);
    int hour = second / 3600;
    int minute = second / 60 % 60;
    return date(local / DAY) << 16 | hour << 11 | minute << 5 | (second % 60 / 2);
  }

  /** Returns the hundredths of a second by which {@link #stamp} rounds a time down. */
  public int centiseconds(Instant time) {
    long local = localSeconds(time);
    return local < FIRST || local > LAST
        ? 0
        : (int) ((local & 1) * 100 + time.toEpochMilli() % 1000 / 10);
  }

  /** Returns the time that is some hundredths of a second after a stamp. */
  public Instant instant(int stamp, int centiseconds) {
    long local =
        epochDay(stamp >>> 16) * DAY
            + Math.min(23, (stamp >> 11) & 31) * 3600L
            + Math.min(59, (stamp >> 5) & 63) * 60L
            + Math.min(29, stamp & 31) * 2L;
    ZoneOffset offset =
        fixed != null
            ? fixed
            : rules.getOffset(LocalDateTime.ofEpochSecond(local, 0, ZoneOffset.UTC));
    return Instant.ofEpochSecond(local - offset.getTotalSeconds(), centiseconds * 10000000L);
  }

  private long localSeconds(Instant time) {
    long seconds = time.getEpochSecond();
    if (seconds < FIRST - DAY || seconds > LAST + DAY) {
      return seconds;
    }
    return seconds + (fixed != null ? fixed : rules.getOffset(time)).getTotalSeconds();
  }

  private int date(long epochDay) {
    long pair = lastEncodedDate;
    if (pair >> 16 != epochDay) {
      LocalDate day = LocalDate.ofEpochDay(epochDay);
      int date = (day.getYear() - FIRST_YEAR) << 9 | day.getMonthValue() << 5 | day.getDayOfMonth();
      pair = epochDay << 16 | date;
      lastEncodedDate = pair;
    }
    return (int) pair & 0xFFFF;
  }

  private long epochDay(int date) {
    long pair = lastDecodedDate;
    if (pair < 0 || (pair & 0xFFFF) != date) {
      int month = Math.max(1, Math.min(12, (date >> 5) & 15));
      LocalDate first = LocalDate.of(FIRST_YEAR + (date >> 9), month, 1);
      int day = Math.max(1, Math.min(first.lengthOfMonth(), date & 31));
      pair = (first.toEpochDay() + day - 1) << 16 | date;
      lastDecodedDate = pair;
    }
    return pair >> 16;
  }
}
