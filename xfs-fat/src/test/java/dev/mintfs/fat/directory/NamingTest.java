package dev.mintfs.fat.directory;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.fat.layout.Dialect;
import dev.mintfs.xfs.Options;
import java.io.IOException;
import java.time.Clock;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class NamingTest {
  @Test
  void tenThousandSimilarNamesGetUniqueAliasesInAFewTriesEach() throws IOException {
    Naming naming = new Naming(Options.of(Map.of(), Clock.systemUTC()), Dialect.PC);
    Set<String> aliases = new HashSet<>();
    int[] tries = {0};
    for (int i = 0; i < 10_000; i++) {
      Naming.Taken taken =
          key -> {
            tries[0]++;
            return aliases.contains(key);
          };
      aliases.add(naming.prepare("sensor-reading-" + i + ".json", taken).aliasKey());
    }
    assertThat(aliases).hasSize(10_000);
    assertThat(tries[0]).isLessThan(6 * 10_000);
  }
}
