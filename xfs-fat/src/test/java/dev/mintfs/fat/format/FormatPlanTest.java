package dev.mintfs.fat.format;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.fat.layout.Geometry;
import dev.mintfs.xfs.Options;
import java.io.IOException;
import java.time.Clock;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FormatPlanTest {
  @ParameterizedTest
  @CsvSource({"fat, 4000", "fat12, 4000", "fat16, 4000", "fat, 65900", "fat32, 66400", "tos, 8100"})
  void noSizeGivesADisputedNumberOfClusters(String type, int firstSector) throws IOException {
    Map<String, String> options = type.equals("tos") ? Map.of() : Map.of("clusterSize", "512");
    FormatPlan plan = new FormatPlan(type, Options.of(options, Clock.systemUTC()), 512, 0);
    int made = 0;
    for (long sectors = firstSector; sectors < firstSector + 900; sectors++) {
      Geometry geometry = plan.find(sectors * 512, "RAW");
      if (geometry != null) {
        made++;
        assertThat(geometry.clusters()).matches(count -> count < 4079 || count > 4086);
        assertThat(geometry.clusters()).matches(count -> count < 65519 || count > 65526);
      }
    }
    assertThat(made).isGreaterThan(100);
  }
}
