package dev.mintfs.hdi;

import static dev.mintfs.hdi.Samples.contents;
import static dev.mintfs.hdi.Samples.filesIn;
import static dev.mintfs.hdi.Samples.swapped;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mintfs.testing.Corpus;
import dev.mintfs.testing.Tool;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CorpusTest {
  private static final Pattern EXTENT = Pattern.compile("@(\\d+\\+\\d+)\\]");

  @TempDir Path directory;

  private static ImageFile open(String name) throws IOException {
    return ImageFile.at(Corpus.file("corpus/images/" + name + ".xz")).readOnly(true).open();
  }

  @Test
  void tablesHaveThePublishedLayout() throws IOException {
    int checked = 0;
    for (String line : Files.readAllLines(Corpus.file("corpus/SOURCES.tsv"))) {
      List<String> extents = EXTENT.matcher(line).results().map(match -> match.group(1)).toList();
      if (extents.isEmpty()) {
        continue;
      }
      String name = line.substring("images/".length(), line.indexOf(".xz"));
      // The hybrid describes one volume twice, and the MBR's view comes last in the list.
      List<String> expected = name.startsWith("ahdi-mbr") ? extents.subList(1, 2) : extents;
      // No chain reaches further, and unpacking the rest of a large image takes seconds.
      try (InputStream in = Corpus.open("corpus/images/" + name + ".xz")) {
        PartitionTable table = PartitionTable.read(MemoryDisk.of(in.readNBytes(50 << 20)));
        assertThat(table.partitions().stream().map(p -> p.start() + "+" + p.sectors()))
            .as(name)
            .isEqualTo(expected);
        assertThat(table.damage()).as(name).isEmpty();
      }
      checked++;
    }
    assertThat(checked).isGreaterThanOrEqualTo(12);
  }

  @Test
  void everyImageIsRecognisedBothPlainAndSwapped() throws IOException {
    Path file = directory.resolve("image");
    for (String name : filesIn(Corpus.file("corpus/images"))) {
      if (name.contains(".msa")) {
        continue;
      }
      byte[] head;
      try (InputStream in = Corpus.open("corpus/images/" + name)) {
        head = in.readNBytes(3 << 20);
      }
      for (boolean swap : new boolean[] {false, true}) {
        try (ImageFile image =
            ImageFile.at(Files.write(file, swap ? swapped(head) : head)).open()) {
          assertThat(image.isByteSwapped())
              .as(name + " " + swap)
              .isEqualTo(swap != name.contains("swapped"));
          assertThat(image.sectorSize()).as(name).isEqualTo(512);
          assertThat(image.container()).as(name).isEqualTo(Container.RAW);
        }
      }
    }
  }

  @Test
  void theSwappedDumpShowsItsXgmChain() throws IOException {
    try (ImageFile image = open("ahdi-xgm-tos-freemint-swapped.img")) {
      assertThat(image.description()).isEqualTo("raw in xz, byte-swapped");
      assertThat(PartitionTable.read(image).partitions())
          .extracting(Partition::id)
          .containsExactly("GEM", "BGM", "MIX", "RAW");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"flashdemo", "diskchecker-sample", "rustybackup"})
  void msaFilesDecodeAsHmsaDecodesThem(String name) throws IOException {
    Tool.named("hmsa").run(Corpus.unpack("images/atari-" + name + ".msa", directory));
    try (ImageFile image = open("atari-" + name + ".msa")) {
      assertThat(image.description()).isEqualTo("MSA in xz");
      assertThat(contents(image))
          .isEqualTo(Files.readAllBytes(directory.resolve("atari-" + name + ".st")));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"flashdemo", "fontdisk-81x10", "junkdemo-ss", "hatari-floppy-spc1"})
  void floppiesEncodeAsHmsaEncodesThem(String name) throws IOException {
    Tool.named("hmsa").run(Corpus.unpack("images/atari-" + name + ".st", directory));
    try (ImageFile image = open("atari-" + name + ".st")) {
      ImageFile.at(directory.resolve("ours.msa")).createFrom(image);
    }
    assertThat(directory.resolve("ours.msa"))
        .hasSameBinaryContentAs(directory.resolve("atari-" + name + ".msa"));
  }

  @Test
  void aHybridIsoIsNamed() throws IOException {
    try (ImageFile image = open("gpt-utillinux-grub-iso.img")) {
      assertThat(ForeignFormats.identify(image)).hasValue("ISO 9660 volume");
    }
  }
}
