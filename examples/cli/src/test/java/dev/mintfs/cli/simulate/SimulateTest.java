package dev.mintfs.cli.simulate;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.mintfs.cli.Mintfs;
import dev.mintfs.testing.Corpus;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.GZIPOutputStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tukaani.xz.LZMA2Options;
import org.tukaani.xz.XZOutputStream;
import org.w3c.dom.Document;

@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
final class SimulateTest {
  /** With LRU and two blocks, only the third access hits. */
  private static final String TRACE = "1\n2\n1\n3\n2\n";

  @TempDir Path directory;
  private Mintfs mintfs;

  @BeforeEach
  void start() {
    mintfs = new Mintfs(directory);
  }

  @ParameterizedTest
  @ValueSource(strings = {"cpp", "gli", "multi1"})
  void lruAndClockReproduceAnotherSimulatorsHitRatios(String name) throws IOException {
    List<String[]> rows =
        Files.readAllLines(Corpus.file("traces/baselines.tsv")).stream()
            .map(line -> line.split("\t", -1))
            .filter(row -> row[0].equals(name))
            .toList();
    assertThat(rows).isNotEmpty();
    Path trace = Corpus.file("traces/" + name + ".txt.xz");
    for (String[] row : rows) {
      String json =
          mintfs.ok(
              "simulate", "--trace", trace, "--blocks", row[1], "--policy", "lru,clock", "--json");
      List<Double> ratios = values(json, "hitRatio");
      assertThat(100 * ratios.get(0)).isCloseTo(Double.parseDouble(row[2]), within(0.01));
      assertThat(100 * ratios.get(1)).isCloseTo(Double.parseDouble(row[3]), within(0.01));
    }
  }

  @Test
  void oneRunPrintsOneObjectWithTheDefaults() throws IOException {
    Files.writeString(directory.resolve("t"), TRACE);
    assertThat(ok("--trace t --blocks 3 --json"))
        .hasLineCount(1)
        .startsWith("{\"policy\": \"adaptive\", \"blocks\": 3,")
        .contains("\"readAhead\": false", "\"hitRatio\": 0.4,");
  }

  @Test
  void traceReadsAlikeInEveryForm() throws IOException {
    try (OutputStream gzip = new GZIPOutputStream(Files.newOutputStream(directory.resolve("a")));
        OutputStream xz =
            new XZOutputStream(
                Files.newOutputStream(directory.resolve("b")), new LZMA2Options(0))) {
      gzip.write(TRACE.getBytes(UTF_8));
      xz.write(TRACE.getBytes(UTF_8));
    }
    Files.writeString(directory.resolve("c"), TRACE.replace("\n", "\r\n"), UTF_16);
    Files.writeString(directory.resolve("d"), "\uFEFF# blocks\r 1\t\r\r02 # two\r1\r3\r2");
    Files.writeString(
        directory.resolve("e"),
        TRACE.replace("1", "18446744073709551615").replace("2", "9223372036854775808"));
    for (String file : List.of("a", "b", "c", "d", "e")) {
      String json = ok("--blocks 2 --policy lru --json --trace " + file);
      assertThat(json).as(file).contains("\"accesses\": 5, \"hits\": 1,");
    }
    assertThat(mintfs.runWithInput(TRACE.getBytes(UTF_8), words("--trace - --json")).out())
        .contains("\"accesses\": 5, \"hits\": 2,");
  }

  @Test
  void squeezedBlocksKeepTheirOrderAndNeighbours() {
    long[] blocks = {-1, 7, Long.MAX_VALUE, Long.MIN_VALUE, 8, 7};
    Trace.workload("", blocks, Duration.ZERO);
    assertThat(blocks[1]).isEqualTo(blocks[5]).isEqualTo(blocks[4] - 1);
    assertThat(blocks[2]).isGreaterThan(blocks[4] + 1).isEqualTo(blocks[3] - 1);
    assertThat(blocks[0]).isBetween(blocks[3] + 2, 1L << 40);
  }

  @ParameterizedTest
  @ValueSource(strings = {"x", "-1", "4 5", "1,000", "1.0", "18446744073709551616"})
  void badLineIsReportedWithItsNumber(String line) throws IOException {
    Files.writeString(directory.resolve("t"), "1\r\n\r\n" + line + "\r\n4\r\n");
    assertThat(mintfs.fails(1, words("--trace t")))
        .startsWith("mintfs: t: line 3: ")
        .endsWith("'" + line + "'");
  }

