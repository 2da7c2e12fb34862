package dev.mintfs.parts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A list of clusters is the model. */
class ChainTest {
  private static final int END = -1;

  /** A chain with a table of its own, which counts its reads. */
  private static final class Linked extends Chain {
    final int[] table = new int[200_000];
    final List<Integer> model = new ArrayList<>();
    int reads;

    void add(int start, int length) {
      for (int cluster = start; cluster < start + length; cluster++) {
        if (!model.isEmpty()) {
          table[model.get(model.size() - 1)] = cluster;
        }
        table[cluster] = END;
        model.add(cluster);
      }
      append(start, length);
    }

    /** Adds extents of one to four clusters, with gaps between most. */
    Linked scatter(int extents) {
      Random random = new Random(extents);
      for (int i = 0; i < extents; i++) {
        add(last() + 1 + random.nextInt(6), 1 + random.nextInt(4));
      }
      return this;
    }

    void cut(int kept) throws IOException {
      shorten(kept);
      model.subList(kept, model.size()).clear();
    }

    @Override
    protected Links links() {
      return cluster -> {
        reads++;
        return table[cluster];
      };
    }

    @Override
    protected boolean isCluster(int number) {
      return number > 0;
    }

    @Override
    public Run locate(long position, long length) throws IOException {
      return run((int) position, (int) length);
    }
  }

  private final Linked chain = new Linked();

  @ParameterizedTest
  @ValueSource(ints = {1, 50, 12_000})
  void givesTheRunsOfAListWhileItGrowsAndShrinks(int extents) throws IOException {
    chain.scatter(extents);
    expectModel();
    for (int i = 0; i < 12 && chain.count() > 3; i++) {
      chain.cut(chain.count() - 3);
      expectRunsFrom(Math.max(0, chain.count() - 30));
      chain.add(chain.last() + 1, 1);
      expectRunsFrom(Math.max(0, chain.count() - 30));
    }
    chain.cut(chain.count() / 2);
    chain.scatter(20);
    expectModel();

    chain.cut(0);
    assertThat(List.of(chain.count(), chain.first(), chain.last())).containsOnly(0);
    chain.add(1, 2);
    expectModel();
  }

  @Test
  void aChainOfFewExtentsIsNeverWalkedAgain() throws IOException {
    chain.scatter(4000).runsFrom(0);

    assertThat(chain.reads).isZero();
  }

  @Test
  void aChainOfVeryManyExtentsIsWalkedOnlyAShortWay() throws IOException {
    chain.scatter(20_000);
    int most = 0;
    for (int position = 0; position < chain.count(); position += 7) {
      chain.reads = 0;
      chain.run(position, 1);
      most = Math.max(most, chain.reads);
    }

    assertThat(most).isBetween(1, 100);
  }

  @Test
  void aTableThatChangedUnderALongChainIsDamage() {
    Arrays.fill(chain.scatter(6000).table, END);

    assertThatIOException().isThrownBy(() -> chain.runsFrom(0)).withMessageContaining("was cut");
  }

  @ParameterizedTest
  @CsvSource({
    // Clusters 10 to 15 lead back to one of them. So many were walked, with this limit.
    "10,  6, 99, 10, 6",
    "12,  9, 99, 12, 6",
    "15,  8, 99, 15, 6",
    "12, 20,  7, 12, 6",
    "12,  6,  6,  0, 6",
    "12,  5, 99,  0, 5",
    "10,  4,  4,  0, 4",
    "-1,  5,  5,  0, 5"
  })
  void aLoopIsCutBeforeTheFirstClusterThatComesTwice(
      int target, int walked, int limit, int again, int count) throws IOException {
    Arrays.setAll(chain.table, cluster -> cluster == 15 ? target : cluster + 1);
    for (int cluster = 10; chain.count() < walked; cluster = chain.table[cluster]) {
      chain.append(cluster, 1);
    }

    assertThat(chain.cutAtLoop(limit)).isEqualTo(again);
    assertThat(chain.runsFrom(0)).containsExactly(new Run(10, count));
  }

  private void expectModel() throws IOException {
    List<Integer> model = chain.model;
    assertThat(chain.first()).isEqualTo(model.get(0));
    expectRunsFrom(0);
    for (int position = 0; position < model.size(); position += 1 + model.size() / 500) {
      assertThat(chain.run(position, 2)).isEqualTo(runAt(position, 2));
    }
  }

  private void expectRunsFrom(int position) throws IOException {
    List<Run> runs = new ArrayList<>();
    for (int at = position; at < chain.model.size(); ) {
      Run run = runAt(at, Integer.MAX_VALUE);
      runs.add(run);
      at += (int) run.length();
    }
    assertThat(chain.runsFrom(position)).isEqualTo(runs);
    assertThat(chain.count()).isEqualTo(chain.model.size());
    assertThat(chain.last()).isEqualTo(chain.model.get(chain.count() - 1));
  }

  private Run runAt(int position, int wanted) {
    List<Integer> rest = chain.model.subList(position, chain.model.size());
    int length = 1;
    while (length < Math.min(wanted, rest.size()) && rest.get(length) == rest.get(0) + length) {
      length++;
    }
    return new Run(rest.get(0), length);
  }
}
