package dev.mintfs.parts;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class SlotMapTest {
  private static final int SECTOR = 16;
  private static final int SCARCE = 7 * SECTOR - 4;

  @Test
  void findsTheFirstGapOfAPlainSearch() {
    SlotMap slots = new SlotMap(SECTOR, SCARCE);
    BitSet used = new BitSet();
    List<int[]> names = new ArrayList<>();
    Random random = new Random(1);
    for (int i = 0; i < 2000; i++) {
      if (names.size() > random.nextInt(60)) {
        int[] name = names.remove(random.nextInt(names.size()));
        slots.release(name[0], name[1]);
        used.clear(name[0], name[1]);
        continue;
      }
      int count = 1 + random.nextInt(8);
      int first = 0;
      while (!used.get(first, first + count).isEmpty() || isLeftOut(first, count)) {
        first++;
      }

      assertThat(slots.find(count)).isEqualTo(first);

      slots.take(first, first + count);
      used.set(first, first + count);
      names.add(new int[] {first, first + count});
    }
  }

  @Test
  void aTakenFirstSlotIsNotFree() {
    SlotMap slots = new SlotMap(SECTOR, SCARCE);
    slots.take(0, 1);

    assertThat(slots.isFree(0, 1)).isFalse();
    assertThat(slots.isFree(1, 100)).isTrue();
  }

  /** No name starts in the last four slots of a sector and goes on in the next. */
  private static boolean isLeftOut(int first, int count) {
    return first < SCARCE && first % SECTOR >= SECTOR - 4 && first % SECTOR + count > SECTOR;
  }
}
