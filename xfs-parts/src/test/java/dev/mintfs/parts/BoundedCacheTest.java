package dev.mintfs.parts;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class BoundedCacheTest {
  private final BoundedCache<BoundedCache.Weighed> cache = new BoundedCache<>(10);

  @Test
  void theLeastRecentlyUsedGoesFirst() {
    for (int key = 0; key < 13; key++) {
      cache.keep(key, () -> 1);
      cache.get(0);
    }

    assertThat(cache.get(1)).isNull();
    assertThat(cache.get(0)).isNotNull();
    assertThat(cache.get(2)).isNotNull();
  }

  @Test
  void twoValuesAboveTheBudgetStayBesideSmallOnes() {
    long[] weight = {1};
    cache.keep(1, () -> weight[0]);
    weight[0] = 1000;
    cache.get(1);
    cache.keep(2, () -> 1000);
    cache.keep(3, () -> 10);
    assertThat(cache.get(1)).isNotNull();

    cache.keep(4, () -> 1);

    assertThat(cache.get(2)).isNull();
  }

  @Test
  void theFirstValueOfAKeyWinsUntilItIsDropped() {
    BoundedCache.Weighed first = () -> 1;
    BoundedCache.Weighed second = () -> 2;
    cache.keep(1, first);

    assertThat(cache.keep(1, second)).isSameAs(first);
    cache.remove(1);
    assertThat(cache.keep(1, second)).isSameAs(second);
    cache.clear();
    assertThat(cache.get(1)).isNull();
  }
}
