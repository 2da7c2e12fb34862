package dev.mintfs.parts;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** From the top, a stamp has 7 bits of years since 1980, then 4, 5, 5, 6 and 5 bits. */
class DosTimeTest {
  private final DosTime utc = new DosTime(ZoneOffset.UTC);

  private static int stamp(int year, int month, int day, int hour, int minute, int second) {
    return (year - 1980) << 25 | month << 21 | day << 16 | hour << 11 | minute << 5 | second / 2;
  }

  @ParameterizedTest
  @ValueSource(strings = {"Z", "+05:45", "America/New_York"})
  void aStampHoldsTheFieldsOfTheLocalTime(String name) {
    ZoneId zone = ZoneId.of(name);
    DosTime times = new DosTime(zone);
    Random random = new Random(1);
    LocalDate day = LocalDate.of(1980, 1, 1);
    for (; day.getYear() < 2108; day = day.plusDays(random.nextLong(3) * random.nextInt(200))) {
      // The clocks change at night.
      LocalDateTime t =
          day.atTime(random.nextInt(4, 24), random.nextInt(60), random.nextInt(60))
              .withNano(random.nextInt(100) * 10_000_000);
      Instant time = t.atZone(zone).toInstant();
      int stamp =
          stamp(
              t.getYear(),
              t.getMonthValue(),
              t.getDayOfMonth(),
              t.getHour(),
              t.getMinute(),
              t.getSecond());
      int rest = t.getSecond() % 2 * 100 + t.getNano() / 10_000_000;

      assertThat(times.stamp(time)).isEqualTo(stamp);
      assertThat(times.centiseconds(time)).isEqualTo(rest);
      assertThat(times.instant(stamp, rest)).isEqualTo(time);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "Z,      1979-12-31T23:59:59.5Z,  00210000,   0",
    "Z,      1980-01-01T00:00:00.5Z,  00210000,  50",
    "+02:00, 1979-12-31T23:00:00Z,    00210800,   0",
    "Z,      2107-12-31T23:59:59.99Z, FF9FBF7D, 199",
    "Z,      2108-01-01T00:00:00.5Z,  FF9FBF7D,   0",
    "-02:00, 2108-01-01T01:00:00Z,    FF9FB800,   0",
    "Europe/Berlin, +1000000000-12-31T23:59:59Z, FF9FBF7D, 0",
    "Europe/Berlin, -1000000000-01-01T00:00:00Z, 00210000, 0"
  })
  void theRangeEndsInLocalTime(ZoneId zone, Instant time, String stamp, int rest) {
    assertThat(new DosTime(zone).stamp(time)).isEqualTo(Integer.parseUnsignedInt(stamp, 16));
    assertThat(new DosTime(zone).centiseconds(time)).isEqualTo(rest);
  }

  @Test
  void fieldsThatAreNoDateAreClamped() {
    assertThat(utc.instant(0, 0)).isEqualTo("1980-01-01T00:00:00Z");
    assertThat(utc.instant(-1, 0)).isEqualTo("2107-12-31T23:59:58Z");
    assertThat(utc.instant(stamp(2100, 2, 29, 24, 60, 60), 0)).isEqualTo("2100-02-28T23:59:58Z");
  }
}