  @Test
  void unusableTraceIsOneLineOfError() throws IOException {
    byte[] packed = Files.readAllBytes(Corpus.file("traces/cpp.txt.xz"));
    Files.write(directory.resolve("cut"), Arrays.copyOf(packed, packed.length - 20));
    Files.write(directory.resolve("zeros"), new byte[1 << 20]);
    Files.writeString(directory.resolve("empty"), "\n");
    assertThat(mintfs.fails(1, words("--trace cut"))).contains("cut short");
    assertThat(mintfs.fails(1, words("--trace zeros"))).contains("line 1").hasSizeLessThan(300);
    assertThat(mintfs.fails(1, words("--trace empty"))).contains("no block numbers");
    assertThat(mintfs.fails(1, words("--trace none"))).contains("no such file");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--blocks 10,000 | not '000'",
        "--blocks 0 | from 1",
        "--policy arc | adaptive, lru, clock or all",
        "--trace t --callers 2 | --callers does not go with --trace",
        "--pattern all --callers 2 | from 4",
        "--chart a --head-chart a | the same file"
      })
  void wrongUsageIsExplained(String arguments, String message) {
    assertThat(mintfs.fails(2, words(arguments))).contains(message);
  }

  @Test
  void callersThatContendForFewBlocksRunAlikeEachTime() {
    String arguments =
        "--pattern all --callers 6 --disk 200 --loop 20 --accesses 100 --writes 50 --read-ahead"
            + " --blocks 1,64 --scheduler all --by-caller --json --seed ";
    String json = ok(arguments + 1);
    assertThat(values(json, "accesses")).hasSize(10).containsOnly(600.0);
    assertThat(ok(arguments + 1)).isEqualTo(json);
    assertThat(ok(arguments + 2)).isNotEqualTo(json);
  }

  @Test
  void anticipationAndReadAheadSpeedUpSequentialCallers() {
    String sequential = "--pattern sequential --writes 0 --accesses 300 --json ";
    List<Double> seconds = values(ok(sequential + "--scheduler deadline,anticipatory"), "seconds");
    assertThat(seconds.get(1)).isLessThan(0.7 * seconds.get(0));
    assertThat(values(ok(sequential + "--read-ahead"), "seconds").get(0))
        .isLessThan(seconds.get(0) / 5);
  }

  @Test
  void noSchedulerStarvesReadAhead() {
    String json =
        ok("--pattern sequential --writes 0 --accesses 1000 --read-ahead --scheduler all --json");
    assertThat(values(json, "hitRatio")).hasSize(5).allMatch(ratio -> ratio > 0.97);
    assertThat(values(json, "seconds")).allMatch(seconds -> seconds < 3);
  }

  @Test
  void fairQueuingShieldsCallersFromBurstsOfWriteBack() {
    String json = ok("--accesses 500 --scheduler fcfs,fair --json");
    List<Double> worst = values(json, "worstLatencyMs");
    assertThat(worst.get(1)).isLessThan(0.7 * worst.get(0));
  }

  @Test
  void chartsAreXmlWithADotForEachRunOrRequest() throws Exception {
    Files.writeString(directory.resolve("<&>"), TRACE);
    ok("--trace <&> --blocks 1,2,3 --policy lru,clock --chart hit.svg");
    assertThat(dots("hit.svg")).as("six runs and two keys").isEqualTo(8);
    ok("--trace <&> --blocks 2 --policy lru --head-chart hit.svg");
    assertThat(dots("hit.svg")).as("four misses and one key").isEqualTo(5);
  }

  @Test
  void chartDoesNotReplaceATrace() throws IOException {
    Path trace = Files.writeString(directory.resolve("t"), TRACE);
    assertThat(mintfs.fails(1, words("--chart t"))).contains("is no chart");
    assertThat(trace).hasContent(TRACE);
  }

  @Test
  void interruptionEndsTheRun() {
    mintfs.interruption().request();
    assertThat(mintfs.run("simulate").err()).contains("interrupted");
  }

  @Test
  void stripingGainsAndASmallWriteToRaid5TakesFourTransfers() {
    String load =
        "--pattern uniform --callers 8 --accesses 100 --blocks 10 --no-merge --json --members 5 ";
    List<Double> seconds = values(ok(load + "--writes 0 --level single,0"), "seconds");
    assertThat(seconds.get(1)).isLessThan(seconds.get(0) / 2);
    // Each access also reads its block.
    List<Double> transfers = values(ok(load + "--writes 100 --level 0,5"), "transfers");
    assertThat(transfers.get(0) / 800).isCloseTo(1 + 1, within(0.05));
    assertThat(transfers.get(1) / 800).isCloseTo(1 + 4, within(0.05));
  }

  @Test
  void examplesPrintWhatTheManualShows() throws IOException {
    Path manual = Path.of(System.getProperty("mintfs.root"), "docs/simulator.md");
    Matcher call =
        Pattern.compile("(?m)^\\$ mintfs simulate (.*)\n((?:[^$`].*\n)+)")
            .matcher(Files.readString(manual));
    int calls = 0;
    for (; call.find(); calls++) {
      assertThat(ok(call.group(1))).as(call.group(1)).isEqualTo(call.group(2));
    }
    assertThat(calls).isGreaterThan(2);
  }

  private int dots(String file) throws Exception {
    Document chart =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(directory.resolve(file).toFile());
    return chart.getElementsByTagName("circle").getLength();
  }

  private String ok(String arguments) {
    return mintfs.ok(words(arguments));
  }

  private static Object[] words(String arguments) {
    return ("simulate " + arguments).split(" ", -1);
  }

  private static List<Double> values(String json, String key) {
    return Pattern.compile("\"" + key + "\": ([^,}\n]+)")
        .matcher(json)
        .results()
        .map(match -> Double.valueOf(match.group(1)))
        .toList();
  }
}
