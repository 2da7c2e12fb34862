package dev.mintfs.parts;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

class NameIndexTest {
  private final NameIndex index = new NameIndex();

  @Test
  void findsTheSlotsOfEachHashInRisingOrder() {
    Random random = new Random(1);
    Map<Integer, Integer> hashes = new TreeMap<>();
    for (int i = 0; i < 20_000; i++) {
      int slot = random.nextInt(2000);
      Integer old = hashes.remove(slot);
      if (old != null) {
        index.remove(old, slot);
      } else {
        hashes.put(slot, random.nextInt(600) - 300);
        assertThat(index.add(hashes.get(slot), slot)).isTrue();
      }
    }
    Map<Integer, Integer> found = new TreeMap<>();
    for (int hash = -300; hash < 300; hash++) {
      for (int slot = index.next(hash, -1); slot != NameIndex.NONE; slot = index.next(hash, slot)) {
        found.put(slot, hash);
      }
    }

    assertThat(found).isEqualTo(hashes);
  }

  @Test
  void givesUpOnThousandsOfEqualHashes() {
    int slot = 0;
    while (slot < 10_000 && index.add(7, slot)) {
      slot++;
    }

    assertThat(slot).isEqualTo(4096);
  }

  @Test
  void takesFrom11To22BytesForAName() {
    for (int names = 1; names <= 5000; names++) {
      assertThat(index.add(names << 8, names)).isTrue();
      index.add(-1, 0);
      index.remove(-1, 0);
      index.remove(-2, 0);

      assertThat(index.weight()).isBetween(10L * names, Math.max(128, 22L * (names + 1)));
    }
  }
}
