package dev.mintfs.cache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.cache.CacheUnit.State;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class UnitTableTest {
  @ParameterizedTest
  @ValueSource(ints = {15, 500})
  void findsWhatWasAddedAndNothingElse(int places) {
    Random random = new Random(1);
    for (int round = 0; round < 10_000 / places; round++) {
      UnitTable table = new UnitTable();
      long[] offsets = random.longs(0, 1L << 50).map(n -> n << 9).limit(places).toArray();
      CacheUnit[][] model = new CacheUnit[places][2];
      for (int step = 0; step < 10 * places; step++) {
        int place = random.nextInt(places);
        int shift = random.nextInt(2);
        CacheUnit unit = model[place][shift];
        assertThat(table.get(offsets[place], 1 << shift) == unit).isTrue();
        if (unit == null) {
          model[place][shift] = new CacheUnit(null, offsets[place], 1 << shift, 1, State.READY);
          table.add(model[place][shift]);
        } else {
          table.remove(unit);
          model[place][shift] = null;
        }
      }
    }
  }
}
